"""Figures of sweeps, and what every kind of figure honours."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pamshell as ps
from pamshell import InputError, plots
from pamshell.estimate import Z95
from pamshell.study import loading
from pamshell.study.resolving import ResolvedStudy

ROOT = Path(__file__).parents[2]


def lines(axes):
    handles, labels = axes.get_legend_handles_labels()
    return dict(zip(labels, handles, strict=True))


def optima(**more):
    """Two rates of a sweep of n, a baseline, and two spans. The gain tells each row."""
    rows = [(f"ess(n={n}, rate={r})", "sphere", n, r) for n in (32, 8, 16) for r in (1.5, 2)]
    codes = pd.DataFrame(
        [*rows, ("mb", "ideal", 1, None)], columns=["code", "kind", "n", "code.rate"]
    )
    links = pd.DataFrame({"link": ["a(span_km=80)", "a(span_km=90)"], "span_km": [80, 90]})
    table = codes.merge(links, how="cross").assign(dimensions=4, demapper="symbol", dsp="none")
    gain = table["n"] + table["code.rate"].fillna(0) + 100 * table["span_km"]
    table = table.assign(gain=gain, gain_low=gain - 1, gain_high=gain + 2, baseline="mb")
    table = table.assign(rate=gain, rate_low=gain, rate_high=gain, energy=9.0, snr_db=gain)
    return table.assign(basis="fitted peak", blocks=4, snr_stderr_db=0.1, **more)


def figure_of(keys, table, stage="fibre", **study):
    curves = table[["code", "link", "dimensions", "demapper"]].drop_duplicates().to_numpy().tolist()
    theme = plots.Theme(json.dumps({"figures": {"f": keys}, **study}))
    return plots.StudyFigure("f", theme, {"curves": curves}, stage=stage)


def plotted(keys, table, **study):
    shown = figure_of(keys, table, **study)
    plots.sweep_figure({"fibre": table, "fibre_optima": table}, shown)
    return shown.finish()


def test_a_line_joins_what_differs_in_x_alone_and_a_baseline_is_level():
    table = optima().query("span_km == 80")
    theme = plots.Theme(labels={"ess": "ESS"}, colours={"mb": "black"}, lines={"mb": "dotted"})
    axes = plots.sweep(table, Figure().subplots(), x="n", y="gain", theme=theme)
    drawn = lines(axes)
    assert list(drawn) == ["ESS, rate 1.5", "ESS, rate 2", "mb"]
    assert drawn["ESS, rate 2"].get_xydata().tolist() == [[8, 8010], [16, 8018], [32, 8034]]
    assert list(drawn["mb"].get_ydata()) == [8001, 8001]
    assert (drawn["mb"].get_color(), drawn["mb"].get_linestyle()) == ("black", "--")
    assert axes.collections[0].get_segments()[0].tolist() == [[8, 8008.5], [8, 8011.5]]
    assert (axes.get_xscale(), axes.get_ylabel()) == ("log", "Gain (bit/4D-symbol)")


def test_a_swept_key_is_an_axis_a_colour_or_a_panel():
    figure = plotted(
        {"plot": {"x": "span_km", "y": "gain", "colour": "n", "panel": "code.rate"}}, optima()
    )
    assert [axes.get_title() for axes in figure.axes] == ["rate 1.5", "rate 2"]
    first, second = map(lines, figure.axes)
    assert second["$n$ = 8, ess"].get_xydata().tolist() == [[80, 8010], [90, 9010]]
    assert first["$n$ = 8, ess"].get_color() == second["$n$ = 8, ess"].get_color()
    assert first["$n$ = 8, ess"].get_color() != first["$n$ = 16, ess"].get_color()
    assert figure.axes[0].get_xlabel() == "Span length (km)"


def test_names_are_an_axis_and_the_data_aided_receiver_is_not_achievable():
    both = [optima(phase_recovery=on).drop(columns="dsp") for on in (False, True)]
    keys = {"plot": {"x": "dsp", "y": "gain"}, "where": {"span_km": 90, "code": "ess(n=8)"}}
    (axes,) = plotted({**keys, "labels": {"data-aided": "genie"}}, pd.concat(both)).axes
    ticks = [tick.get_text().replace("\n", " ") for tick in axes.get_xticklabels()]
    assert ticks == ["no phase recovery", "genie (not achievable)"]
    assert [list(line.get_ydata()) for line in lines(axes).values()] == [[9009.5] * 2, [9010] * 2]


def test_rows_that_nothing_tells_apart_are_refused():
    with pytest.raises(InputError, match="several rows at one n"):
        plots.sweep(pd.concat([optima(), optima()]), Figure().subplots(), x="n", y="gain")


def test_thresholds_and_error_rates_have_their_intervals():
    tables = ps.load(ROOT / "reference/pam16")
    rows = tables["bler_thresholds"].query("level == 0.01 and demapper == 'symbol'")
    axes = plots.sweep(rows, Figure().subplots(), x="code", y="snr_norm_db")
    heights = [np.ptp(bars.get_segments()[0][:, 1]) for bars in axes.collections]
    assert heights == pytest.approx(list(2 * Z95 * rows["stderr_db"]))
    points = tables["bler"].query("code == 'sphere' and demapper == 'bcjr'").copy()
    points.loc[points["snr_db"].idxmax(), "block_errors"] = 0
    axes = plots.sweep(points, Figure().subplots(), x="snr_db", y="bler")
    assert len(lines(axes)["sphere"].get_xdata()) == (points["block_errors"] > 0).sum()
    assert "upper bounds" in plots.footnote(axes.figure)


@pytest.mark.parametrize("swept", [True, False])
def test_against_length_each_rate_is_a_line_in_the_study_s_words(swept):
    table = optima().query("span_km == 80")
    if not swept:
        table = table.assign(code=[re.sub(r"\W+", "-", name) for name in table["code"]])
    shaped = table.dropna().set_index("code")["code.rate"].map("rate={:g}".format).to_dict()
    study = {"codes": [[name, name, "#112233"] for name in shaped], "rates": shaped}
    study["kinds"] = dict.fromkeys(shaped, "ess")
    keys = {"labels": {"ess": "ESS"} if swept else {}, "lines": {"mb": "dotted"}}
    theme = figure_of(keys, table, **study).theme
    drawn = lines(plots.fibre_optima(table, Figure().subplots(), theme=theme))
    assert list(drawn) == ["ESS, rate 1.5", "ESS, rate 2", "Ideal source"]
    assert list(drawn["ESS, rate 1.5"].get_ydata()) == [8009.5, 8017.5, 8033.5]
    assert {drawn[f"ESS, rate {rate}"].get_color() for rate in (1.5, 2)} == {"#112233"}
    assert [line.get_linestyle() for line in drawn.values()] == ["-", "--", "--"]
    assert drawn["Ideal source"].get_color() == theme.colour("mb") != "black"


def test_a_fibre_figure_finds_the_rows_that_its_stage_names(tmp_path):
    (path := tmp_path / "s.yaml").write_text(
        "codes: {mb: {kind: ideal, p: 4, rate: 1.5}}\ndemappers: symbol\nmi: null\nbmd: null\n"
        "bler: null\nfibre: {links: {a: {span_km: [80]}}, joint: false, phase_recovery: false}"
    )
    content = ResolvedStudy(loading.load(path), path).stages["fibre"].figures["extra_fibre"].content
    shown = plots.StudyFigure("f", plots.Theme(), asdict(content), stage="fibre")
    table = pd.concat([optima(), optima().assign(dsp="other")])
    assert shown.select(table)[["gain", "dsp"]].to_numpy().tolist() == [[8001, "none"]]


def test_an_error_from_few_bursts_has_student_s_interval():
    axes = plots.sweep(optima().query("span_km == 80"), Figure().subplots(), x="n", y="snr_db")
    # Student's t at 97.5% is 3.182 for the 3 degrees of freedom of 4 bursts.
    assert np.ptp(axes.collections[0].get_segments()[0][:, 1]) == pytest.approx(0.6364, abs=2e-4)


def test_the_block_length_figure_takes_the_study_s_words(run_notebook):
    path = ROOT / "config/paper.yaml"
    settings = ["codes.sphere={kind: ess, label: ESS, colour: red}", "style.lines.ess=dotted"]
    settings += ["block_length.figure.only_panel=2", "mi=null", "bmd=null", "bler=null"]
    looks = ResolvedStudy(loading.load(path, settings), path).looks(["extra_block_length"])
    text = (ROOT / "notebooks/block_length.ipynb").read_text(encoding="utf-8")
    (axes,) = run_notebook(text, ROOT / "reference/paper/data", looks)["extra_block_length"].axes
    assert axes.get_ylabel().startswith("Gap to capacity")
    assert (lines(axes)["ESS"].get_color(), lines(axes)["ESS"].get_linestyle()) == ("#FF0000", "--")


def test_any_panel_comes_alone_at_a_column_s_width():
    shown = figure_of({"only_panel": 4}, optima())
    for rows, axes, y in plots.fibre_panels(shown, optima()):
        plots.fibre_optima(rows, axes, y=y, theme=shown.theme)
    (axes,) = shown.finish().axes
    assert shown.figure.get_figwidth() == 3.5 and "90 km" in axes.get_title()
    assert axes.get_xlabel() and axes.get_ylabel() == "BMD rate (bit/4D-symbol)"
    assert min(lines(axes)["ess, rate 2"].get_ydata()) == 9010
