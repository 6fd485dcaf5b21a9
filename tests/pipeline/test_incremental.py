"""What a rerun computes, judged by what appears in the store."""

import shutil

import pytest
from projects import DATA_ONLY, TINY, Project

from pamshell import sources

WITH_MI = TINY.replace("mi: null", "mi: {snr_db: [10], samples: 20}")
PLUGIN = """
import pamshell
from scaling import FACTOR

def scaled(code, y, sigma):
    return FACTOR * pamshell.demap(code, y, sigma, "symbol")
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first") / "my études", WITH_MI)
    project.pamshell("init", ".")
    assert project.run() == {("bler", "symbol", 12.0): 40, ("mi", None, 10.0): 20}
    return project


@pytest.fixture
def project(finished, tmp_path):
    """A copy, with new file times and without Snakemake's own records."""
    ignore = shutil.ignore_patterns(".snakemake")
    shutil.copytree(finished.folder, tmp_path / "moved", copy_function=shutil.copy, ignore=ignore)
    return Project(tmp_path / "moved", None)


def own_source(project):
    """Make the project use a copy of the package that a test may edit."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(sources.PACKAGE, project.folder / "src/pamshell", ignore=ignore)
    project.environment["PYTHONPATH"] = str(project.folder / "src")


def test_copying_touching_and_documenting_run_nothing(project):
    own_source(project)
    project.edit("src/pamshell/ldpc/min_sum.py", "Layered min-sum in", "Layered min-sum, in")
    project.edit("tiny.yaml", "snr_db: [12]", "snr_db: [1.2e1, 12.0]")
    for path in sorted(project.folder.rglob("*"), reverse=True):
        path.touch()
    assert project.run() == {}
    assert project.rules() == set()


def test_only_what_is_added_is_simulated(project):
    project.edit("tiny.yaml", "snr_db: [12]", "snr_db: [12, 13]")
    project.edit("tiny.yaml", "[symbol]", "[symbol, bcjr]")
    new = {("bler", "symbol", 13.0): 40, ("bler", "bcjr", 12.0): 40, ("bler", "bcjr", 13.0): 40}
    assert project.run(*DATA_ONLY) == new
    (project.folder / "tiny.yaml").write_text(
        WITH_MI.replace("codes:", "codes:\n  other: {counts: [4, 4, 2, 2]}")
    )
    assert project.run(*DATA_ONLY) == {("bler", "symbol", 12.0): 40, ("mi", None, 10.0): 20}
    assert [(row["code"], row["snr_db"]) for row in project.table()] == [
        ("other", "12.0"),
        ("small", "12.0"),
    ]


def test_a_larger_budget_extends_and_equals_a_fresh_run(project, tmp_path):
    more = ("--set", "bler.max_frames=100", "--set", "mi.samples=300", *DATA_ONLY)
    assert project.run(*more) == {("bler", "symbol", 12.0): 60, ("mi", None, 10.0): 280}
    fresh = Project(tmp_path / "fresh", WITH_MI)
    fresh.run(*more, "--cores", "1")
    for name in ("data/tiny/bler.csv", "data/tiny/mi.csv"):
        assert fresh.table(name) == project.table(name)
    assert project.run(*DATA_ONLY) == {}  # and back again
    assert project.table()[0]["frames"] == "40"


def test_looks_only_redraw(project):
    project.edit("notebooks/mi.ipynb", "# Mutual information", "# Rates")
    assert (project.run(), project.rules()) == ({}, {"draw_mi", "report"})
    drawing = "draw_bler", "draw_mi", "report"
    project.edit("tiny.yaml", "1]}", "1], label: Little}")
    assert [
        rule
        for rule in (*drawing, "merge", "codes")
        if rule in project.pamshell("run", "tiny.yaml", "-n").split("Job stats")[1]
    ] == list(drawing)
    project.edit("tiny.yaml", ", label: Little", "")
    own_source(project)
    project.edit("src/pamshell/plots/style.py", '"font.size": 8.5', '"font.size": 9')
    assert (project.run(), project.rules()) == ({}, set(drawing))


def test_a_changed_decoder_reruns_error_rates_only(project):
    before = project.table()
    own_source(project)
    project.edit("src/pamshell/ldpc/schedule.py", "return False", "return True")
    assert project.run(*DATA_ONLY) == {("bler", "symbol", 12.0): 40}
    assert "mi" not in project.rules()
    assert project.table() != before


def test_studies_share_points_and_a_plugin_reruns_alone(project):
    (project.folder / "mine.py").write_text(PLUGIN)
    (project.folder / "scaling.py").write_text("FACTOR = 1")
    second = TINY.replace("small", "renamed").replace("[symbol]", "[symbol, 'mine:scaled']")
    (project.folder / "second.yaml").write_text(second)
    assert project.run(*DATA_ONLY, study="second.yaml") == {("bler", "mine:scaled", 12.0): 40}
    ours, theirs = project.table("data/second/bler.csv")
    assert float(theirs["bler"]) == pytest.approx(float(ours["bler"]), rel=0.1)
    project.edit("scaling.py", "1", "-1")
    assert project.run(*DATA_ONLY, study="second.yaml") == {("bler", "mine:scaled", 12.0): 40}
    assert float(project.table("data/second/bler.csv")[1]["bler"]) == 1
