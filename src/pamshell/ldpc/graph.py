"""The Tanner graph of one NR code: base graph, lifting size and rate matching (TS 38.212)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pamshell import checks
from pamshell.errors import InputError
from pamshell.ldpc import shift_values

# Table 5.3.2-1: each lifting size, and its set.
LIFTING_SETS = {
    base << power: index
    for index, base in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for power in range(8)
    if base << power <= 384
}


@dataclass(frozen=True)
class Graph:
    """Variables are numbered as in clause 5.3.2: k message bits, filler bits, then parity bits."""

    k: int
    n: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", checks.integer("the LDPC k", self.k, 1, limit=8448))
        object.__setattr__(self, "n", checks.integer("the LDPC n", self.n, self.k + 1, 2**20))
        if self.base_graph == 2 and self.k > 3840:
            raise InputError(
                f"the rate {self.k}/{self.n} selects base graph 2, which holds at most k = 3840 "
                "bits; code block segmentation is not supported"
            )

    @property
    def base_graph(self) -> int:
        """Clause 7.2.2, with k in the place of the transport block size."""
        rate = self.k / self.n
        return 2 if self.k <= 292 or (self.k <= 3824 and rate <= 0.67) or rate <= 0.25 else 1

    @cached_property
    def lifting_size(self) -> int:
        """Clause 5.2.2."""
        short = 10 if self.k > 640 else 9 if self.k > 560 else 8 if self.k > 192 else 6
        columns = 22 if self.base_graph == 1 else short
        return min(size for size in LIFTING_SETS if size * columns >= self.k)

    @property
    def lifting_set(self) -> int:
        return LIFTING_SETS[self.lifting_size]

    @property
    def first_parity(self) -> int:
        return (22 if self.base_graph == 1 else 10) * self.lifting_size

    @cached_property
    def sent(self) -> NDArray[np.int64]:
        """The variable of each of the n bits sent: clause 5.4.2.1, redundancy version 0."""
        buffer = np.arange(2 * self.lifting_size, (68, 52)[self.base_graph - 1] * self.lifting_size)
        return np.resize(buffer[(buffer < self.k) | (buffer >= self.first_parity)], self.n)

    @cached_property
    def parity_bits(self) -> int:
        """How many of the parity bits are sent."""
        return int(self.sent.max()) + 1 - self.first_parity

    @property
    def checks(self) -> int:
        """The checks that matter: the four core layers, and those whose parity bit is sent."""
        return max(4 * self.lifting_size, self.parity_bits)

    @property
    def layers(self) -> int:
        return -(-self.checks // self.lifting_size)

    @property
    def variables(self) -> int:
        return self.first_parity + self.layers * self.lifting_size

    @cached_property
    def edges(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Where each layer's entries start, and each entry's column and shift.

        Check i of a layer meets variable (i + shift) mod Z of the column.
        """
        text = (shift_values.BASE_GRAPH_1, shift_values.BASE_GRAPH_2)[self.base_graph - 1]
        table = np.array(text.split(), dtype=np.int64).reshape(-1, 10)
        table = table[table[:, 0] < self.layers]
        starts = table[:, 0].searchsorted(np.arange(self.layers + 1))
        return starts, table[:, 1].copy(), table[:, 2 + self.lifting_set] % self.lifting_size
