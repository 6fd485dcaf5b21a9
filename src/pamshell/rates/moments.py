"""The mean of a rate over samples, kept as sums."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pamshell.tally import Tally

UNIT = 2**32  # sums are whole multiples of 1/UNIT bits


@dataclass(frozen=True)
class Estimate:
    """Bits per real dimension."""

    value: float
    stderr: float
    samples: int


def sums(values: NDArray[np.float64]) -> tuple[int, int]:
    """Σx and Σx², in units. Each term is rounded first, so the order of adding cannot matter."""
    total, squares = (sum(map(round, (x * UNIT).tolist())) for x in (values, values**2))
    return total, squares


def _estimate(samples: int, total: int, squares: int) -> Estimate:
    spread = max(samples * squares * UNIT - total**2, 0) / (samples * UNIT) ** 2
    stderr = math.sqrt(spread / (samples - 1)) if samples > 1 else math.inf
    return Estimate(total / (samples * UNIT), stderr, samples)


@dataclass(frozen=True)
class Moments(Tally):
    samples: int = 0
    total: int = 0
    squares: int = 0
    bias_total: int = 0  # of a list estimate less the exact one, on the same samples
    bias_squares: int = 0
    cpu_ns: int = field(default=0, compare=False)

    @property
    def rate(self) -> Estimate:
        return _estimate(self.samples, self.total, self.squares)

    @property
    def bias(self) -> Estimate:
        return _estimate(self.samples, self.bias_total, self.bias_squares)
