"""The numeric arrays of NumPy, MATLAB and HDF5 files."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pamshell.errors import InputError
from pamshell.samples.arrays import Index, Stored, iq_places

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_MATLAB_NUMBERS = (b"double", b"single", b"logical", b"int", b"uint")
_OTHERS = {
    b"PK\x03\x04": "a zip archive, such as .npz or .xlsx; save one array as .npy or CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"# Created by Octave": "in Octave's own format; save it with `save -v7`",
}


@contextmanager
def _damage(path: Path) -> Iterator[None]:
    # The three libraries raise errors of a dozen unrelated types for a file that was cut short.
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"cannot read {path}, which may be incomplete: {error}") from error


def _stored(path: Path, name: str, array: Any, read: Any) -> list[Stored]:
    """The array if it holds numbers, or pairs of them that are named as I and Q."""
    fields = array.dtype.names or ()
    order = iq_places(fields)
    numeric = all(array.dtype[f].kind in "iuf" for f in fields) if order else False
    if array.shape is None or not (numeric or array.dtype.kind in "biufc"):
        return []

    def values(index: Index) -> NDArray[Any]:
        with _damage(path):
            block = read(index)
        if not order:
            return block
        pairs = np.empty(block.shape, dtype=np.complex128)
        pairs.real, pairs.imag = (block[fields[place]] for place in order)
        return pairs

    return [Stored(name, array.shape, bool(order) or array.dtype.kind == "c", values)]


def _numpy(path: Path) -> list[Stored]:
    def read(index: Index) -> NDArray[Any]:
        # A new map for each block, or the pages that were read would stay in this process.
        return np.array(np.load(path, mmap_mode="r")[index])

    with path.open("rb") as file:
        if b"'|O'" in file.read(128):
            raise InputError(f"{path} holds Python objects; save one array of numbers")
    return _stored(path, "", np.load(path, mmap_mode="r"), read)


def _hdf5(path: Path, stack: ExitStack) -> list[Stored]:
    import h5py

    # Locks fail on network drives, and while the instrument's program has the file open.
    file = stack.enter_context(h5py.File(path, "r", locking=False))
    found: list[Stored] = []

    def visit(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or name.startswith(("#refs#", "#subsystem#")):
            return
        if "MATLAB_empty" in item.attrs or "MATLAB_sparse" in item.parent.attrs:
            return
        arrays = _stored(path, name, item, item.__getitem__)
        if "MATLAB_class" not in item.attrs:
            found.extend(arrays)
        elif np.bytes_(item.attrs["MATLAB_class"]).startswith(_MATLAB_NUMBERS):
            found.extend(array.transposed() for array in arrays)  # MATLAB stores by columns

    file.visititems(visit)
    return found


def _matlab(path: Path) -> list[Stored]:
    from scipy.io import loadmat

    def arrays(name: str, value: Any) -> list[Stored]:
        if type(value) is not np.ndarray or name.startswith("__"):
            return []
        if value.dtype.names and value.size == 1:  # a struct
            fields = zip(value.dtype.names, value.item(), strict=True)
            return [array for field, inner in fields for array in arrays(f"{name}/{field}", inner)]
        return _stored(path, name, value, value.__getitem__)

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("error", "Duplicate variable name")
        return [array for name, value in loadmat(file).items() for array in arrays(name, value)]


def arrays_in(path: Path, stack: ExitStack) -> list[Stored] | None:
    """The file's numeric arrays, or None if it is text. The contents decide, not the name."""
    with path.open("rb") as file:
        head = file.read(8192)
    for mark, what in _OTHERS.items():
        if head.startswith(mark):
            raise InputError(f"{path} is {what}")
    with _damage(path):
        if head.startswith(b"\x93NUMPY"):
            return _numpy(path)
        if any(head.startswith(_HDF5_MARK, place) for place in (0, 512, 1024, 2048, 4096)):
            return _hdf5(path, stack)
        version_4 = path.suffix.lower() == ".mat" and b"\0\0" in head[:4]
        if version_4 or (head[126:128] in (b"IM", b"MI") and 0 in head[124:126]):
            return _matlab(path)
    return None
