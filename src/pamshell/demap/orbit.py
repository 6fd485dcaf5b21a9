"""Orbit decoding with frozen symbols.

The best orbit of a class gives the smallest amplitudes to the smallest |y|. Freezing a symbol to
another amplitude only shifts the class boundaries between the two amplitudes by one place, and
what that costs does not depend on the symbol. So a class takes O(n·p) after one sort.
"""

import numpy as np
from numpy.typing import NDArray

from pamshell import simd
from pamshell.demap.assignment import Floats, Ints, assign_with_priors
from pamshell.demap.observation import Observation
from pamshell.jit import inline, kernel
from pamshell.tiles import Tiles


def extrinsic(classes: Ints, seen: Observation, summed: bool = False) -> Tiles:
    """The best orbit over the classes for each frozen symbol; or, `summed`, the sum of each
    class's best."""
    others = simd.empty(seen.shape, seen.dtype)
    others[-1] = 0  # spare lanes
    if seen.has_priors:
        _with_priors(classes, seen.log_weights, len(seen.y), summed, others)
    else:
        _by_sorting(classes, seen.log_weights, np.abs(seen.y).argsort(axis=1), summed, others)
    return others


@inline
def _assign_by_sorting(
    counts: Ints, weights: Floats, order: Ints, letters: NDArray[np.uint8], shift: Floats
) -> None:
    """The best word of a class, and in `shift[c, a]` what the other symbols gain when one symbol
    is frozen from amplitude c to amplitude a."""
    p, start, below = len(counts), 0, -1
    for a in range(p):
        for c in range(p):
            shift[c, a] = -np.inf
    for a in range(p):
        if counts[a] == 0:
            continue
        for place in range(start, start + counts[a]):
            letters[np.uint64(order[np.uint64(place)])] = a
        shift[a, a] = 0.0
        if below >= 0:
            last, first = order[start - 1], order[start]
            for c in range(a):
                shift[c, a] = shift[c, below] + weights[first, below] - weights[first, a]
                shift[a, c] = shift[below, c] + weights[last, a] - weights[last, below]
        start, below = start + counts[a], a


@inline
def _include(
    weights: Floats,
    letters: NDArray[np.uint8],
    shift: Floats,
    first: bool,
    summed: bool,
    best: Floats,
) -> None:
    """Add one class's frozen orbits to `best`, each without the frozen symbol's own weight."""
    n, p = np.uint64(weights.shape[0]), np.uint64(weights.shape[1])
    total = 0.0
    for i in range(n):
        total += weights[i, letters[i]]
    for i in range(n):
        rest = total - weights[i, letters[i]]
        for a in range(p):
            value = rest + shift[letters[i], a]
            if first:
                best[i, a] = value
            else:
                best[i, a] = np.logaddexp(best[i, a], value) if summed else max(best[i, a], value)


@inline
def _read(tiles: Tiles, word: int, weights: Floats) -> None:
    t, lane = np.uint64(word // tiles.shape[3]), np.uint64(word % tiles.shape[3])
    for i in range(np.uint64(weights.shape[0])):
        for a in range(np.uint64(weights.shape[1])):
            weights[i, a] = tiles[t, i, a, lane]


@inline
def _write(best: Floats, letters: NDArray[np.uint8], word: int, tiles: Tiles) -> None:
    """Store relative to an amplitude that can occur, which keeps single precision accurate."""
    t, lane = np.uint64(word // tiles.shape[3]), np.uint64(word % tiles.shape[3])
    for i in range(np.uint64(best.shape[0])):
        reference = best[i, letters[i]]
        for a in range(np.uint64(best.shape[1])):
            tiles[t, i, a, lane] = best[i, a] - reference


@kernel
def _by_sorting(classes: Ints, log_weights: Tiles, order: Ints, summed: bool, out: Tiles) -> None:
    n, p = log_weights.shape[1:3]
    weights, best, shift = np.empty((n, p)), np.empty((n, p)), np.empty((p, p))
    letters = np.empty(n, dtype=np.uint8)
    for word in range(len(order)):
        _read(log_weights, word, weights)
        for k in range(len(classes)):
            _assign_by_sorting(classes[k], weights, order[word], letters, shift)
            _include(weights, letters, shift, k == 0, summed, best)
        _write(best, letters, word, out)


@kernel
def _with_priors(classes: Ints, log_weights: Tiles, words: int, summed: bool, out: Tiles) -> None:
    n, p = log_weights.shape[1:3]
    weights, best, shift = np.empty((n, p)), np.empty((n, p)), np.empty((p, p))
    letters = np.empty(n, dtype=np.uint8)
    scratch = (np.empty(p), np.empty((p, p)), np.empty((3, p, p), dtype=np.int64))
    for word in range(words):
        _read(log_weights, word, weights)
        for k in range(len(classes)):
            assign_with_priors(classes[k], weights, k == 0, scratch, letters, shift)
            _include(weights, letters, shift, k == 0, summed, best)
        _write(best, letters, word, out)
