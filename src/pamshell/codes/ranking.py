"""Rankers: batches of indices to words of letters, and back."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from pamshell import limits
from pamshell.codes import limbs, walks
from pamshell.codes.classes import TypeClass, class_size
from pamshell.codes.counting import steps
from pamshell.codes.limbs import Limbs
from pamshell.codes.walks import Ints, Letters
from pamshell.errors import LimitError

_TABLE_LIMBS = 2**21  # beyond this, cache misses cost more than Algorithm 1's divisions
_CHUNK = 256  # words whose walks advance together


def _unrank(table: Limbs, strides: Ints, states: Ints, indices: Limbs, n: int) -> Letters:
    words = np.empty((len(indices), n), dtype=np.uint8)
    for start in range(0, len(indices), _CHUNK):
        part = slice(start, start + _CHUNK)
        walks.unrank_by_table(table, strides, states[part], indices[part], words[part])
    return words


class ClassRanker:
    """Class after class, and in lexicographic order within a class."""

    def __init__(self, classes: Sequence[TypeClass]) -> None:
        sizes = [class_size(counts) for counts in classes]
        self.n, self.width = sum(classes[0]), limbs.width(sum(sizes))
        self.counts = np.array(classes, dtype=np.int64)
        self.order = np.lexsort(self.counts.T[::-1])
        self.sizes = limbs.from_ints(sizes, self.width)
        self.starts = limbs.from_ints([0, *accumulate(sizes[:-1])], self.width)
        # A state is the counts that are left, plus one, so that a count of -1 is a border of zeros.
        shape = (self.counts.max(axis=0) + 2).tolist()
        self.table: Limbs | None = None
        if math.prod(shape) * self.width <= _TABLE_LIMBS:
            inner = np.zeros(shape, dtype=np.bool_)
            inner[(slice(1, None),) * len(shape)] = True
            self.strides = np.array(inner.strides, dtype=np.int64)
            self.states = (self.counts + 1) @ self.strides
            self.table = np.zeros((inner.size, self.width), dtype=np.int64)
            self.table[self.strides.sum(), 0], inner[(1,) * len(shape)] = 1, False
            walks.fill_table(self.table, self.strides, inner.ravel())

    def unrank(self, indices: Limbs) -> Letters:
        """The words of these indices, which are used up."""
        classes = np.empty(len(indices), dtype=np.int64)
        walks.split_indices(self.starts, indices, classes)
        if self.table is not None:
            return _unrank(self.table, self.strides, self.states[classes], indices, self.n)
        words = np.empty((len(indices), self.n), dtype=np.uint8)
        walks.unrank_by_ratio(self.counts[classes], self.sizes[classes], indices, words)
        return words

    def rank(self, words: Letters) -> tuple[Limbs, NDArray[np.bool_]]:
        """The indices of these words, and which of the words are in the code."""
        classes = np.empty(len(words), dtype=np.int64)
        walks.find_classes(self.counts, self.order, words, classes)
        indices, valid = self.starts[classes], classes >= 0
        if self.table is not None:
            states = np.where(valid, self.states[classes], -1)
            walks.rank_by_table(self.table, self.strides, states, words, indices)
        else:
            walks.rank_by_ratio(self.counts[classes], self.sizes[classes], valid, words, indices)
        return indices, valid


def check_sphere_table(n: int, p: int, level: int, size: int) -> None:
    needed = (n + 1) * (level + steps(p)[-1] + 1) * limbs.width(size) * 8
    if needed > limits.RANKING_BYTES:
        raise LimitError(
            f"ranking this sphere code needs a table of {needed / 2**30:.1f} GiB, above the limit "
            f"of {limits.RANKING_BYTES / 2**30:g} GiB; a permutation or partial code would fit"
        )


class SphereRanker:
    """Enumerative sphere shaping: all words up to an energy, in lexicographic order."""

    def __init__(self, n: int, p: int, level: int, size: int) -> None:
        check_sphere_table(n, p, level, size)
        self.n, self.level, self.width = n, level, limbs.width(size)
        self.steps = np.array(steps(p))
        # A state is the length and the levels that are left, beside a border of zeros.
        border = int(self.steps[-1])
        inner = np.zeros((n + 1, border + level + 1), dtype=np.bool_)
        inner[1:, border:] = True
        self.strides = inner.shape[1] + self.steps
        self.table = np.zeros((inner.size, self.width), dtype=np.int64)
        self.table[border : inner.shape[1], 0] = 1
        walks.fill_table(self.table, self.strides, inner.ravel())

    def unrank(self, indices: Limbs) -> Letters:
        states = np.full(len(indices), len(self.table) - 1)
        return _unrank(self.table, self.strides, states, indices, self.n)

    def rank(self, words: Letters) -> tuple[Limbs, NDArray[np.bool_]]:
        valid = self.steps[words].sum(axis=1) <= self.level
        indices = np.zeros((len(words), self.width), dtype=np.int64)
        states = np.where(valid, len(self.table) - 1, -1)
        walks.rank_by_table(self.table, self.strides, states, words, indices)
        return indices, valid
