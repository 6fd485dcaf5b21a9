"""Figures of mutual information."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from pamshell.estimate import Z95
from pamshell.plots import line_styles, parts, style
from pamshell.plots.theme import Theme
from pamshell.study.quantities import BITS_1D

SMALL_BIAS = 0.005  # bits: a list estimate with more is left out of the curves
_COLUMNS = ["code", "method", "list_size", "snr_db", "samples", "rate", "stderr", "bias"]
_REFERENCES = {"maxwell_boltzmann": "Maxwell–Boltzmann {}-PAM", "uniform": "Uniform {}-PAM"}


def reference_line(dashes: line_styles.Dashes = ()) -> dict[str, Any]:
    """Wide and pale, and so unlike any curve of a code."""
    return line_styles.LineStyle("#b4b4b4", dashes).line(linewidth=1.9, zorder=1.5)


def sparse(points: int, index: int) -> slice:
    """Which points of a smooth curve carry a marker: about seven, and not its neighbour's."""
    step = max(1, round(points / 7))
    return slice(index % step, None, step)


def mutual_information(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    references: pd.DataFrame | None = None,
    theme: Theme | None = None,
) -> Axes:
    """Each code of the table `mi`. Open markers are its list estimates of the largest size.

    The table `mi_references` adds capacity, and uniform and Maxwell–Boltzmann PAM.

    >>> from pamshell import load, plots
    >>> tables = load("reference/pam16")
    >>> axes = plots.mutual_information(tables["mi"], references=tables["mi_references"])
    """
    parts.check_table(table, "mi", _COLUMNS)
    axes = parts.axes_or_new(axes)
    if references is not None:
        _references(axes, references, less_uniform=False)
    _codes(axes, table, dict.fromkeys(table["code"]), theme or Theme())
    most = table["rate"].max() if references is None else 1 + np.log2(references["p"].max())
    axes.set(xlabel="SNR (dB)", ylabel=f"Mutual information\n({BITS_1D})", ylim=(0, most + 0.1))
    return axes


def shaping_gain(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    references: pd.DataFrame,
    codes: pd.DataFrame,
    theme: Theme | None = None,
) -> Axes:
    """Each code of the table `mi`, less uniform PAM of its size, which the table `codes` gives.

    >>> from pamshell import load, plots
    >>> tables = load("reference/pam16")
    >>> references, codes = tables["mi_references"], tables["codes"]
    >>> axes = plots.shaping_gain(tables["mi"], references=references, codes=codes)
    """
    parts.check_table(table, "mi", _COLUMNS)
    parts.check_table(codes, "codes", ["code", "p"])
    axes = parts.axes_or_new(axes)
    _references(axes, references, less_uniform=True)
    sizes = dict(zip(codes["code"], codes["p"], strict=True))
    uniform = {name: references[references["p"] == sizes[name]] for name in set(table["code"])}
    reach = max(0.12, 1.4 * _codes(axes, table, uniform, theme or Theme()))
    axes.set(
        xlabel="SNR (dB)", ylabel=f"Above uniform PAM\n({BITS_1D})", ylim=(-1.2 * reach, reach)
    )
    return axes


def _references(axes: Axes, references: pd.DataFrame, less_uniform: bool) -> None:
    parts.check_table(references, "mi_references", ["p", "snr_db", "capacity", *_REFERENCES])
    dashes = (tuple(length / 1.6 for length in pattern) for pattern in line_styles.dashes())
    for index, (p, known) in enumerate(references.groupby("p")):
        names = {"capacity": "Capacity", **_REFERENCES} if index == 0 else _REFERENCES
        for column, name in names.items():
            values = known[column] - known["uniform"] if less_uniform else known[column]
            look = reference_line(next(dashes))
            axes.plot(known["snr_db"], values, label=name.format(2 * p), **look)


