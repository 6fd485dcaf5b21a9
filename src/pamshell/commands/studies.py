"""The commands that work on studies."""

from typing import Any


def register(subparsers: Any) -> None:
    pass
