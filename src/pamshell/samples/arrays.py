"""Arrays that stay in their files, and are read a block at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

BLOCK_VALUES = 2**18
Index = tuple[slice, ...]


@dataclass(frozen=True)
class Stored:
    """`shape` and indices are as the program that saved the array shows them."""

    name: str
    shape: tuple[int, ...]
    is_complex: bool
    read: Callable[[Index], NDArray[Any]]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def sides(self) -> tuple[int, ...]:
        """The shape without its ones, so that a row, a column and a vector are alike."""
        return tuple(side for side in self.shape if side != 1)

    def __str__(self) -> str:
        shape = " x ".join(map(str, self.shape)) + " complex" * self.is_complex
        return f"{self.name} ({shape})" if self.name else f"the array ({shape})"

    def transposed(self) -> "Stored":
        def read(index: Index) -> NDArray[Any]:
            return self.read(index[::-1]).T

        return Stored(self.name, self.shape[::-1], self.is_complex, read)

    def column(self, place: int, name: str) -> "Stored":
        def read(index: Index) -> NDArray[Any]:
            return self.read((index[0], slice(place, place + 1)))[:, 0]

        return Stored(name, self.shape[:1], self.is_complex, read)

    def blocks(self) -> Iterator[NDArray[np.float64]]:
        """All values, row after row. A complex one gives I, then Q."""
        axis = next(
            axis
            for axis in range(len(self.shape))
            if math.prod(self.shape[axis + 1 :]) <= BLOCK_VALUES
        )
        inner = self.shape[axis + 1 :]
        step = BLOCK_VALUES // math.prod(inner)
        dtype = np.complex128 if self.is_complex else np.float64
        for outer in np.ndindex(self.shape[:axis]):
            for start in range(0, self.shape[axis], step):
                index = [slice(i, i + 1) for i in outer] + [slice(start, start + step)]
                block = self.read((*index, *[slice(None)] * len(inner)))
                yield np.ascontiguousarray(block, dtype=dtype).ravel().view(np.float64)


def joined(real: Stored, imaginary: Stored) -> Stored:
    """Two real arrays with the same `sides`, as I and Q."""

    def read(index: Index) -> NDArray[Any]:
        parts = iter(part for part, side in zip(index, real.shape, strict=True) if side != 1)
        other = tuple(slice(None) if side == 1 else next(parts) for side in imaginary.shape)
        values = real.read(index).astype(np.complex128)
        values.imag = imaginary.read(other).reshape(values.shape)
        return values

    return Stored(f"{real.name},{imaginary.name}", real.shape, True, read)


def iq_places(names: Sequence[str]) -> list[int]:
    """The places of I and of Q, if just one name stands for each.

    >>> iq_places(["I (V)", "Q (V)"]), iq_places(["t", "rx_imag", "rx_real"]), iq_places(["X", "Y"])
    ([0, 1], [2, 1], [])
    """
    roles = [_role(name) for name in names]
    return [roles.index("i"), roles.index("q")] if roles.count("i") == roles.count("q") == 1 else []


def _role(name: str) -> str:
    words = set("".join(c if c.isalpha() else " " for c in name.lower()).split())
    if words & {"q", "im", "imag", "imaginary", "quadrature"}:
        return "q"
    return "i" if words & {"i", "re", "real", "inphase"} or {"in", "phase"} <= words else ""
