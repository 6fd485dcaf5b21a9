"""The house style: IEEE column widths, and one look for a code or a demapper throughout."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from pamshell.files import replacing
from pamshell.pipeline.drawing import SVG_VARIABLE
from pamshell.plots import glyphs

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
    """Apply the house style to the figures made from here on.

    >>> import matplotlib
    >>> from pamshell import ShellCode, plots
    >>> with matplotlib.rc_context():  # without this line, the style stays
    ...     plots.use_style()
    ...     axes = plots.constellation(ShellCode.permutation((23, 15, 9, 3)))
    """
    mpl.rcParams.update(
        {
            "figure.figsize": (COLUMN_INCHES, 2.9),
            "figure.constrained_layout.use": True,
            "figure.dpi": 130,
            "savefig.dpi": 220,
            "font.family": ["STIXGeneral", "DejaVu Serif", "DejaVu Sans"],
            "mathtext.fontset": "stix",
            "font.size": 8.5,
            "axes.titlesize": 8.5,
            "axes.linewidth": 0.6,
            "axes.formatter.useoffset": False,
            "axes.formatter.limits": (-7, 9),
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
            "svg.hashsalt": "pamshell",  # or its identifiers are random
        }
    )


def wrapped(text: str, letters: int) -> str:
    """In lines of about this length. A formula is never broken."""
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in re.findall(r"(?:\\\$|\$[^$]*\$|\S)+", paragraph):
            if lines[-1] and _length(f"{lines[-1]} {word}") > letters:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".lstrip()
    return "\n".join(lines)


def _length(text: str) -> int:
    return len(re.sub(r"\\[a-zA-Z]+|[${}]", "", text))


def save(figure: Figure, folder: str | Path, name: str, svg: bool = False) -> None:
    """Write `name.pdf` and `name.png`, without dates, so that a redraw gives the same bytes.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from pamshell import ShellCode, plots
    >>> axes = plots.constellation(ShellCode.permutation((23, 15, 9, 3)))
    >>> with TemporaryDirectory() as folder:
    ...     plots.save(axes.figure, folder, "ccdm", svg=True)
    ...     sorted(path.name for path in Path(folder).iterdir())
    ['ccdm.pdf', 'ccdm.png', 'ccdm.svg']
    """
    formats: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "png": {}}
    if svg:
        formats["svg"] = {"Date": None}
    for text, letters in glyphs.missing(figure).items():
        warnings.warn(
            f"{name}: the fonts have no {letters!r}, so {text!r} shows boxes; "
            "give it a label in Latin, Greek or Cyrillic letters",
            stacklevel=2,
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # said above, with its label
        for suffix, metadata in formats.items():
            with replacing(Path(folder) / f"{name}.{suffix}") as temporary:
                figure.savefig(temporary, format=suffix, metadata=metadata)


def publish(figure: Figure, folder: str | Path, name: str) -> None:
    """Save a figure, and show it in the notebook."""
    from IPython.display import Image, display

    save(figure, folder, name, svg=name in os.environ.get(SVG_VARIABLE, "").split())
    display(Image(filename=Path(folder) / f"{name}.png", width=130 * figure.get_figwidth()))


def footnote(figure: Figure, text: str) -> None:
    """Small text under the figure."""
    lines = wrapped(text, round(23 * figure.get_figwidth()))
    figure.supxlabel(lines, fontsize=6, color="#555555")


def span(values: Iterable[int]) -> str:
    counts = sorted(set(map(int, values)))
    return f"{counts[0]:,}" + (f" to {counts[-1]:,}" if len(counts) > 1 else "")
