"""Batches of words with one word in each vector lane: (words, ...) ↔ (tiles, ..., lanes)."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pamshell.kernels import simd
from pamshell.kernels.jit import kernel

Tiles = NDArray[Any]


def tile(words: NDArray[Any], dtype: DTypeLike) -> Tiles:
    """Spare lanes repeat the last word, so that they hold nothing unusual."""
    lanes, size = simd.lanes(dtype), math.prod(words.shape[1:])
    tiles = simd.empty((-(-len(words) // lanes), *words.shape[1:], lanes), dtype)
    rows = np.require(words, dtype, ["C", "W"]).reshape(len(words), size)
    _tile(rows, tiles.reshape(len(tiles), size, lanes))
    return tiles


def untile(tiles: Tiles, words: int, out: NDArray[Any] | None = None) -> NDArray[Any]:
    size = math.prod(tiles.shape[1:-1])
    out = np.empty((words, *tiles.shape[1:-1]), tiles.dtype) if out is None else out
    _untile(tiles.reshape(len(tiles), size, tiles.shape[-1]), out.reshape(words, size))
    return out


@kernel
def _tile(rows: NDArray[Any], tiles: Tiles) -> None:
    _, size, lanes = tiles.shape
    whole = len(rows) // lanes if size >= lanes else 0
    flat_rows, flat_tiles = rows.reshape(rows.size), tiles.reshape(tiles.size)
    for first in range(0, whole * lanes * size, lanes * size):
        for start in range(0, size, lanes):
            i = min(start, size - lanes)  # the last block may overlap the one before
            simd.transpose(flat_rows, (first + i, size), flat_tiles, (first + i * lanes, lanes))
    for t in range(whole, len(tiles)):
        for lane in range(tiles.shape[2]):
            word = np.uint64(min(t * tiles.shape[2] + lane, len(rows) - 1))
            for i in range(rows.shape[1]):
                tiles[t, i, lane] = rows[word, i]


@kernel
def _untile(tiles: Tiles, rows: NDArray[Any]) -> None:
    _, size, lanes = tiles.shape
    whole = len(rows) // lanes if size >= lanes else 0
    flat_rows, flat_tiles = rows.reshape(rows.size), tiles.reshape(tiles.size)
    for first in range(0, whole * lanes * size, lanes * size):
        for start in range(0, size, lanes):
            i = min(start, size - lanes)
            simd.transpose(flat_tiles, (first + i * lanes, lanes), flat_rows, (first + i, size))
    for t in range(whole, len(tiles)):
        for lane in range(min(tiles.shape[2], len(rows) - t * tiles.shape[2])):
            word = np.uint64(t * tiles.shape[2] + lane)
            for i in range(rows.shape[1]):
                rows[word, i] = tiles[t, i, lane]
