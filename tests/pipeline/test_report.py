"""The jobs that draw and report, on published data."""

import html
import shutil
from dataclasses import fields
from pathlib import Path

from pamshell.channels.fibre.parameters import FibreParameters
from pamshell.pipeline import methods
from pamshell.pipeline.drawing import SVG_VARIABLE
from pamshell.pipeline.plan import Plan

ROOT = Path(__file__).parents[2]


def test_a_notebook_writes_svg_and_warns_and_the_report_opens_with_findings(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "reference/pam16/data", tmp_path / "data/pam16")
    monkeypatch.chdir(tmp_path)
    for name in ("IPYTHONDIR", SVG_VARIABLE):  # the job sets them, and this restores them
        monkeypatch.setenv(name, "")
    keys = "style={svg: true, labels: {sphere: 球}}", "bler.figures.extra_bler.caption=<i>"
    plan = Plan(str(ROOT / "config/pam16.yaml"), ["mi=null", "bmd=null", *keys], ROOT)

    def run(rule):
        job = plan.job(rule)
        return job.work.run(plan.place, [Path(path) for path in job.outputs], None)

    notes = run("draw_bler")
    assert len(notes) == 2 and all("extra_bler: the fonts have no '球'" in note for note in notes)
    assert "<svg" in Path("figures/pam16/extra_bler.svg").read_text(encoding="utf-8")
    run("report")
    page = Path("figures/pam16/report.html").read_text(encoding="utf-8")
    assert page.index("“sphere, bcjr” is") < page.index("<img ") < page.index("<table")
    assert 'href="extra_bler.svg"' in page and "&lt;i&gt;" in page and "<i>" not in page
    for identity in (repr(code) for code in plan.resolved.setup.codes.values()):
        assert identity in html.unescape(page)
    assert "16-PAM" in page and "decoder: " in page.split('id="methods"')[1]
    table = Path("data/pam16/bler_summary.tex").read_text(encoding="utf-8")
    assert "球 & BCJR & 16-PAM, shortened, sum-product &" in table and "Complete & " in table


def test_the_methods_state_each_fibre_and_receiver_once_and_by_name():
    plan = Plan("smoke", ["fibre.links.longer={span_km: 123.5}"], ROOT)
    stated = {
        stage: methods.settings(found.curves, plan.place.catalogue())
        for stage, found in plan.resolved.stages.items()
    }
    fibres = {s.curves: s.value for s in stated["fibre"] if "span_km" in s.value}
    assert fibres.keys() == {"span", "longer"} and "span_km: 123.5" in fibres["longer"]
    defaults = FibreParameters()
    names = [field.name for field in fields(defaults) if getattr(defaults, field.name) is not None]
    assert all(f"{name}: " in fibres["span"] for name in names)
    receivers = {s.curves: s.value for s in stated["bler"] if s.name == "receiver"}
    assert "decoder: sum-product" in receivers["shortened-sum-product"]
    # The paper's frame, as in the example of `Frame`.
    frames = [s.value for s in stated["bler"] if s.name == "frame"]
    assert any("in 67 words; 2412 parity bits; code rate 0.7600" in frame for frame in frames)
    assert any("span_km" in setting.value for setting in stated["reach"])
    assert not any(setting.value == "awgn" for setting in stated["reach"])


def test_the_methods_state_the_blocks_of_each_dsp_chain():
    chains = "fibre.dsp={sparse: [{pilots: {every: 48}}], dense: [{pilots: {every: 12}}]}"
    plan = Plan("smoke", [chains, "bler=null", "reach=null"], ROOT)
    stated = methods.settings(plan.resolved.stages["fibre"].curves, plan.place.catalogue())
    blocks = {setting.curves: setting.value for setting in stated if setting.name == "dsp"}
    assert "every: 48" in blocks["sparse"] and "every: 12" in blocks["dense"]
