"""Batches of words with one word in each vector lane: (words, ...) ↔ (tiles, ..., lanes)."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pamshell import simd

Tiles = NDArray[Any]


def tile(words: NDArray[Any], dtype: DTypeLike) -> Tiles:
    """Spare lanes repeat the last word, so that they hold nothing unusual."""
    lanes = simd.lanes(dtype)
    full, rest = divmod(len(words), lanes)
    tiles = simd.empty((full + (rest > 0), *words.shape[1:], lanes), dtype)
    by_word = np.moveaxis(tiles, -1, 1)
    by_word[:full] = words[: full * lanes].reshape(full, lanes, *words.shape[1:])
    if rest:
        by_word[full, :rest], by_word[full, rest:] = words[full * lanes :], words[-1]
    return tiles


def untile(tiles: Tiles, words: int) -> NDArray[Any]:
    shape = (len(tiles) * tiles.shape[-1], *tiles.shape[1:-1])
    return np.moveaxis(tiles, -1, 1).reshape(shape)[:words]
