"""What a code is, and what follows from that by counting."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pamshell import limits
from pamshell.codes import boltzmann, classes, counting, first_words
from pamshell.codes.classes import TypeClass, class_size
from pamshell.errors import LimitError


@dataclass(frozen=True, repr=False)
class CodeFacts:
    """The counting half of `ShellCode`. Sizes are of unsigned words."""

    kind: str  # permutation, partial, complete, sphere or uniform
    n: int
    energy: int  # of every word; for sphere and uniform codes, the bound on it
    p: int
    _classes: tuple[TypeClass, ...] = ()  # empty where the energy alone defines the code

    def __repr__(self) -> str:
        arguments = {
            "permutation": str(self._classes[0]) if self._classes else "",
            "partial": f"n={self.n}, energy={self.energy}, p={self.p}, k={len(self._classes)}",
            "uniform": f"n={self.n}, p={self.p}",
        }.get(self.kind, f"n={self.n}, energy={self.energy}, p={self.p}")
        return f"ShellCode.{self.kind}({arguments})"

    @property
    def constant_energy(self) -> bool:
        return self.kind not in ("sphere", "uniform")

    @property
    def _level(self) -> int:
        return min((self.energy - self.n) // 8, self.n * counting.steps(self.p)[-1])

    @cached_property
    def type_classes(self) -> tuple[TypeClass, ...]:
        """The counts of each class, by falling size; ties by their counts, ascending."""
        if self.constant_energy:
            return self._classes or classes.type_classes(self.n, self.energy, self.p)
        if self.class_count is None or self.class_count > limits.TYPE_CLASSES:
            raise LimitError(
                f"{self} has more than {limits.TYPE_CLASSES} type classes, the limit; "
                "the symbol and bcjr demappers need no classes"
            )
        shells = [e for e in counting.energies(self.n, self.p).tolist() if e <= self.energy]
        return classes.ordered(c for e in shells for c in classes.type_classes(self.n, e, self.p))

    @cached_property
    def class_count(self) -> int | None:
        """The number of type classes, found without listing them; None where that is too slow."""
        if self._classes:
            return len(self._classes)
        if self.kind == "uniform":
            return math.comb(self.n + self.p - 1, self.n)
        lowest = self._level if self.constant_energy else 0
        return counting.class_count(self.n, self.p, self._level, lowest)

    @cached_property
    def _occurrences(self) -> list[int]:
        """How often each amplitude occurs in the whole code."""
        if self._classes:
            sizes = np.array([class_size(counts) for counts in self._classes], dtype=object)
            return list(sizes @ np.array(self._classes, dtype=object))
        if self.kind == "uniform":
            return [self.n * self.p ** (self.n - 1)] * self.p
        tails = counting.shell_sizes(self.n - 1, self.p, self._level)
        left = [self._level - step for step in counting.steps(self.p)]
        if self.constant_energy:
            return [self.n * tails[level] if level >= 0 else 0 for level in left]
        return [self.n * sum(tails[: max(level + 1, 0)]) for level in left]

    @cached_property
    def size(self) -> int:
        return sum(self._occurrences) // self.n

    @property
    def bits(self) -> int:
        """floor(log2(size)): the bits that a word carries in its amplitudes."""
        return self.size.bit_length() - 1

    @property
    def composition(self) -> NDArray[np.float64]:
        """The probability of each amplitude: the size-weighted mean of the classes' counts/n."""
        return np.array([count / (self.n * self.size) for count in self._occurrences])

    @property
    def mean_energy(self) -> float:
        """The mean energy of a word of the whole code."""
        return sum(m * (2 * a + 1) ** 2 for a, m in enumerate(self._occurrences)) / self.size

    @cached_property
    def sent_energy(self) -> float:
        """The mean energy of the 2^bits words that `encode` gives without spreading."""
        if self.constant_energy or self.size == 2**self.bits:
            return self.mean_energy
        level = first_words.mean_level(self.n, self.p, self._level, 2**self.bits, self.size)
        return self.n + 8 * level

    @property
    def rate_loss(self) -> float:
        """The entropy of the Boltzmann distribution of the sent energy, less bits/n."""
        ideal = boltzmann.boltzmann_composition(self.n, self.sent_energy, self.p) / self.n
        return boltzmann.entropy_bits(ideal) - self.bits / self.n
