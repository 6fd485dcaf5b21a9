"""Figures of the rates of bit-metric decoding."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pamshell import checks
from pamshell.estimate import Z95
from pamshell.plots import parts, style
from pamshell.plots.information import reference_line, sparse
from pamshell.plots.theme import Theme
from pamshell.study.quantities import BITS_1D

_COLUMNS = ["code", "demapper", "snr_db", "samples", "rate", "stderr"]
_MEASURES = {  # the column of its standard error, and its name
    "rate": ("stderr", f"BMD rate\n({BITS_1D})"),
    "gmi": ("stderr", f"GMI\n({BITS_1D})"),
    "ngmi": ("ngmi_stderr", "Normalised GMI"),
}


def bmd_rates(
    table: pd.DataFrame, axes: Axes | None = None, *, y: str = "rate", theme: Theme | None = None
) -> Axes:
    """Each curve of the table `bmd` against the SNR. `y` is `rate`, `gmi` or `ngmi`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> axes = plots.bmd_rates(tables["bmd"].query("code == 'complete'"), y="ngmi")
    """
    stderr, name = _MEASURES[checks.choice("y", y, _MEASURES)]
    parts.check_table(table, "bmd", [*_COLUMNS, y, stderr])
    axes = parts.axes_or_new(axes)
    if y == "rate":  # the GMI of a short code counts bits that it does not carry
        snr_db = np.linspace(table["snr_db"].min(), table["snr_db"].max())
        capacity = 0.5 * np.log2(1 + 10 ** (snr_db / 10))
        axes.plot(snr_db, capacity, label="Capacity", **reference_line())
    for rows, look in _curves(axes, table, theme or Theme()):
        band = rows[y] - Z95 * rows[stderr], rows[y] + Z95 * rows[stderr]
        axes.plot(rows["snr_db"], rows[y], **look)
        axes.fill_between(rows["snr_db"], *band, color=look["color"], alpha=0.15, linewidth=0)
    axes.set(xlabel="SNR (dB)", ylabel=name)
    parts.legend(axes)
    return axes


def bmd_gap(table: pd.DataFrame, axes: Axes | None = None, *, theme: Theme | None = None) -> Axes:
    """Each curve of the table `bmd` as its gap to capacity, where gains can be read in dB.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> axes = plots.bmd_gap(tables["bmd"].query("code == 'complete'"))
    """
    parts.check_table(table, "bmd", _COLUMNS)
    axes, least = parts.axes_or_new(axes), []
    for rows, look in _curves(axes, table, theme or Theme()):
        snr_db, rate = rows["snr_db"], rows["rate"]
        band = [_gap_db(snr_db, rate + z * rows["stderr"]) for z in (-Z95, Z95)]
        axes.plot(rate, _gap_db(snr_db, rate), **look)
        axes.fill_between(rate, *band, color=look["color"], alpha=0.15, linewidth=0)
        least.append(_gap_db(snr_db, rate).min())
    axes.set(xlabel=f"BMD rate ({BITS_1D})", ylabel="Gap to capacity (dB)")
    if least:
        axes.set_ylim(max(min(least) - 0.2, 0), max(least) + 1.0)
    parts.legend(axes)
    return axes


def _gap_db(snr_db: Any, rate: Any) -> Any:
    return snr_db - 10 * np.log10(np.maximum(2 ** (2 * rate) - 1, 1e-9))


def _curves(
    axes: Axes, table: pd.DataFrame, theme: Theme
) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """The rows of each curve with its keywords for `axes.plot`. It also notes the samples."""
    curves = parts.curves(table, ["code", "demapper"], "snr_db")
    joined = all(len(rows) > 1 for rows in curves.values())
    for index, (curve, line_style) in enumerate(
        theme.line_styles(list(curves), lines=joined).items()
    ):
        marked = sparse(len(curves[curve]), index)
        yield curves[curve], line_style.line(label=theme.label(curve), markevery=marked)
    if curves:
        parts.note(
            axes, f"Monte Carlo, {style.span(table['samples'])} words per point. Bands: 95%."
        )
