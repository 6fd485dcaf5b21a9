"""Results go to standard output, as text or as JSON. All else goes to standard error."""

import json
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def print_pairs(pairs: Mapping[str, object]) -> None:
    width = max(map(len, pairs))
    for name, value in pairs.items():
        print(f"{name:<{width}}  {value}")


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """The first column is flush left, and the others are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ")


def warn(message: str) -> None:
    print(f"pamshell: warning: {message}", file=sys.stderr)


def count(value: int | None) -> str:
    """In full while that is easy to read.

    >>> count(15360), count(10**400), count(None)
    ('15360', '1.00e+400', 'not counted')
    """
    if value is None:
        return "not counted"
    return str(value) if value < 10**12 else f"{Decimal(value):.2e}"
