"""The coded link on a fibre: error rates against length, and how far each scheme reaches."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pamshell import checks
from pamshell.plots import intervals, parts, style
from pamshell.plots.fibre_rates import setting_title
from pamshell.plots.study_figure import StudyFigure
from pamshell.plots.theme import Names, Theme
from pamshell.study import quantities
from pamshell.study.quantities import BITS_4D

_SCHEME = ["code", "demapper", "receiver", "link", "dimensions", "dsp"]


def _with_power(table: pd.DataFrame) -> pd.DataFrame:
    """A column that names each curve's power, which may follow the length."""
    pairs = zip(table["offset_db"], table["launch_dbm"], strict=True)
    names = [f"{dbm:g} dBm" if np.isnan(offset) else f"{offset:+g} dB" for offset, dbm in pairs]
    return table.assign(power=[name.replace("-", "\N{MINUS SIGN}") for name in names])


def _with_counts(table: pd.DataFrame, schemes: pd.DataFrame) -> pd.DataFrame:
    """Columns that say how many demappers and receivers each code has among these schemes."""
    counts = schemes.groupby("code")[["demapper", "receiver"]].nunique().add_suffix("s")
    return table.join(counts, on="code")


def at_best_power(points: pd.DataFrame, optima: pd.DataFrame) -> pd.DataFrame:
    """The rows of `reach` at the power of `reach_optima`. A scheme without one keeps them all.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> points = plots.at_best_power(tables["reach"], tables["reach_optima"])
    """
    if optima.empty:
        return points
    best = _with_power(parts.with_dsp(optima))[[*_SCHEME, "power"]]
    both = _with_power(parts.with_dsp(points))
    both = both.merge(best, how="left", on=_SCHEME, suffixes=("", "_best"))
    kept = both["power_best"].isna() | (both["power"] == both["power_best"])
    return points[kept.to_numpy()]


def reach_panels(shown: StudyFigure, table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, Axes]]:
    """A row of panels for each link, and a column for each `dsp`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "reach")
    >>> for rows, axes in plots.reach_panels(shown, tables["reach_lengths"]):
    ...     axes = plots.reach_lengths(rows, axes, theme=shown.theme)
    """
    if table.empty or (table := shown.select(table)).empty:
        shown.theme.warn("no curve crosses the target, so there is nothing to draw")
        shown.axes()
        return
    # Counted over the figure, so that a curve has one label in all panels.
    table = _with_counts(table, pd.DataFrame(shown.curves, columns=list(shown.naming)))
    links = list(table["link"].unique())
    chains = sorted(table["dsp"].unique(), key=lambda name: name != "none")
    panels = table.groupby(["link", "dsp"], sort=False)
    listed = shown.show == "lengths"
    heights = [0.7 + 0.125 * panels.size()[link].max() if listed else 2.3 for link in links]
    grid = shown.grid(len(links), len(chains), heights, sharex="row")
    seen = table
    for (link, dsp), axes in zip(itertools.product(links, chains), grid.flat, strict=True):
        if (link, dsp) not in panels.groups:
            axes.set_axis_off()
            continue
        rows = panels.get_group((link, dsp))
        if shown.keys.only_panel and axes.figure is shown.figure:
            seen = rows
        axes.set_title(style.wrapped(setting_title(shown.theme, link, dsp), 30 if listed else 58))
        yield rows, axes
    rates = " to ".join(dict.fromkeys(f"{rate:.2f}" for rate in seen["rate"].agg(["min", "max"])))
    unit = "reading" if listed else "point"
    counts = f"{style.span(seen['propagations'])} propagations per {unit}"
    parts.note(shown.figure.axes[0], f"{rates} {BITS_4D}. {counts}. Bars: 95%, over propagations.")


