"""The kernels of ranking: lexicographic walks through the words of a class or a sphere.

At each position, the words that continue with a smaller letter come first. `*_by_table` look
their number up; `*_by_ratio` are the paper's Algorithms 1 and 2, which need no table. Letters are
amplitude indices.
"""

import numpy as np
from numpy.typing import NDArray

from pamshell.codes.limbs import BITS, MASK, Limbs, add, less
from pamshell.jit import inline, kernel

Ints = NDArray[np.int64]
Letters = NDArray[np.uint8]


@kernel
def fill_table(table: Limbs, strides: Ints, inner: NDArray[np.bool_]) -> None:
    """Pascal's rule: letter a leads from a state to `state - strides[a]`."""
    for state in range(len(table)):
        if inner[state]:
            for stride in strides:
                add(table, state, table, state - stride, 1)
            table[state, -1] &= MASK  # only states that no word passes can overflow


@kernel
def unrank_by_table(
    table: Limbs, strides: Ints, states: Ints, indices: Limbs, out: Letters
) -> None:
    # Words are the inner loop and nothing branches on them, so that their look-ups overlap.
    for position in range(out.shape[1]):
        for word in range(len(out)):
            out[word, position] = 0
        for a in range(len(strides) - 1):
            for word in range(len(out)):
                child = np.uint64(states[word] - strides[a])
                skip = (out[word, position] == a) & (not less(indices, word, table, child))
                add(indices, word, table, child, -np.int64(skip))
                out[word, position] += skip
        for word in range(len(out)):
            states[word] -= strides[out[word, position]]


@kernel
def rank_by_table(table: Limbs, strides: Ints, states: Ints, words: Letters, out: Limbs) -> None:
    for word in range(len(words)):
        for limb in range(out.shape[1] if states[word] >= 0 else 0):
            state, total = states[word], out[word, limb]
            overflow = 0
            for letter in words[word]:
                for a in range(len(strides) - 1):
                    total += table[np.uint64(state - strides[a]), limb] * (a < letter)
                overflow += total >> BITS
                total &= MASK
                state -= strides[letter]
            out[word, limb] = total
            if limb + 1 < out.shape[1]:
                out[word, limb + 1] += overflow


@inline
def _scale(work: Limbs, target: int, count: int, length: int) -> None:
    """work[target] = work[0]·count/length, which is a whole number."""
    remainder = 0
    for limb in range(work.shape[1] - 1, -1, -1):
        value = np.uint64((remainder << BITS) + work[0, limb] * count)
        work[target, limb] = value // np.uint64(length)
        remainder = np.int64(value % np.uint64(length))
    add(work, target, work, target, 0)


@kernel
def unrank_by_ratio(counts: Ints, sizes: Limbs, indices: Limbs, out: Letters) -> None:
    n = out.shape[1]
    work = np.empty((2, sizes.shape[1]), dtype=np.int64)
    for word in range(len(out)):
        for limb in range(sizes.shape[1]):
            work[0, limb] = sizes[word, limb]
        for position in range(n):
            for a in range(counts.shape[1]):
                _scale(work, 1, counts[word, a], n - position)
                if less(indices, word, work, 1):
                    break
                add(indices, word, work, 1, -1)
            for limb in range(sizes.shape[1]):
                work[0, limb] = work[1, limb]
            counts[word, a] -= 1
            out[word, position] = a


@kernel
def rank_by_ratio(
    counts: Ints, sizes: Limbs, valid: NDArray[np.bool_], words: Letters, out: Limbs
) -> None:
    n = words.shape[1]
    work = np.empty((2, sizes.shape[1]), dtype=np.int64)
    for word in range(len(words)):
        for limb in range(sizes.shape[1]):
            work[0, limb] = sizes[word, limb]
        for position in range(n if valid[word] else 0):
            letter, smaller = words[word, position], 0
            for a in range(letter):
                smaller += counts[word, a]
            if smaller:
                _scale(work, 1, smaller, n - position)
                add(out, word, work, 1, 1)
            _scale(work, 0, counts[word, letter], n - position)
            counts[word, letter] -= 1


@kernel
def split_indices(starts: Limbs, indices: Limbs, classes: Ints) -> None:
    """Algorithm 3: find k with starts[k] <= index < starts[k + 1], and subtract starts[k]."""
    for word in range(len(indices)):
        low, high = 0, len(starts)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if less(indices, word, starts, middle) else (middle, high)
        add(indices, word, starts, low, -1)
        classes[word] = low


@kernel
def find_classes(counts: Ints, order: Ints, words: Letters, classes: Ints) -> None:
    """Each word's row in `counts`, or -1. `order` sorts the rows lexicographically."""
    p = counts.shape[1]
    own = np.empty(p, dtype=np.int64)
    for word in range(len(words)):
        for a in range(p):
            total = 0
            for position in range(words.shape[1]):
                total += words[word, position] == a
            own[a] = total
        low, high, classes[word] = 0, len(order), -1
        while low < high:
            middle, a = (low + high) // 2, 0
            while a < p and own[a] == counts[order[middle], a]:
                a += 1
            if a == p:
                classes[word] = order[middle]
                break
            low, high = (low, middle) if own[a] < counts[order[middle], a] else (middle + 1, high)