def _codes(
    axes: Axes, table: pd.DataFrame, uniform: Mapping[str, pd.DataFrame | None], theme: Theme
) -> float:
    """Draw each code's rate, less its uniform PAM if it has one. Returns the highest value."""

    def values(rows: pd.DataFrame, code: str) -> Any:
        if (known := uniform[code]) is None:
            return rows["rate"]
        return rows["rate"] - np.interp(rows["snr_db"], known["snr_db"], known["uniform"])

    whole, size = table[table["method"] == "exact"], table["list_size"].max()
    lists = table[(table["method"] == "murty") & (table["list_size"] == size)]
    shown, curves = lists[lists["bias"] < SMALL_BIAS], parts.curves(whole, ["code"], "snr_db")
    joined, highest = all(len(rows) > 1 for rows in curves.values()), 0.0
    # With list estimates, markers would be taken for them: the lines then differ in their dashes.
    drawn = theme.line_styles(list(curves), lines=joined, markers=lists.empty)
    for index, (curve, line_style) in enumerate(drawn.items()):
        rows, own = curves[curve], shown[shown["code"] == curve[0]]
        x, y, band = rows["snr_db"], values(rows, curve[0]), Z95 * rows["stderr"]
        axes.plot(
            x, y, label=theme.label(curve), **line_style.line(markevery=sparse(len(x), index))
        )
        axes.fill_between(x, y - band, y + band, color=line_style.colour, alpha=0.25, linewidth=0)
        highest = max(highest, y.max())
        x, y, bar = own["snr_db"], values(own, curve[0]), Z95 * own["stderr"]
        axes.vlines(x, y - bar, y + bar, color=line_style.colour, linewidth=0.6)
        axes.plot(
            x,
            y,
            **replace(line_style, marker=line_style.marker or "o", fill="none").line(linestyle=""),
        )
    parts.legend(axes)
    if curves:
        words = style.span(whole["samples"])
        parts.note(
            axes, f"Lines: Monte Carlo, {words} words per point, each against the whole code."
        )
    if len(shown):
        words = style.span(shown["samples"])
        parts.note(
            axes,
            f"Open markers: Murty lists, L = {size:,}, {words} words, "
            f"where their bias is below {SMALL_BIAS} bit.",
        )
    if biased := [code for code in lists["code"].unique() if code not in set(shown["code"])]:
        theme.warn(
            f"left out the list estimates of {', '.join(biased)}: each is too high by "
            f"{SMALL_BIAS} bit or more; raise the list size or the SNR, or use `show: bias`"
        )
    parts.note(axes, "Bands and bars: 95%." if len(shown) else "Bands: 95%.")
    return highest


def list_bias(table: pd.DataFrame, axes: Axes | None = None, *, theme: Theme | None = None) -> Axes:
    """The list estimates of the table `mi` less the whole code's value, against the list size.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> axes = plots.list_bias(tables["mi"])
    """
    parts.check_table(table, "mi", [*_COLUMNS, "bias_stderr"])
    lists = table[table["method"] == "murty"].sort_values("snr_db", kind="stable")
    curves, codes = parts.curves(lists, ["code", "snr_db"], "list_size"), lists["code"].unique()
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(curves)))
    marks = itertools.islice(line_styles.markers(), len(curves))
    for ((code, snr_db), rows), colour, marker in zip(curves.items(), colours, marks, strict=True):
        name = f"{theme.label([code])}, " if len(codes) > 1 else ""
        # Colours tell the SNRs apart, unless there is only one.
        given = theme.given_colour(code) if len(curves) == len(codes) else None
        line_style = theme.dashed(
            theme.marked(line_styles.LineStyle(given or to_hex(colour), marker=marker)), code
        )
        bar = Z95 * rows["bias_stderr"]
        x, y = rows["list_size"], rows["bias"]
        axes.plot(x, y, label=f"{name}{float(snr_db):g} dB", **line_style.line())
        axes.vlines(x, y - bar, y + bar, color=line_style.colour, linewidth=0.6)
    axes.set(ylim=(1e-5, 1), xscale="log", yscale="log")
    axes.set(xlabel="List size $L$", ylabel=f"Bias ({BITS_1D})")
    if len(codes) == 1:
        axes.set_title(theme.label([codes[0]]), fontsize="small")
    parts.legend(axes)
    if curves:
        parts.note(axes, f"{style.span(lists['samples'])} paired words per point. Bars: 95%.")
    return axes
