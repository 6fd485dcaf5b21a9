"""SNRs and rates on a fibre: against launch power, and their optima against the code."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes

from pamshell import checks
from pamshell.errors import InputError
from pamshell.plots import families, intervals, line_styles, parts, style
from pamshell.plots.line_styles import LineStyle
from pamshell.plots.study_figure import StudyFigure
from pamshell.plots.theme import Theme
from pamshell.study import quantities
from pamshell.study.quantities import BITS_4D

_NAMING = ("code", "link", "dimensions", "demapper", "dsp")
_Y_NAMES = {
    "snr": "Effective SNR (dB)",
    "bmd": f"BMD rate ({BITS_4D})",
    "joint": f"Joint rate ({BITS_4D})",
}
_FILLS = {4: "full", 2: "none", 1: "left"}


def setting_title(theme: Theme, link: str, dsp: str) -> str:
    return f"{theme.name_of('link', link)}, {theme.name_of('dsp', dsp)}"


def fibre_panels(
    shown: StudyFigure, table: pd.DataFrame
) -> Iterator[tuple[pd.DataFrame, Axes, str]]:
    """A column for each link and receiver, and a row for each `y`: the rows of the table `fibre`
    or `fibre_optima` that belong in each panel, its axes, and that `y`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "fibre")
    >>> for rows, axes, y in plots.fibre_panels(shown, tables["fibre"]):
    ...     axes = plots.fibre_power(rows, axes, y=y, theme=shown.theme)
    """
    if (table := shown.select(table)).empty:
        shown.axes()
        return
    ys = list(_Y_NAMES)[: 3 if (table["demapper"] == "joint").any() else 2]
    settings = list(table.groupby(["link", "dsp"], sort=False))
    grid = shown.grid(len(ys), len(settings), 1.8 + 0.4 / len(ys), sharex="col", sharey="row")
    letters = 60 if shown.keys.only_panel else min(60, max(28, 110 // len(settings)))
    for column, ((link, dsp), rows) in zip(grid.T, settings, strict=True):
        for axes, y in zip(column, ys, strict=True):
            if (place := axes.get_subplotspec()) and place.is_first_row():
                axes.set_title(style.wrapped(setting_title(shown.theme, link, dsp), letters))
            yield rows, axes, y
            axes.label_outer()


def _heights(table: pd.DataFrame, y: str) -> pd.DataFrame:
    """The rows that this `y` draws, with the columns y, low and high."""
    if len(table[["link", "dsp"]].drop_duplicates()) > 1:
        raise InputError("give the rows of one link, and of one receiver in the column `dsp`")
    if checks.choice("y", y, _Y_NAMES) == "snr":
        low, high = intervals.interval(table, "snr_db")
        return table.assign(y=table["snr_db"], low=low, high=high, demapper="")
    rows = table[(table["demapper"] == "joint") == (y == "joint")]
    return rows.assign(y=rows["rate"], low=rows["rate_low"], high=rows["rate_high"])


def _draw(axes: Axes, rows: pd.DataFrame, x: str, line_style: LineStyle, label: str | None) -> None:
    axes.plot(rows[x], rows["y"], label=label, **line_style.line())
    axes.vlines(rows[x], rows["low"], rows["high"], color=line_style.colour, linewidth=0.5)


def fibre_power(
    table: pd.DataFrame, axes: Axes | None = None, *, y: str = "bmd", theme: Theme | None = None
) -> Axes:
    """The table `fibre` against launch power, for one link and one `dsp`.

    `y` is `snr`, `bmd` or `joint`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "fibre")
    >>> for rows, axes, y in plots.fibre_panels(shown, tables["fibre"]):
    ...     axes = plots.fibre_power(rows, axes, y=y, theme=shown.theme)
    """
    table = parts.check_table(table, "fibre", [*_NAMING, "launch_dbm", "symbols"])
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    rows = _heights(table, y).drop_duplicates([*_NAMING, "launch_dbm"])
    by_code = theme.line_styles([(code,) for code in table["code"].unique()])
    fillings, demappers = table["dimensions"].unique(), rows["demapper"].unique()
    several = y == "bmd" and rows.duplicated(["code", "dimensions", "launch_dbm"]).any()
    dashes = {
        name: theme.line_styles([("", name)])["", name].dashes for name in demappers if several
    }
    curves = parts.curves(rows, ["code", "dimensions", "demapper"], "launch_dbm")
    for (code, dimensions, demapper), points in curves.items():
        own, fill = by_code[code,], _FILLS[int(dimensions)] if len(fillings) > 1 else "full"
        label = theme.label([code]) + (f", {dimensions}D" if len(fillings) > 1 else "")
        line_style = LineStyle(own.colour, dashes.get(demapper, own.dashes), own.marker, fill)
        _draw(axes, points, "launch_dbm", theme.dashed(line_style, code, demapper), None)
        if label not in axes.get_legend_handles_labels()[1]:
            axes.plot([], label=label, **replace(own, fill=fill).line())
    for name, pattern in dashes.items():
        label = f"BMD, {theme.name_of('demapper', name)}"
        axes.plot([], label=label, **LineStyle("black", pattern).line())
    axes.set(xlabel=quantities.axis_name("launch_dbm"), ylabel=_Y_NAMES[y])
    parts.legend(axes)
    blocks, symbols = style.span(table["blocks"]), style.span(table["symbols"])
    parts.note(axes, f"{blocks} bursts per point ({symbols} symbols). Bars: 95%.")
    return axes


def fibre_optima(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    x: str = "n",
    y: str = "bmd",
    theme: Theme | None = None,
) -> Axes:
    """The table `fibre_optima` against `n` or `energy`, with a line for each family and filling.

    A line joins the best code and demapper at each x; other codes are dots. Against n, independent
    symbols are level lines. `y` and the rows are as for `fibre_power`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "fibre")
    >>> for rows, axes, y in plots.fibre_panels(shown, tables["fibre_optima"]):
    ...     axes = plots.fibre_optima(rows, axes, x="n", y=y)
    """
    table = parts.check_table(table, "fibre_optima", [*_NAMING, "kind", "n", "energy"])
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    x = checks.choice("x", x, ("n", "energy"))
    rows = _heights(table, y).sort_values("y", ascending=False, kind="stable")
    rows = rows.drop_duplicates(["code", "dimensions"]).sort_index()
    fillings, lengths = list(table["dimensions"].unique()), []
    drawn: list[LineStyle] = []
    for family in families.of_codes(table, x, theme):
        for dimensions in fillings:
            codes = rows[rows["code"].isin(family.codes) & (rows["dimensions"] == dimensions)]
            if codes.empty:
                continue
            # A filling has its own dashes and fill, and so has each further line of one colour.
            turn = max(fillings.index(dimensions), sum(p.colour == family.colour for p in drawn))
            dashes = next(itertools.islice(line_styles.dashes(), turn, None))
            line_style = theme.marked(
                LineStyle(family.colour, dashes, family.marker, line_styles.FILLS[turn % 3])
            )
            drawn.append(
                line_style := theme.dashed(theme.dashed(line_style, family.kind), family.codes[0])
            )
            if x == "n" and family.independent:
                best = codes.loc[codes["y"].idxmax()]
                parts.level_line(
                    axes, best["y"], best["low"], best["high"], family.label, line_style
                )
                continue
            tops = codes.loc[codes.groupby(x)["y"].idxmax()]
            _draw(
                axes, tops, x, line_style, family.label + f", {dimensions}D" * (len(fillings) > 1)
            )
            lengths += list(tops[x])
            if len(others := codes.drop(tops.index)):
                axes.scatter(
                    others[x], others["y"], s=3, color=line_style.colour, alpha=0.6, linewidths=0
                )
                parts.note(axes, "Lines join the best codes of a family; dots are its others.")
    if x == "n":
        parts.scale_x(axes, pd.Series(lengths), "log")
    axes.set(xlabel=quantities.axis_name(x), ylabel=_Y_NAMES[y])
    parts.legend(axes)
    powers = "best" if (table["basis"] == "fitted peak").all() else "best measured"
    parts.note(axes, f"Each code at its {powers} launch power, and with its best demapper.")
    parts.note(axes, f"{style.span(table['blocks'])} bursts at each power. Bars and bands: 95%.")
    return axes
