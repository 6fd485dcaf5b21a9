"""One colour for a code and one line style for a demapper, in every figure of a study."""

import json
from collections.abc import Sequence
from typing import Any

from pamshell.plots import style

_LINES: dict[str, tuple[Any, str]] = {
    "symbol": ((0, (1, 1.2)), "o"),
    "bcjr": ((0, (4, 1.6)), "s"),
    "orbit": ("solid", "^"),
    "exact": ((0, (5, 1.2, 1, 1.2)), "D"),
}
_OTHER_LINES = [
    ((0, (2, 1)), "v"),
    ((0, (7, 1, 1, 1, 1, 1)), "P"),
    ((0, (8, 2)), "*"),
    ((0, (2, 3)), "X"),
]


class Looks:
    """From the `looks` parameter of a notebook. Names that it lacks stand for themselves."""

    def __init__(self, text: str = "") -> None:
        given = json.loads(text) if text else {"codes": [], "receivers": []}
        self._labels = {name: label for name, label, _ in given["codes"]}
        self._colours = {name: colour for name, _, colour in given["codes"] if colour}
        self._receivers, self._lines = dict(given["receivers"]), dict(_LINES)
        self._spare = 0
        for name in self._labels:
            self.colour(name)

    def colour(self, code: str) -> str:
        if code not in self._colours:
            self._colours[code] = style.PALETTE[self._spare % len(style.PALETTE)]
            self._spare += 1
        return str(self._colours[code])

    def line(self, code: str, demapper: str, **changes: Any) -> dict[str, Any]:
        other = _OTHER_LINES[(len(self._lines) - len(_LINES)) % len(_OTHER_LINES)]
        dashes, marker = self._lines.setdefault(demapper, other)
        return {"color": self.colour(code), "linestyle": dashes, "marker": marker} | changes

    def receiver(self, name: str) -> str:
        return style.literal(self._receivers.get(name, name))

    def label(self, curve: Sequence[str]) -> str:
        """For (code), (code, demapper) or (code, demapper, receiver)."""
        names = [
            style.literal(name) for name in (self._labels.get(curve[0], curve[0]), *curve[1:2])
        ]
        return ", ".join(names + [self.receiver(name) for name in curve[2:]])
