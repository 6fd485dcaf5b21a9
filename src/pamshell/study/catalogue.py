"""The stored codes and trellises: `codes.h5` and `trellis.h5`."""

import math
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pamshell.codes.classes import class_size
from pamshell.codes.shell import ShellCode
from pamshell.errors import LimitError
from pamshell.study import artifacts
from pamshell.trellis.build import Trellis, build


def code_record(code: ShellCode) -> dict[str, Any]:
    """A code as it is stored, under its `repr`."""
    record: dict[str, Any] = {"kind": code.kind, "n": code.n, "energy": code.energy, "p": code.p}
    record["size_hex"] = f"{code.size:x}"  # Python refuses decimals of thousands of digits
    try:
        classes = code.type_classes if code.constant_energy else ()
    except LimitError:
        classes = ()  # such a code is only ever used through its trellis
    record["type_classes"] = np.array(classes, dtype=np.int32).reshape(-1, code.p)
    record["class_bits"] = np.array([math.log2(class_size(counts)) for counts in classes])
    return record


def trellis_name(identity: str, own: bool) -> str:
    return f"{identity} {'own' if own else 'energy'}"


def trellis_record(code: ShellCode, own: bool) -> dict[str, Any]:
    return asdict(build(code, own))


class Catalogue:
    """Reads a study's codes and trellises back from its folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def _codes(self) -> dict[str, Any]:
        return artifacts.read(self.folder / "codes.h5").data["codes"]

    def code(self, identity: str) -> ShellCode:
        record = self._codes[identity]
        classes = tuple(map(tuple, record["type_classes"].tolist()))
        listed = classes if record["kind"] in ("permutation", "partial") else ()
        n, energy, p = (int(record[name]) for name in ("n", "energy", "p"))
        code = ShellCode(record["kind"], n, energy, p, listed)
        if classes:
            vars(code)["type_classes"] = classes  # spares the enumeration
        return code

    def trellis(self, identity: str, own: bool | None) -> Trellis | None:
        if own is None:
            return None
        name = trellis_name(identity, own)
        return Trellis(**artifacts.read(self.folder / "trellis.h5", name).data)
