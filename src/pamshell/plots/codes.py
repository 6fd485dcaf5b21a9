"""Figures of exact facts about codes."""

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from pamshell.plots import style
from pamshell.study.artifacts import Table, rows, table

_FAMILIES = {
    "permutation": (style.BLUE, "^"),
    "partial": (style.VERMILION, "s"),
    "complete": (style.GREEN, "o"),
    "sphere": (style.PURPLE, "D"),
}


def class_rates(rates: Table) -> Figure:
    figure = Figure(figsize=(style.COLUMN_INCHES, 2.5))
    axes = figure.subplots()
    shells = dict.fromkeys((row["n"], row["energy"], row["p"]) for row in rows(rates))
    looks = zip(shells, (style.ORANGE, style.GREEN, style.SKY), "so^", strict=False)
    for (n, energy, p), colour, marker in looks:
        curve = table(rows(rates, n=n, energy=energy, p=p))
        label = f"({n}, {energy}, {p}): {len(curve['k'])} classes"
        axes.plot(
            curve["k"][:20], 100 * curve["share"][:20], color=colour, marker=marker, label=label
        )
    axes.axhline(99, color=style.GREY, linestyle="--", linewidth=0.7)
    axes.set(xlabel="Number of type classes $k$", ylabel="Share of the complete code's rate (%)")
    axes.set_xticks([1, 5, 10, 15, 20])
    axes.legend(loc="lower right")
    return figure


def class_table(classes: Table) -> Figure:
    figure = Figure(figsize=(style.COLUMN_INCHES, 0.95))
    axes = figure.subplots()
    axes.axis("off")
    cells = [[r["counts"], f"{r['bits']:.2f}", f"{r['union_bits']:.2f}"] for r in rows(classes)]
    header = ["$(m_1, m_2, m_3, m_4)$", "Bits of the class", "Bits of the union"]
    drawn = axes.table(cells, colLabels=header, cellLoc="center", loc="center")
    drawn.scale(1, 1.15)
    for (row, _), cell in drawn.get_celld().items():
        cell.set_linewidth(0.6)
        cell.visible_edges = "BT" if row == 0 else "B" if row == len(cells) else ""
    return figure


def block_length(facts: Table) -> Figure:
    figure = Figure(figsize=(style.COLUMN_INCHES, 4.4))
    top, bottom = figure.subplots(2, 1, sharex=True)
    for family, (colour, marker) in _FAMILIES.items():
        curve = table(rows(facts, family=family))
        name = (
            f"{curve['type_classes'].max()}-class" if family == "partial" else family.capitalize()
        )
        top.plot(curve["n"], curve["rate_loss"], color=colour, marker=marker, label=name)
        bottom.plot(curve["n"], curve["gap_db"], color=colour, marker=marker)
    top.set(xscale="log", yscale="log", ylabel="Rate loss (bits per amplitude)")
    top.legend()
    bottom.set(
        xlabel="Block length $n$", ylabel=f"Gap to capacity at {facts['rate'][0]:g} bits (dB)"
    )
    bottom.set_ylim(bottom=0)
    ticks = [
        n for n in (10, 20, 50, 100, 200, 500, 1000) if facts["n"].min() <= n <= facts["n"].max()
    ]
    bottom.set_xticks(ticks, map(str, ticks))
    bottom.xaxis.set_minor_formatter(NullFormatter())
    style.footnote(
        figure, "No sampling: exact counts, and the BMD rate of the symbol demapper by quadrature."
    )
    return figure
