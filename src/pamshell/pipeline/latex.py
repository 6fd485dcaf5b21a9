r"""A summary table as LaTeX, for `\input` in a document that uses the package booktabs."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import chain, zip_longest
from pathlib import Path

from pamshell import files
from pamshell.study.stages.base import Summary

_MARKS = {mark: f"\\{mark}" for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # At the start of a row, the `\\` before it would take these for its own.
    "[": "{[}",
    "*": "{*}",
}
_MATHS = {"<": "<", ">": ">", "|": "|", "±": r"\pm", "×": r"\times", "−": "-", "≤": r"\leq"}
_MATHS |= {"≥": r"\geq", "≈": r"\approx", "₀": "_0", "₁": "_1", "₂": "_2"}
_MATHS |= {
    letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_MATHS |= {letter: "\\" + _MATHS[letter.lower()][1:].capitalize() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_MARKS |= {mark: f"${formula}$" for mark, formula in _MATHS.items()}
_NUMBER = re.compile(r"(?:< )?(?:[-+]?\d[\d.,]*(?:e[-+]\d+)?(?: ?± ?| to |$))+")


def escaped(text: str) -> str:
    r"""Text that stays text.

    >>> print(escaped("R&D_1, 5% ± 1"))
    R\&D\_1, 5\% $\pm$ 1
    """
    return " ".join(_marks(text).split())


def _marks(text: str) -> str:
    plain = "".join(c if c.isprintable() else " " for c in text)
    return re.sub("-(?=-)", "-{}", "".join(_MARKS.get(letter, letter) for letter in plain))


def _label(text: str) -> str:
    r"""One line, as a figure sets it: `$` opens a formula, and `\$` is a dollar sign.

    >>> print(_label(r"5\$ & more, $n$ = 8"))
    5\$ \& more, $n$ = 8
    """
    parts = re.split(r"(?<!\\)\$", text)
    if len(parts) % 2 == 0:  # a formula that never closes is none
        parts = [text]
    texts = [_marks(part.replace(r"\$", "$")) for part in parts[::2]]
    formulas = [f"${_formula(part)}$" if part else "" for part in parts[1::2]]
    return "".join(chain(*zip_longest(texts, formulas, fillvalue="")))


def _formula(text: str) -> str:
    """Matplotlib takes these letters and marks in a formula, and TeX does not."""
    text = "".join(f"{{{_MATHS[c]}}}" if c in _MATHS and not c.isascii() else c for c in text)
    return re.sub(r"(?<!\\)([%#&])", r"\\\1", text)


def _heading(text: str) -> str:
    return escaped(text).replace(r"SNR\_norm", r"SNR$_\mathrm{norm}$")


def _cell(text: str) -> str:
    if not _NUMBER.fullmatch(text):
        return " ".join(" ".join(map(_label, text.splitlines())).split())
    number = re.sub(r"e([-+]\d+)", lambda found: rf"\times10^{{{int(found[1])}}}", text)
    return "$" + number.replace(",", "{,}").replace("±", r"\pm ").replace(" to ", "$ to $") + "$"


def table(summary: Summary) -> str:
    """Its names must be those of `Labels`. Columns of numbers are set to the right."""
    columns = zip(*summary.rows, strict=True) if summary.rows else [()] * len(summary.header)
    sides = "".join("r" if all(map(_NUMBER.fullmatch, filter(None, c))) else "l" for c in columns)
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table*}",
        r"\centering\footnotesize",
        rf"\caption{{{escaped(summary.title)}.}}\smallskip",
        rf"\begin{{tabular}}{{{sides}}}",
        r"\toprule",
        " & ".join(map(_heading, summary.header)) + r" \\",
        r"\midrule",
        *(" & ".join(map(_cell, row)) + r" \\" for row in summary.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def written(folder: Path, stages: Iterable[str]) -> list[Path]:
    return [path for name in stages if (path := folder / f"{name}_summary.tex").exists()]


def write(folder: Path, name: str, summary: Summary | None) -> None:
    """No rule declares this file, since the rule files of released folders list their outputs."""
    if summary:
        files.write(folder / f"{name}_summary.tex", table(summary))
