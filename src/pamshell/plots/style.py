"""The house style: IEEE column widths, and one look for a code or a demapper throughout."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from pamshell.files import replacing

COLUMN_INCHES = 3.5
PAGE_INCHES = 7.16

# Okabe and Ito's colour-blind-safe palette, without its pale yellow.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#777777"


def use() -> None:
    """Apply the house style to the figures made from here on."""
    mpl.rcParams.update(
        {
            "figure.figsize": (COLUMN_INCHES, 2.9),
            "figure.constrained_layout.use": True,
            "figure.dpi": 130,
            "savefig.dpi": 220,
            "font.family": "STIXGeneral",
            "mathtext.fontset": "stix",
            "font.size": 8.5,
            "axes.titlesize": 8.5,
            "axes.linewidth": 0.6,
            "axes.grid": True,
            "axes.axisbelow": True,
            "grid.color": "#e3e3e3",
            "grid.linewidth": 0.5,
            "legend.fontsize": 7,
            "legend.frameon": False,
            "legend.handlelength": 2.6,
            "legend.labelspacing": 0.25,
            "legend.columnspacing": 1.0,
            "lines.linewidth": 1.0,
            "lines.markersize": 3.0,
            "lines.markeredgewidth": 0.7,
            "pdf.fonttype": 42,  # IEEE refuses Type 3 fonts
        }
    )


def literal(text: str) -> str:
    """A user's text, safe from Matplotlib's maths parser."""
    return text.replace("$", r"\$")


def save(figure: Figure, folder: str | Path, name: str) -> None:
    """Write `name.pdf` and `name.png`, without dates, so that a redraw gives the same bytes."""
    for suffix, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
        with replacing(Path(folder) / f"{name}.{suffix}") as temporary:
            figure.savefig(temporary, format=suffix, metadata=metadata)


def publish(figure: Figure, folder: str | Path, name: str) -> None:
    """Save a figure, and show it in the notebook."""
    from IPython.display import Image, display

    save(figure, folder, name)
    display(Image(filename=Path(folder) / f"{name}.png", width=130 * figure.get_figwidth()))


def footnote(figure: Figure, text: str) -> None:
    """The sample counts and the meaning of the bars, under the figure."""
    lines = textwrap.wrap(text, round(24 * figure.get_figwidth()))
    figure.supxlabel("\n".join(lines), fontsize=6, color="#555555")


def span(values: Iterable[int]) -> str:
    counts = sorted(set(values))
    return f"{counts[0]:,}" + (f" to {counts[-1]:,}" if len(counts) > 1 else "")
