"""How each curve is drawn, alike in every figure of a study.

A code has a colour and a marker, a demapper a line style, and a receiver a fill of the marker.
Where that leaves two curves of a figure alike in greyscale, the later one gets a spare.
"""

import copy
import itertools
import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pamshell.plots import line_styles
from pamshell.plots.line_styles import FILLS, Dashes, LineStyle, first_free
from pamshell.study import members
from pamshell.study.figures import SHAPES, Style
from pamshell.study.labels import Labels, asked_for

Names = tuple[str, ...]  # of a curve: its code, then any demapper, then any receiver or the like


class Theme(Labels):
    """Labels, colours and markers, by the names in the tables. Other names stand for themselves.

    `study` is the `looks` parameter of a notebook. `labels`, `markers`, `lines` and `maths` are as
    in a study's `style`, and `colours` are by code. Use one for several plots to keep them alike.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> theme = plots.Theme(labels={"complete": "Shell"}, colours={"complete": "black"})
    >>> axes = plots.bmd_rates(tables["bmd"].query("code == 'complete'"), theme=theme)
    """

    def __init__(
        self,
        study: str = "",
        *,
        labels: Mapping[str, str] | None = None,
        colours: Mapping[str, str] | None = None,
        markers: bool | Mapping[str, str] | None = None,
        lines: Mapping[str, str] | None = None,
        maths: bool = False,
    ) -> None:
        keys = {"labels": labels or {}, "markers": markers, "lines": lines or {}, "maths": maths}
        super().__init__(study, Style.model_validate(keys))
        given = json.loads(study or "{}")
        self.figures: dict[str, dict[str, Any]] = given.get("figures", {})  # the keys of each
        self.name = ""  # of the figure, for warnings
        self.kinds: dict[str, str] = given.get("kinds", {})  # of codes, as the study spells them
        self.rates: dict[str, str] = given.get("rates", {})  # that it asks of them, as rate=1.5
        codes = given.get("codes", [])
        self._colours = {name: colour for name, _, colour in codes if colour} | dict(colours or {})
        self._given = dict(self._colours)
        self._dashes = dict(line_styles.DEMAPPER_DASHES)
        self._family_labels = {
            members.split(code).family: members.split(label).family
            for code, label in self.code_labels.items()
        }
        self._markers: dict[tuple[str, str], str] = {}
        # Sweeps first, which a figure of one line for each needs, and then their members.
        for name in [
            *(members.split(code).family for code in self.code_labels),
            *self.code_labels,
        ]:
            self._marker(name)

    def of_figure(self, name: str, keys: Style) -> "Theme":
        """These, with the labels and markers of one figure. Colours stay shared."""
        theme = copy.copy(self)
        theme.name, theme.style = name, keys
        return theme

    def among(self, codes: Sequence[str]) -> "Theme":
        """These, for a plot whose lines each stand for several codes, and need colours anew."""
        theme = copy.copy(self)
        families = [members.split(code).family for code in codes]
        own = [
            family if families.count(family) == 1 else code
            for code, family in zip(codes, families, strict=True)
        ]
        theme._colours = {
            code: self.given_colour(code) or self._colours[name]
            for code, name in zip(codes, own, strict=True)
            if name in self._colours
        }
        return theme

    def warn(self, text: str) -> None:
        """Tell the user, who sees it at the end of a run and in the report."""
        warnings.warn(f"{self.name}: {text}" if self.name else text, stacklevel=3)

    def colour(self, code: str) -> str:
        if code not in self._colours and (given := self.given_colour(code)):
            return given
        if code not in self._colours:
            taken = {str(colour).lower() for colour in self._colours.values()}
            self._colours[code] = next(c for c in line_styles.colours() if c.lower() not in taken)
        return self._colours[code]

    def _marker(self, code: str) -> str:
        """Codes of one label and colour are one code to the reader, and so have one marker."""
        family, usual = members.split(code).family, list(SHAPES.values())
        seen = self._family_labels.get(family, family), str(self.colour(code)).lower()
        return self._markers.setdefault(seen, usual[len(self._markers) % len(usual)])

    def given_marker(self, name: str) -> str | None:
        asked = self.style.markers if isinstance(self.style.markers, dict) else {}
        return SHAPES.get(asked_for(asked, name) or "")

    def given_colour(self, code: str) -> str | None:
        """Of a code, of the sweep that it is a member of, or of the members that it stands for."""
        own = [self._given[n] for n in members.matching(code, self._given) if "(" in n]
        return own[0] if own else asked_for(self._given, code)

    def marked(self, line_style: LineStyle) -> LineStyle:
        """Without its marker, if the figure has none."""
        return replace(line_style, marker="") if self.style.markers is False else line_style

    def dashed(self, line_style: LineStyle, *curve: str) -> LineStyle:
        """In the line style that is given for the curve, or else for one of its names."""
        choices = [curve, curve[:2], *((name,) for name in curve)]
        name = next(filter(None, (asked_for(self.style.lines, *each) for each in choices)), None)
        return replace(line_style, dashes=line_styles.NAMED_DASHES[name]) if name else line_style

    def line(self, code: str, demapper: str, **changes: Any) -> dict[str, Any]:
        """The keywords of `axes.plot` for one curve, without regard to the others."""
        return self.line_styles([(code, demapper)])[code, demapper].line(**changes)

    def line_styles(
        self, curves: Sequence[Names], *, lines: bool = True, markers: bool = True
    ) -> dict[Names, LineStyle]:
        """A style for each curve of one plot. No two are alike without their colours.

        `lines=False` is for points that no line joins: the markers alone then differ.
        `markers` is the plot's default, which the key of that name replaces.
        """
        curves = list(dict.fromkeys(curves))
        plain = {
            curve: LineStyle(self.colour(curve[0]), self._dashes_of(curve)) for curve in curves
        }
        plain = {curve: self.dashed(line_style, *curve) for curve, line_style in plain.items()}
        if self.style.markers is not None:
            markers = self.style.markers is not False
        if markers or not lines:
            return self._marked(plain, lines)
        return {
            curve: self.dashed(line_style, *curve) for curve, line_style in _dashed(plain).items()
        }

    def _dashes_of(self, curve: Names) -> Dashes:
        if len(curve) < 2:
            return ()
        if curve[1] not in self._dashes:
            self._dashes[curve[1]] = first_free(line_styles.dashes(), list(self._dashes.values()))
        return self._dashes[curve[1]]

    def _marked(self, plain: Mapping[Names, LineStyle], lines: bool) -> dict[Names, LineStyle]:
        asked = self.style.markers if isinstance(self.style.markers, dict) else {}
        asked = {name: SHAPES[shape] for name, shape in asked.items()}
        shapes = dict(asked)
        own = {curve[0]: self._marker(curve[0]) for curve in plain if curve[0] not in shapes}
        for code, marker in own.items():
            if marker in shapes.values():
                marker = first_free(line_styles.markers(), {*shapes.values(), *own.values()})
            shapes[code] = marker
        receivers = list(dict.fromkeys(curve[2:] for curve in plain))
        found: dict[Names, LineStyle] = {}
        taken: set[tuple[Dashes, str, str]] = set()
        for curve, line_style in plain.items():
            whole = (
                asked_for(asked, *curve)
                or asked_for(asked, *curve[:2])
                or asked_for(asked, curve[0])
            )
            fill = FILLS[receivers.index(curve[2:]) % len(FILLS)]
            choices = _choices(whole or shapes[curve[0]], fill, set(shapes.values()))
            seen = line_style.dashes if lines else ()
            marker, fill = next(choice for choice in choices if (seen, *choice) not in taken)
            taken.add((seen, marker, fill))
            found[curve] = replace(line_style, marker=marker, fill=fill)
        return found


def _choices(shape: str, fill: str, reserved: set[str]) -> Iterator[tuple[str, str]]:
    """A curve's own marker and fill, then its other fills, then markers that no code has."""
    spares = (marker for marker in line_styles.markers() if marker not in reserved)
    for marker in itertools.chain([shape], spares):
        if marker.startswith("$"):  # a numeral is too thin to show a fill
            yield marker, "full"
        else:
            fills = (fill, *FILLS) if marker == shape else FILLS[:2]
            yield from ((marker, each) for each in fills)


def _dashed(plain: Mapping[Names, LineStyle]) -> dict[Names, LineStyle]:
    """The first curve of each demapper keeps its dashes."""
    taken, found = {line_style.dashes for line_style in plain.values()}, dict[Names, LineStyle]()
    for curve, line_style in plain.items():
        if any(other.dashes == line_style.dashes for other in found.values()):
            line_style = replace(line_style, dashes=first_free(line_styles.dashes(), taken))
            taken.add(line_style.dashes)
        found[curve] = line_style
    return found
