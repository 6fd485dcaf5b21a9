"""Figures of the gap to capacity, a threshold's SNR_norm: against rate, and against cost."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pamshell.estimate import Z95
from pamshell.metrics.finite_length import normal_gap_db
from pamshell.plots import parts, style
from pamshell.plots.comparisons import Thresholds, against_time
from pamshell.plots.theme import Names, Theme
from pamshell.study import members
from pamshell.study.quantities import BITS_1D

_MARGIN_BITS = 0.1  # by which the limit reaches beyond the rates that are drawn


def capacity_gap(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    level: float,
    curves: Sequence[Sequence[str]] | None = None,
    theme: Theme | None = None,
) -> Axes:
    """Each curve's gap at the error rate `level`, against its payload rate. As for `gains`.

    Curves with one label, or of a sweep of the rate, are one scheme at several rates, and a line
    joins them. Under frame error rates lies the finite-length limit of their frames.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> rows = tables["bler_thresholds"].query("receiver == 'punctured-min-sum'")
    >>> axes = plots.capacity_gap(rows, level=1e-2)
    """
    found = _gaps(table, level, curves)
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    schemes: dict[str, list[Names]] = {}
    for curve in found.rows:
        rest = [str(members.split(name).without(members.RATE_KEYS)) for name in curve]
        schemes.setdefault(theme.label(rest), []).append(curve)
    # The first curve stands for its scheme, and receivers of one label share a fill.
    names = {label: (*own[0][:2], theme.receiver(own[0][2])) for label, own in schemes.items()}
    line_styles = theme.line_styles(list(names.values()))
    for label, own in schemes.items():
        points = sorted((found.rows[c].rate, found.snr(c).value, found.snr(c).stderr) for c in own)
        rates, gaps, errors = np.transpose(points)
        line_style = theme.dashed(line_styles[names[label]], *own[0])
        axes.vlines(
            rates, gaps - Z95 * errors, gaps + Z95 * errors, line_style.colour, linewidth=0.7
        )
        axes.plot(rates, gaps, label=label, **line_style.line())
    found.account(axes, theme, list(found.rows))
    if found.rows:
        _draw_limit(axes, found, level)
    axes.update_datalim([(0, 0)], updatex=False)  # capacity
    axes.autoscale_view()
    axes.set(xlabel=f"Net rate ({BITS_1D})", ylabel=_gap_name(found))
    parts.legend(axes)
    return axes


def gap_cost(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    level: float,
    curves: Sequence[Sequence[str]] | None = None,
    theme: Theme | None = None,
) -> Axes:
    """Each curve's gap, against the whole link's CPU time per payload bit. As for `gains`.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> rows = tables["bler_thresholds"].query("receiver == 'punctured-min-sum'")
    >>> axes = plots.gap_cost(rows, level=1e-2)
    """
    parts.check_table(table, "bler_thresholds", ["cpu_ms_per_frame", "rate", "symbols"])
    # Frames differ in their payload, so the time to draw against is that of one bit.
    ns_per_bit = 1e6 * table["cpu_ms_per_frame"] / (table["rate"] * table["symbols"])
    found = _gaps(table.assign(cpu_ms_per_frame=ns_per_bit), level, curves)
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    found.account(axes, theme, list(found.rows))
    against_time(axes, found, {curve: found.snr(curve) for curve in found.rows}, theme)
    axes.set(xlabel="CPU time per payload bit (ns)", ylabel=_gap_name(found))
    return axes


def _gaps(table: pd.DataFrame, level: float, curves: Sequence[Sequence[str]] | None) -> Thresholds:
    parts.check_table(table, "bler_thresholds", ["rate", "symbols"])
    return Thresholds.of(table, level, "snr_norm_db", curves)


def _gap_name(found: Thresholds) -> str:
    return f"Gap to capacity at {found.level} (dB)"


def _draw_limit(axes: Axes, found: Thresholds, level: float) -> None:
    """A band from the longest frame's limit up to the shortest's."""
    rows = list(found.rows.values())
    if any(row.measure != "fer" for row in rows):
        parts.note(axes, "No finite-length limit: it is one of frame error rates.")
        return
    lowest, highest = min(row.rate for row in rows), max(row.rate for row in rows)
    rates = np.linspace(max(lowest - _MARGIN_BITS, 0.8 * lowest), highest + _MARGIN_BITS, 25)
    lengths = [int(row.symbols) for row in rows]
    low, high = (
        [normal_gap_db(rate, symbols, level) for rate in rates]
        for symbols in (max(lengths), min(lengths))
    )
    axes.fill_between(rates, low, high, color=style.GREY, alpha=0.3, linewidth=0)
    axes.plot(rates, low, color=style.GREY, label="Finite-length limit")
    parts.note(
        axes, f"Limit: the normal approximation, for {style.span(lengths)} symbols per frame."
    )
