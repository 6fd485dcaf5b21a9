"""Which numbers of a file are meant, and in which order. Doubt is an error, never a guess."""

import re
from pathlib import Path

import numpy as np

from pamshell.errors import InputError
from pamshell.samples.arrays import Stored, iq_places, joined

_AXIS = re.compile(r"(time|t|index|idx|sample|n|no|nr|second)s?\b", re.IGNORECASE)


def _listed(arrays: list[Stored]) -> str:
    return ", ".join(map(str, arrays[:12])) + ", ..." * (len(arrays) > 12)


def _named(path: Path, arrays: list[Stored], name: str) -> Stored:
    def loose(text: str) -> str:
        return text.strip().replace(".", "/").strip("/").casefold()

    found = [array for array in arrays if array.name == name]
    found = found or [array for array in arrays if loose(array.name) == loose(name)]
    if len(found) != 1:
        problem = "more than one" if found else "no"
        raise InputError(f"{path} has {problem} {name!r}; it holds {_listed(arrays)}")
    return found[0]


def pair(path: Path, parts: list[Stored]) -> Stored:
    if len(parts) == 1:
        return parts[0]
    if len(parts) > 2 or parts[0].sides != parts[1].sides or any(p.is_complex for p in parts):
        raise InputError(f"{path}: I and Q must be two real arrays of one shape: {_listed(parts)}")
    return joined(*parts)


def variable(path: Path, arrays: list[Stored], wanted: str | None) -> Stored:
    """The array that is named, or the only one; or a pair, as I and Q."""
    if wanted is not None and arrays:
        return pair(path, [_named(path, arrays, name) for name in wanted.split(",")])
    # Single numbers beside an array, such as the sample rate, describe it.
    found = [array for array in arrays if array.size > 1] or [a for a in arrays if a.size]
    if not found:
        raise InputError(f"{path} holds no array of numbers")
    if len(found) == 2 and (places := iq_places([array.name for array in found])):
        return pair(path, [found[place] for place in places])
    if len(found) > 1:
        raise InputError(
            f"{path} holds several arrays: {_listed(found)}; choose one with --variable NAME, "
            "or I and Q with --variable NAME,NAME"
        )
    return found[0]


def columns(path: Path, width: int, names: tuple[str, ...], wanted: str | None) -> list[int]:
    """The places of the columns that are asked for or named I and Q; none for the whole table."""
    if wanted is None:
        axes = list(filter(_AXIS.match, names))
        if not iq_places(names) and 0 < len(axes) < len(names):  # not "sample 1, sample 2"
            raise InputError(
                f"{path}: of the columns {', '.join(names)}, {axes[0]!r} looks like an axis; "
                "choose one with --variable NAME, or I and Q with --variable NAME,NAME"
            )
        return iq_places(names)

    def place(name: str) -> int:
        found = [i for i, known in enumerate(names) if known.casefold() == name.casefold()]
        if len(found) == 1:
            return found[0]
        if name.isdecimal() and 1 <= int(name) <= width:
            return int(name) - 1
        known = f" ({', '.join(names[:12])})" if names else ""
        problem = "more than one" if found else "no"
        raise InputError(f"{path} has {problem} column {name!r}; give one of 1 to {width}{known}")

    places = [place(name.strip()) for name in wanted.split(",")]
    if len(set(places)) < len(places):
        raise InputError(f"--variable {wanted} names one column twice")
    return places


def _has_axis(pairs: Stored) -> bool:
    """Whether one of two columns only rises, as time does."""
    start = next(pairs.blocks()).reshape(-1, 2)
    return len(start) > 7 and any(
        (np.diff(column) >= 0).all() and len(np.unique(column)) > len(column) / 2
        for column in start.T
    )


def ordered(
    path: Path, array: Stored, length: int, order: str | None, iq: bool
) -> tuple[Stored, str]:
    """The array, turned so that time runs along its rows, and how to say so.

    `iq` lets two real rows or columns be I and Q.
    """
    turned = {"rows": array, "columns": array.transposed()}
    if len(array.sides) < 2:
        return array, "I and Q in turn" if array.is_complex else "in order"
    if order is not None:
        return turned[order], f"by {order}"
    readings: dict[str, str] = {}
    for way, other in (("rows", "columns"), ("columns", "rows")):
        side = turned[way].sides[-1]
        if side * (1 + array.is_complex) == length:
            readings[way] = f"a word in each {way[:-1]}"
        elif iq and side == 2 and len(array.sides) == 2 and not array.is_complex:
            readings[way] = f"two {other} as I and Q"
            if _has_axis(turned[way]):
                fix = "pick the samples with --variable 1 or 2" if way == "rows" else "leave it out"
                raise InputError(
                    f"{path}: one of the two {other} only rises, like a time axis; {fix}, or read "
                    f"them as I and Q with --order {way}"
                )
    if len(readings) == 1:
        ((way, reading),) = readings.items()
        return turned[way], reading
    if readings:
        choices = " or ".join(f"--order {way} for {text}" for way, text in readings.items())
        raise InputError(f"{path}: {array} can be read in two ways; give {choices}")
    raise InputError(
        f"{path}: neither a row nor a column of {array} is a word of {length} values; give "
        "--order rows to read row after row, --order columns, or pick a column with --variable"
    )
