"""The figure of rate loss and gap to capacity against block length."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from pamshell import checks
from pamshell.plots import families, parts
from pamshell.plots.line_styles import LineStyle
from pamshell.plots.theme import Theme
from pamshell.study.quantities import BITS_1D


def block_length(
    table: pd.DataFrame,
    axes: Axes | None = None,
    *,
    y: str = "rate_loss",
    theme: Theme | None = None,
) -> Axes:
    """Each family of the table `block_length`. `y` is `rate_loss` or `gap_db`.

    A family takes the label, colour and marker that the study gives to all its codes of that kind.

    >>> from pamshell import load, plots
    >>> tables = load("reference/paper")
    >>> axes = plots.block_length(tables["block_length"], y="gap_db")
    """
    y = checks.choice("y", y, ("rate_loss", "gap_db"))
    parts.check_table(table, "block_length", ["family", "n", "type_classes", "rate", y])
    axes, theme = parts.axes_or_new(axes), theme or Theme()
    for (family,), rows in parts.curves(table, ["family"], "n").items():
        own = families.of_study(family, theme)
        label = own.label.replace("$k$-class", f"{rows['type_classes'].max()}-class")
        line_style = theme.dashed(theme.marked(LineStyle(own.colour, marker=own.marker)), own.kind)
        axes.plot(
            rows["n"],
            rows[y],
            label=label,
            **theme.dashed(line_style, *own.codes[:1] or [""]).line(),
        )
    axes.set(xscale="log", xlabel="Block length $n$")
    if y == "rate_loss":
        axes.set(yscale="log", ylabel="Rate loss (bit/amplitude)")
    else:
        axes.set(
            ylabel=f"Gap to capacity\nat {table['rate'].iloc[0]:g} {BITS_1D} (dB)", ylim=(0, None)
        )
    shortest, longest = table["n"].min(), table["n"].max()
    ticks = [n for n in (10, 20, 50, 100, 200, 500, 1000) if shortest <= n <= longest]
    ticks = ticks if len(ticks) > 1 else sorted({shortest, longest})
    axes.set_xticks(ticks, map(str, ticks))
    axes.xaxis.set_minor_formatter(NullFormatter())
    parts.legend(axes)
    parts.note(
        axes, "No sampling: exact counts, and the BMD rate of the symbol demapper by quadrature."
    )
    return axes
