"""How a text file is written: where its numbers start, its separator and its decimal mark."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pamshell.errors import InputError
from pamshell.samples.arrays import iq_places
from pamshell.samples.cells import NONE, SPACE, is_comment, number, split

_LINES = 2000  # that are looked at
_BIT_STRING = re.compile(r'[01\s"]*[01]{2}[01\s"]*')
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_NUMBER = re.compile(
    r"[+-]?(0|[1-9]\d*(\.\d{3})*)(,\d+)?([eE][+-]?\d+)?([+-]\d+(,\d+)?\S*[ij])?"
)
_NOT_TWO_INTEGERS = re.compile(r"^-0,|,0\d|[eEij]")
_MARKED = re.compile(r"[-+(\d ]*[.,][-+\d.,eEdDijIJ) ]*")
_THOUSANDS = r"[+-]?[1-9]\d{{0,2}}({}\d{{3}})+"


@dataclass(frozen=True)
class Dialect:
    start: int  # the lines before the first number
    separator: str
    decimal: str
    grouping: bool  # the user named the decimal mark, so the other one groups thousands
    margin: int  # empty or unnamed index columns on the left
    margin_is_empty: bool
    width: int  # the columns after the margin
    names: tuple[str, ...]


def _separator(lines: list[str]) -> str:
    """A comma comes last, since it may be a decimal mark."""
    text = "\n".join(_QUOTED.sub("0", line).strip().rstrip(";") for line in lines)
    for separator in ";|":
        if separator in text:
            return separator
    if re.search(r",\s|\s,", text.replace("\n", "")):
        return ","
    if any("\t" in line.rstrip() for line in lines) and not re.search(r"\d +-?\d", text):
        return "\t"
    if re.search(r"[^\S\n]", text):
        return SPACE
    return ";" if any(";" in line for line in lines) else ","


def _is_data(line: str) -> bool:
    """A first cell that is a number; or mostly numbers, so that a damaged row is no header."""

    def numbers(separator: str) -> list[bool]:
        cells = [cell for cell in split(line, separator) if cell.strip("-")][:50]
        return [number(cell) is not None or number(cell, ",") is not None for cell in cells]

    def mostly(known: list[bool], least: int) -> bool:
        return 2 * sum(known) > len(known) >= least

    known = numbers(separator := _separator([line]))
    if any(known[:1]):  # but a title may start with a number too: "50 GBd capture"
        return separator != SPACE or mostly(known, 1)
    least = 3 if re.match(r"[^,;|\t]*\d", line) and separator != SPACE else 4
    return mostly(known, least) or (separator == SPACE and mostly(numbers(","), 3))


def _names(before: list[str], separator: str, width: int) -> list[str]:
    """The header is the first of the last lines that are as wide as the table: units may follow."""
    names: list[str] = []
    for line in reversed([line for line in before if line.strip(",;\t ")]):
        cells = split(line.lstrip("#% "), separator)
        if len(cells) != width and separator == SPACE:
            cells = split(line.lstrip("#% "), ",")
        if len(cells) > max(width, 1) and len(cells) <= width + 2 and iq_places(cells):
            return cells  # a column is empty, which must not go unnoticed
        if len(cells) != width or any(map(str.isdigit, cells)):
            break
        names = names if iq_places(names) else cells
    return names


def _ambiguous(path: Path, line: int, cell: str, other: str) -> InputError:
    return InputError(
        f"{path}, line {line}: {cell} may have a decimal mark or {other}; "
        "say which with --decimal comma or --decimal point"
    )


def _decimal(path: Path, rows: dict[int, list[str]], separator: str) -> str:
    """The mark that the cells show. 1,234 shows none."""
    cells = [(line, cell) for line, row in rows.items() for cell in row if cell]
    marked = [(line, cell) for line, cell in cells if _MARKED.fullmatch(cell)]
    for _, cell in marked:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if not re.fullmatch(_THOUSANDS.format(re.escape(mark)), cell):
            return mark
    # Only a file with semicolons is likely to come from where a point groups thousands.
    pointed = separator == ";" and len(marked) < len(cells)
    if marked and (pointed or "," in marked[0][1]):
        raise _ambiguous(path, *marked[0], "a thousands separator")
    return "."


def _is_one_column(path: Path, data: dict[int, str], decimal: str | None) -> bool:
    """Whether lines such as 1,5 are one number each."""
    lines = {i: line.strip() for i, line in data.items()}
    commas = [(i, line) for i, line in lines.items() if "," in line]
    if not commas or not all(map(_COMMA_NUMBER.fullmatch, lines.values())):
        return False
    if len(commas) < len(lines) or decimal:
        return len(commas) < len(lines) or decimal == ","
    if any(map(_NOT_TWO_INTEGERS.search, lines.values())):
        return True
    raise _ambiguous(path, *commas[0], "be two columns")


def _numbered(labels: list[str]) -> bool:
    """pandas' default header: 0, 1, 2, …, perhaps after the empty name of its index."""
    counted = labels[1:] if labels[0] == "" else labels
    enough = len(counted) > 2 or len(counted) < len(labels)
    return enough and counted == [str(i) for i in range(len(counted))]


def detect(path: Path, lines: list[str], decimal: str | None, bits: bool) -> Dialect:
    """From the first lines of a file. The rest is held to what they show."""
    filled = ((i, line) for i, line in enumerate(lines, 1) if line.strip(",;|\t \"'"))
    data = dict(islice(((i, line) for i, line in filled if not is_comment(line)), _LINES))
    if (first := next((i for i, line in data.items() if _is_data(line)), None)) is None:
        raise InputError(f"{path} has no line that starts with a number")
    if bits and _BIT_STRING.fullmatch(data[first]):
        return Dialect(first - 1, NONE, ".", False, 0, False, 1, ())
    labels, later = split(data[first], _separator([data[first]])), [i for i in data if i > first]
    # An empty cell and then 0 may as well be a table that starts in the second column.
    if later and _numbered(labels) and (labels[0] or data[later[0]][0].isdigit()):
        first = later[0]
    else:
        labels = []
    data = {i: line for i, line in data.items() if i >= first}
    separator = _separator([line for line in islice(data.values(), 100) if _is_data(line)])
    before = lines[: first - 1]

    if separator == "," and not bits and not labels and not iq_places(_names(before, ",", 2)):
        separator = ";" if _is_one_column(path, data, decimal) else ","  # any other would do

    rows = {i: split(line, separator) for i, line in data.items()}
    names = labels or _names(before, separator, len(rows[first]))
    width = max(len(names), len(rows[first]))
    margin = min(next((i for i, cell in enumerate(row) if cell), width) for row in rows.values())
    empty = margin > 0
    if names and not names[0] and not empty:  # the row numbers that pandas and R write
        numbers = [row[0] for row in rows.values() if row]
        margin = int(all(map(str.isdigit, numbers)) and len(set(numbers)) == len(numbers))
    if empty and any(names[:margin]):
        raise InputError(f"{path}, line {first}: the column {names[0]!r} has no values")
    mark = decimal or _decimal(path, rows, separator)
    named = () if labels else tuple(names[margin:])
    return Dialect(first - 1, separator, mark, bool(decimal), margin, empty, width - margin, named)