def _curves(table: pd.DataFrame, theme: Theme) -> Iterator[tuple[Names, str, pd.DataFrame]]:
    """The names, label and rows of each curve. A label has only what tells it from the others."""
    table = _with_power(table if "receivers" in table else _with_counts(table, table))
    columns = ["code", "demapper", "receiver", "dimensions", "power"]
    curves = parts.curves(table, columns, "length_km")
    for names, rows in curves.items():
        code, demapper, receiver, dimensions, power = names
        label = [theme.label([code, demapper] if rows["demappers"].max() > 1 else [code])]
        if rows["receivers"].max() > 1:
            label.append(theme.receiver(receiver))
        if table["dimensions"].nunique() > 1:
            label.append(f"{dimensions}D")
        if sum(other[:4] == names[:4] for other in curves) > 1:
            label.append(power)
        yield names, ", ".join(label), rows


def _length_name(table: pd.DataFrame) -> str:
    return "Span length (km)" if (table["spans"] == 1).all() else "Reach (km)"


def reach_error_rates(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    target: float | None = None,
    y: str = "bler",
    theme: Theme | None = None,
) -> Axes:
    """The error rates of the table `reach`, for one link and one `dsp`.

    `y` is `bler`, `fer` or `ber`. A point without errors is an arrow down from its upper bound.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "reach")
    >>> points = plots.at_best_power(tables["reach"], tables["reach_optima"])
    >>> for rows, axes in plots.reach_panels(shown, points):
    ...     axes = plots.reach_error_rates(rows, axes, y="fer")
    """
    y = checks.choice("y", y, ("bler", "fer", "ber"))
    table = parts.check_table(table, "reach", [*_SCHEME, "length_km", f"{y}_high", "propagations"])
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    curves = list(_curves(table, theme))
    # Numbered within a code, so that each code's first curve has the same look in every panel.
    codes = [names[0] for names, _, _ in curves]
    keys = [(*names[:2], str(codes[:i].count(names[0]))) for i, (names, _, _) in enumerate(curves)]
    for (names, label, rows), line_style in zip(
        curves, theme.line_styles(keys).values(), strict=True
    ):
        line_style = theme.dashed(line_style, *names[:3])
        seen, bounds = rows[rows[y] > 0], rows[rows[y] == 0]
        x, low, high = seen["length_km"], seen[f"{y}_low"], seen[f"{y}_high"]
        axes.plot(x, seen[y], label=label, **line_style.line())
        axes.vlines(x, low, high, color=line_style.colour, linewidth=0.5)
        parts.upper_bounds(axes, bounds["length_km"], bounds[f"{y}_high"], line_style)
    if target:
        axes.axhline(target, color="black", linewidth=0.5)
    axes.set(yscale="log", xlabel=_length_name(table), ylabel=quantities.axis_name(y))
    axes.set_ylim(target / 100 if target else None, 1)
    parts.legend(axes)
    return axes


def reach_lengths(
    table: pd.DataFrame, axes: Axes | None = None, *, theme: Theme | None = None
) -> Axes:
    """A row for each curve of `reach_lengths` or `reach_optima`, with its 95% interval.

    >>> from pamshell import load, plots
    >>> tables = load("reference/fibre")
    >>> shown, *_ = plots.study_figures("reference/fibre/data", "reach")
    >>> for rows, axes in plots.reach_panels(shown, tables["reach_lengths"]):
    ...     axes = plots.reach_lengths(rows, axes, theme=shown.theme)
    """
    table = parts.check_table(table, "reach_lengths", [*_SCHEME, "length_low_km", "length_high_km"])
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    curves = list(_curves(table, theme))
    for place, (names, _, rows) in enumerate(curves):
        colour = theme.colour(names[0])
        marker = theme.given_marker(names[0]) or "o"
        axes.plot(rows["length_km"], [place], marker=marker, color=colour)
        axes.hlines(place, rows["length_low_km"], rows["length_high_km"], colour, linewidth=0.8)
    axes.set_yticks(range(len(curves)), [label for _, label, _ in curves], fontsize=6.5)
    axes.set_ylim(len(curves) - 0.5, -0.5)
    axes.set_xlabel(f"{_length_name(table)} at {intervals.level(table)}")
    return axes
