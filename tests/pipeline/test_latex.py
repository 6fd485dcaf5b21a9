import json
import shutil
import subprocess
from pathlib import Path

import pytest

from pamshell.montecarlo import artifacts
from pamshell.pipeline import latex
from pamshell.study.figures import Style
from pamshell.study.labels import Labels
from pamshell.study.model import STAGES
from pamshell.study.stages.base import Summary

ROOT = Path(__file__).parents[2]
NAMES = [r"\input{x} 50% & $a_b^c$ #1 ~", "[first]", "*né <α> | --", "two\n\nlines"]
NUMBERS = ["-1.50±0.02", "1e-05 to 0.2", "12,800", ""]
FORMULAS = [r"$\|x\|^2 \leq 336$ for 5\$", "$α_1$ at 50%", "a$\n\\input{x}$"]


def summary(labels, maths=False):
    codes = [[f"c{index}", label, None] for index, label in enumerate(labels)]
    text = Labels(json.dumps({"codes": codes}), Style(maths=maths)).name_of
    rows = [
        [text("code", name), number] for (name, *_), number in zip(codes, NUMBERS, strict=False)
    ]
    return Summary("Mine & yours", ["Code", "SNR_norm"], rows)


def body(table):
    lines = table.splitlines()
    return lines[lines.index(r"\midrule") + 1 : lines.index(r"\bottomrule")]


def test_names_stay_text_and_numbers_are_set_as_numbers():
    table = latex.table(summary(NAMES))
    assert r"\begin{tabular}{lr}" in table and r"Code & SNR$_\mathrm{norm}$ \\" in table
    assert body(table) == [
        r"\textbackslash{}input\{x\} 50\% \& \$a\_b\textasciicircum{}c\$ \#1 \textasciitilde{}"
        r" & $-1.50\pm 0.02$ \\",
        r"{[}first] & $1\times10^{-5}$ to $0.2$ \\",
        r"{*}né $<$$\alpha$$>$ $|$ -{}- & $12{,}800$ \\",
        r"two lines &  \\",
    ]


def test_formulas_are_set_on_request_and_only_where_a_figure_sets_them():
    assert [row.rpartition(" & ")[0] for row in body(latex.table(summary(FORMULAS, True)))] == [
        r"$\|x\|^2 \leq 336$ for 5\$",
        r"${\alpha}_1$ at 50\%",
        r"a\$ \textbackslash{}input\{x\}\$",
    ]


@pytest.mark.parametrize("name", STAGES)
def test_every_name_in_a_summary_is_labelled(name):
    tables = artifacts.read(next(ROOT.glob(f"reference/*/data/{name}.h5"))).data
    plain = STAGES[name].summary(tables)
    labelled = STAGES[name].summary(tables, lambda column, _: column.upper())
    named = [cell for cell in labelled.rows[0] if cell not in plain.rows[0]]
    expected = {
        "mi": ["CODE", "METHOD"],
        "bmd": ["CODE", "DEMAPPER"],
        "bler": ["CODE", "DEMAPPER", "RECEIVER"],
        "fibre": ["LINK", "DSP", "CODE", "DEMAPPER"],
        "reach": ["LINK", "DSP", "CODE, DEMAPPER", "RECEIVER"],
    }
    assert named == expected[name] and len(labelled.rows) == len(plain.rows)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_tex_compiles_the_summary_of_every_stage(tmp_path):
    latex.write(tmp_path, "odd", summary(NAMES))
    latex.write(tmp_path, "maths", summary(FORMULAS, True))
    for name, stage in STAGES.items():
        path = next(ROOT.glob(f"reference/*/data/{name}.h5"))
        latex.write(
            tmp_path, name, stage.summary(artifacts.read(path).data, Labels("", Style()).name_of)
        )
    inputs = "".join(rf"\input{{{name}_summary}}" for name in ("odd", "maths", *STAGES))
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")
