"""A file of samples or bits, as a stream of words."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pamshell.errors import InputError
from pamshell.samples import binary, choosing
from pamshell.samples.arrays import Stored
from pamshell.samples.tables import read_table

_LARGEST = 1e50  # as for the demappers


@dataclass(frozen=True)
class Words:
    path: Path
    array: Stored
    length: int
    bits: bool
    reading: str  # how the file was understood, for the user to check

    @property
    def count(self) -> int:
        return self.array.size * (1 + self.array.is_complex) // self.length

    def blocks(self) -> Iterator[NDArray[np.float64]]:
        """(words, length) blocks of checked values. Each call starts from the first word."""
        rest, done = np.empty(0), 0
        for block in self.array.blocks():
            usable = (block == 0) | (block == 1) if self.bits else np.abs(block) <= _LARGEST
            if not usable.all():
                place = int(usable.argmin())
                value = "NaN" if np.isnan(block[place]) else f"{block[place]:g}"
                wanted = "bits must be 0 or 1" if self.bits else "samples must be finite"
                number = (done + place) // (1 + self.array.is_complex) + 1
                raise InputError(f"{self.path}: value {number} (from 1) is {value}; {wanted}")
            done += len(block)
            values = np.concatenate([rest, block])
            whole = len(values) - len(values) % self.length
            rest = values[whole:]
            if whole:
                yield values[:whole].reshape(-1, self.length)


@contextmanager
def open_words(
    path: Path,
    length: int,
    *,
    bits: bool = False,
    variable: str | None = None,
    order: str | None = None,
    decimal: str | None = None,
) -> Iterator[Words]:
    """Words of `length` values. docs/sample-files.md has the rules.

    `order` is `rows` or `columns`, and `decimal` is `.` or `,`.
    """
    if not path.is_file():
        problem = "it is a folder or a pipe" if path.exists() else "there is no such file"
        raise InputError(f"cannot read {path}: {problem}")
    with ExitStack() as stack:
        skipped = ""
        if (arrays := binary.arrays_in(path, stack)) is None:
            array, header = read_table(path, stack, variable, decimal, bits)
            skipped = f" after {header} header line{'s' * (header > 1)}" if header else ""
        elif variable is not None and len(arrays) == 1 and _is_column(arrays[0], variable):
            places = choosing.columns(path, arrays[0].shape[1], (), variable)
            array = choosing.pair(path, [arrays[0].column(i, f"column {i + 1}") for i in places])
        else:
            array = choosing.variable(path, arrays, variable)
        if not array.shape or not array.size:
            raise InputError(f"{path}: {array.name or 'the array'} is empty or a single number")
        if bits and array.is_complex:
            raise InputError(f"{path}: {array} cannot be bits")
        turned, reading = choosing.ordered(path, array, length, order, iq=not bits)
        total = array.size * (1 + array.is_complex)
        if total % length:
            what = "bits" if bits else "values of I and Q" if array.is_complex else "samples"
            raise InputError(
                f"{path} has {total} {what}{skipped}, which is no multiple of the {length} of a "
                f"word: {total % length} too many, or {-total % length} too few"
            )
        yield Words(path, turned, length, bits, f"{array}{skipped}, {reading}")


def _is_column(array: Stored, variable: str) -> bool:
    numbers = all(part.strip().isdecimal() for part in variable.split(","))
    return numbers and len(array.shape) == 2 and array.name != variable
