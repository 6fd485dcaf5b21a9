"""Any column of a table against another: the figure of a sweep."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pamshell.errors import InputError
from pamshell.montecarlo.tables import twin
from pamshell.plots import families, intervals, line_styles, parts, style
from pamshell.plots.fibre_reach import at_best_power
from pamshell.plots.line_styles import LineStyle
from pamshell.plots.study_figure import StudyFigure
from pamshell.plots.theme import Names, Theme
from pamshell.study import members, quantities
from pamshell.study.columns import NAMES
from pamshell.study.plot_keys import Plot, check_column

_ERRORS = {"bler": "block_errors", "fer": "frame_errors", "ber": "bit_errors"}
_SAMPLES = {"propagations": "propagations", "frames": "frames", "samples": "words"}
_SAMPLES |= {"blocks": "bursts"}
_PLACES = (("snr_db", "snr_norm_db", "ebn0_db"), ("offset_db", "launch_dbm"), ("length_km",))


def _settings(table: pd.DataFrame, x: str) -> list[str]:
    """The columns that tell two rows at one `x` apart."""
    names = [name for name in (*NAMES, "list_size", "dimensions", "level") if name in table]
    if "length_km" in table:  # a power that follows the length is named by its offset
        powers = "offset_db" if table["offset_db"].notna().any() else "launch_dbm"
        places = [powers] * ("powers" not in table) + ["length_km"] * ("basis" not in table)
    elif "basis" in table:
        places = []
    elif "link" in table:
        places = ["launch_dbm"]
    else:
        fixed = "ebn0_db" in table and table["ebn0_db"].nunique() < table["snr_db"].nunique()
        places = ["ebn0_db" if fixed else "snr_db"]
    moving = next((group for group in _PLACES if x in group), ())
    return [name for name in names + places if name != x and name not in moving]


def _without_keys(table: pd.DataFrame, used: Sequence[str]) -> pd.DataFrame:
    """The names without the swept keys that an axis, a colour or a panel shows."""
    changed = {}
    for owner in (name for name in NAMES if name in table):
        keys = [column.removeprefix(f"{owner}.") for column in used]
        changed[owner] = [str(members.split(name).without(keys)) for name in table[owner]]
    return table.assign(**changed)


def _text(column: str, value: Any, theme: Theme) -> str:
    if column in NAMES:
        return theme.name_of(column, value)
    if column == "dimensions":
        return f"{value}D"
    if column == "list_size":
        return f"$L$ = {value:,}" if value else "exact"
    if isinstance(value, str):
        return theme.label([value])
    return "" if pd.isna(value) else quantities.setting(column, value)


def _lines(keys: pd.DataFrame, x: str, theme: Theme) -> dict[Names, tuple[str, LineStyle]]:
    """The label and style of the line that each row names. Its colour and marker show the first
    column, and its dashes and fill all others."""
    colour = keys.columns[0]
    if colour == "code":
        names = [(name,) for name in keys[colour].unique()]
        own = {
            name: line_style
            for (name,), line_style in theme.among(list(keys[colour].unique()))
            .line_styles(names)
            .items()
        }
    else:
        marks = zip(
            map(str, keys[colour].unique()),
            line_styles.colours(),
            line_styles.markers(),
            strict=False,
        )
        own = {value: theme.marked(LineStyle(hue, marker=mark)) for value, hue, mark in marks}
    rests = list(dict.fromkeys(key[1:] for key in _keys(keys)))
    dashes = dict(
        zip(rests, zip(line_styles.dashes(), itertools.cycle(line_styles.FILLS)), strict=False)
    )
    found = {}
    for key, values in zip(_keys(keys), keys.itertuples(index=False), strict=True):
        pairs = zip(keys.columns, values, strict=True)
        texts = [_text(column, value, theme) for column, value in pairs if column != x]
        line_style, (pattern, fill) = own[key[0]], dashes[key[1:]]
        line_style = replace(
            line_style, dashes=pattern if len(rests) > 1 else line_style.dashes, fill=fill
        )
        found[key] = ", ".join(filter(None, texts)), theme.dashed(line_style, *key)
    return found


def _keys(table: pd.DataFrame) -> list[Names]:
    return [tuple(map(str, row)) for row in table.itertuples(index=False)]


def _draw(axes: Axes, table: pd.DataFrame, whole: pd.DataFrame, plot: Plot, theme: Theme) -> None:
    """`whole` has the rows of all panels, so that a line has one style in all."""
    x, y = plot.x, plot.y
    varying = [c for c in _settings(whole, x) if whole[c].nunique(dropna=False) > 1]
    columns = list(dict.fromkeys([plot.colour, *varying]))
    lines = _lines(whole[columns].drop_duplicates(), x, theme)
    low, high = intervals.interval(table, y)
    table = table.assign(low=low, high=high, place=table[x])
    named = not pd.api.types.is_numeric_dtype(table[x])
    if named:
        names = list(whole[x].unique())
        table["place"] = [names.index(name) for name in table[x]]
        ticks = [style.wrapped(_text(x, name, theme), max(9, 44 // len(names))) for name in names]
        axes.set_xticks(range(len(names)), ticks, fontsize="small")
        axes.set_xlim(-0.5, len(names) - 0.5)
    own = _keys(table[columns])
    for index, (key, (label, line_style)) in enumerate(lines.items()):
        rows = table[[each == key for each in own]].sort_values("place")
        if rows["place"].duplicated().any():
            raise InputError(
                f"{label or y} has several rows at one {x}; choose among them with `where`"
            )
        if named:  # side by side, and without a line: names have no order
            rows["place"] += 0.5 * ((index + 0.5) / len(lines) - 0.5)
        if len(rows):
            _draw_line(axes, rows, y, label, line_style, joined=not named)
    if not named:
        parts.scale_x(axes, whole[x].dropna(), plot.x_scale)
    axes.set(xlabel=quantities.axis_name(x, table), ylabel=quantities.axis_name(y, table))
    if y in _ERRORS:
        axes.set_yscale("log")
    parts.legend(axes)


def _draw_line(
    axes: Axes, rows: pd.DataFrame, y: str, label: str, line_style: LineStyle, joined: bool
) -> None:
    if rows["place"].isna().all():  # the key is not swept here, as for a baseline
        level = rows.iloc[0]
        parts.level_line(axes, level[y], level["low"], level["high"], label, line_style)
        return
    if y in _ERRORS:
        seen = ~parts.is_bound(rows, y, _ERRORS[y])
        bounds, rows = rows[~seen], rows[seen]
        parts.upper_bounds(axes, bounds["place"], bounds["high"], line_style)
    look = (
        line_style.line()
        if joined
        else line_style.line(linestyle="", marker=line_style.marker or "o")
    )
    axes.plot(rows["place"], rows[y], label=label, **look)
    axes.vlines(rows["place"], rows["low"], rows["high"], color=line_style.colour, linewidth=0.5)


def _note(axes: Axes, table: pd.DataFrame, y: str, theme: Theme) -> None:
    if "length_low_km" in table or ("level" in table and table["level"].nunique() == 1):
        parts.note(axes, f"At {intervals.level(table)}.")
    if "snr_launch_dbm" in table or "powers" in table:
        powers = "best" if (table["basis"] == "fitted peak").all() else "best measured"
        parts.note(axes, f"Each point at its {powers} launch power.")
    if y.startswith("gain"):
        names = dict.fromkeys(members.split(name).family for name in table["baseline"])
        labels = dict.fromkeys(theme.label([name]) for name in names)
        parts.note(axes, f"Gains are over the best baseline: {'; '.join(labels)}.")
    if column := next((name for name in _SAMPLES if name in table), None):
        parts.note(axes, f"{style.span(table[column])} {_SAMPLES[column]} per point.")
    if intervals.interval(table, y)[0].notna().any():
        parts.note(axes, "Bars and bands: 95%.")


def _checked(table: pd.DataFrame, plot: Plot) -> pd.DataFrame:
    table = parts.check_table(table, "fibre_optima", ["code"])
    for column in (plot.x, plot.y, plot.colour, *(plot.panel or ())):
        check_column(column, list(table))
    table = table[table[plot.y].notna()]
    if plot.x == "n" and "kind" in table:  # independent symbols have no block length
        swept = table["code"].map(lambda name: "n" in members.split(name).values).astype(bool)
        table = table.assign(n=table["n"].where(swept | ~table["kind"].isin(families.INDEPENDENT)))
    return _without_keys(table, [plot.x, plot.colour, *(plot.panel or ())])


def sweep(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    x: str,
    y: str,
    colour: str = "code",
    theme: Theme | None = None,
) -> Axes:
    """The column `y` of any stage's table against `x`, with 95% intervals.

    `x` and `colour` are swept keys or columns of names. A line joins rows that differ in `x` alone.
    A row in which `x` is not swept is a level line.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> rows = tables["bmd"].query("code == 'complete'")
    >>> axes = plots.sweep(rows, x="snr_db", y="rate", colour="demapper")
    """
    plot = Plot(x=x, y=y, colour=colour)
    table, axes = _checked(table, plot), parts.axes_or_new(axes)
    if table.empty:
        raise InputError(f"no row of the table has a {y}")
    theme = theme or Theme()
    _draw(axes, table, table, plot, theme)
    _note(axes, table, y, theme)
    return axes


def _rows(tables: Mapping[str, pd.DataFrame], shown: StudyFigure, plot: Plot) -> pd.DataFrame:
    kinds = ("points", "thresholds", "lengths", "optima")
    kind = plot.chosen_table([kind for kind in kinds if twin(shown.stage, kind) in tables])
    table = tables[twin(shown.stage, kind)]
    if kind == "points" and "offset_db" in table and plot.x not in _PLACES[1]:
        table = at_best_power(table, tables[twin(shown.stage, "optima")])
    if "level" in table and "level" not in (plot.x, plot.colour, *shown.keys.where):
        table = table[np.isclose(table["level"], shown.get("target"), rtol=1e-9, atol=0)]
    return _checked(shown.select(table), plot)


def sweep_figure(tables: Mapping[str, pd.DataFrame], shown: StudyFigure) -> None:
    """Draw what the key `plot` of a study's figure asks for, from the tables of `pamshell.load`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/pam16")
    >>> import json
    >>> keys = {"figures": {"extra_bmd": {"plot": {"x": "snr_db", "y": "rate"}}}}
    >>> looks = json.dumps(keys)  # a run fills this in from the study
    >>> for shown in plots.study_figures("reference/pam16/data", "bmd", looks):
    ...     plots.sweep_figure(tables, shown)
    """
    if (plot := shown.keys.plot) is None:
        raise InputError(f"the figure {shown.name} has no key `plot`")
    shown.plotted = True
    if (table := _rows(tables, shown, plot)).empty:
        shown.theme.warn(f"no row has a {plot.y}, so there is nothing to draw")
        shown.axes()
        return
    by = plot.panel
    if by is None:
        by = [c for c in ("link", "dsp") if c in table and c not in (plot.x, plot.colour)]
    # A row in which a panel's key is not swept, such as a baseline's, is in every panel.
    values = [table[column].dropna().unique() for column in by]
    panels = list(itertools.product(*values))
    varying = [len(each) for each in values if len(each) > 1]
    across = varying[-1] if len(varying) > 1 else min(len(panels), 2 if len(panels) == 4 else 3)
    grid = shown.grid(-(-len(panels) // across), across, 2.5, count=len(panels), sharey=True)
    whole = table.assign(**{c: "" for c in by if c not in (plot.x, plot.colour)})
    for axes, panel in zip(grid.flat, panels, strict=False):
        inside = np.ones(len(table), bool)
        for column, value in zip(by, panel, strict=True):
            inside &= (table[column] == value) | table[column].isna()
        _draw(axes, whole[inside], whole, plot, shown.theme)
        title = ", ".join(_text(c, v, shown.theme) for c, v in zip(by, panel, strict=True))
        axes.set_title(style.wrapped(title, 60 if across == 1 else 120 // across), fontsize="small")
        parts.outer_ylabel(axes)
        _note(axes, table, plot.y, shown.theme)
