"""What a rerun computes, judged by what appears in the store."""

import re
import shutil

import pytest
from projects import DATA_ONLY, TINY, Project

from pamshell import locks
from pamshell.cli import main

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
    for name in ("data", "figures"):
        assert "first run fills" in (project.folder / name / "README.md").read_text()
    project.forks = False
    (project.folder / "signal.py").write_text("raise SystemExit('a user file hid a library')")
    assert project.run() == {("bler", "symbol", 12.0): 40, ("mi", None, 10.0): 20}
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copied(tmp_path / "moved")


def test_copying_touching_documenting_and_rewording_a_hint_run_nothing(project):
    project.use_own_source()
    project.edit("src/pamshell/fec/ldpc/min_sum.py", "Layered min-sum in", "Layered min-sum, in")
    project.edit("src/pamshell/link/hints.py", "leave out {", "do without {")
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
    assert "bler: 2 of 2 curves, for new points" in project.output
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
    assert "mi: 1 of 1 curve, for a larger budget" in project.output
    fresh = Project(tmp_path / "fresh", WITH_MI)
    fresh.run(*more[:4], "--cores", "1", "--until", "bler", "mi")
    for name in ("data/tiny/bler.csv", "data/tiny/mi.csv"):
        assert fresh.table(name) == project.table(name)
    assert project.run(*DATA_ONLY) == {}  # and back again
    assert project.table()[0]["frames"] == "40"
    assert "were made with --set bler.max_frames=100 --set mi.samples=300" in project.output


@pytest.mark.slow
def test_looks_only_redraw(project):
    project.edit("notebooks/mi.ipynb", "# Mutual information", "# Rates")
    assert (project.run(), project.rules()) == ({}, {"draw_mi", "report"})
    drawing = "draw_bler", "draw_mi", "report"
    project.edit("tiny.yaml", "1]}", "1], label: Little}")
    assert re.sub(" +", " ", project.pamshell("run", "tiny.yaml", "-n")).splitlines() == [
        "tiny: 3 jobs to run",
        " draw_mi 1 job: a changed study",
        " draw_bler 1 job: a changed study",
        " report 1 job: a changed study",  # its LaTeX tables have the label
        "tiny: nothing to simulate; the store has every sample.",
    ]
    assert "nothing to do" in project.pamshell("run", "tiny.yaml", "-n", "bler")
    project.edit("tiny.yaml", ", label: Little", "")
    project.use_own_source()
    project.edit("src/pamshell/plots/style.py", '"font.size": 8.5', '"font.size": 9')
    assert (project.run(), project.rules()) == ({}, set(drawing))


def test_a_changed_decoder_reruns_error_rates_only(project):
    before = project.table()
    project.use_own_source()
    project.edit("src/pamshell/fec/ldpc/schedule.py", "return False", "return True")
    assert project.run(*DATA_ONLY) == {("bler", "symbol", 12.0): 40}
    assert project.rules() == {"simulate_bler", "bler"}
    assert "bler: 1 of 1 curve, for changed source" in project.output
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
    assert "bler: 1 of 2 curves, for a changed plug-in" in project.output


@pytest.mark.slow
def test_a_file_as_the_target_builds_what_it_needs_and_is_never_stale(project):
    figure = project.folder / "figures/tiny/extra_bler.pdf"
    before = figure.read_bytes()
    assert "Nothing to be done" in project.snakemake("figures/tiny/extra_bler.pdf")
    project.edit("tiny.yaml", "snr_db: [12]", "snr_db: [12, 14]")
    project.edit("tiny.yaml", "snr_db: [10]", "snr_db: [10, 11]")
    output = project.snakemake("--no-hooks", "figures/tiny/extra_bler.pdf")
    assert set(re.findall(r"Rule: (\w+)", output)) == {"simulate_bler", "bler", "draw_bler"}
    assert figure.read_bytes() != before
    assert project.run("mi") == {("mi", None, 11.0): 20}
    assert project.rules() == {"simulate_mi", "mi"}


def test_a_job_that_is_due_runs_although_those_between_it_and_a_new_trellis_do_not(project):
    project.edit("tiny.yaml", "[symbol]", "[bcjr]")
    project.edit("tiny.yaml", "1]}", "1], label: Little}")
    assert project.run("draw_mi") == {}
    assert project.rules() == {"trellis", "draw_mi"}


@pytest.mark.slow
def test_forcing_a_stage_merges_and_redraws_but_the_store_stays(project):
    assert project.run("--forcerun", "bler") == {}
    assert project.rules() == {"simulate_bler", "bler", "draw_bler", "report"}
    planned = project.pamshell("run", "tiny.yaml", "--forceall", "-n")
    assert planned.count("data/_store stay") == 1 and planned.count("1 job: forced") == 9
    shards = project.shard_files()
    assert "data/_store stay" in project.pamshell("run", "tiny.yaml", "--delete-all-output")
    assert not (project.folder / "data/tiny/bler.h5").exists()
    assert project.shard_files() == shards


def test_jobs_are_named_by_code_and_receiver_whatever_profile_lies_here(tmp_path):
    project = Project(tmp_path)
    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("executor: none-such\n")
    planned = project.pamshell("run", "-np", "tiny.yaml", "--set-resources", "bler:runtime=77")
    simulating = planned.split("rule simulate_bler:")[1].split("Shell command")[0]
    assert "runtime=77" in simulating  # under the rule's name of release 1.0
    assert "name=small.default" in planned and "logs/tiny/bler/small.default.log" in planned
    assert "name: small.default" in project.pamshell("run", "--dag", "dot", "tiny.yaml")


def test_the_store_is_listed_recomputed_and_pruned(project, monkeypatch, capsys):
    wanted, shards = project.table(), project.shard_files()
    project.pamshell("store", "recompute", "tiny.yaml", "--stage", "bler", "--code", "small")
    assert project.table() == wanted
    assert {path.parts[-3] for path, _ in shards - project.shard_files()} == {"bler"}
    monkeypatch.chdir(project.folder)
    monkeypatch.setattr(locks, "hold", lambda: None)  # this process would keep the folder

    def store(*arguments):
        assert main(["store", *arguments]) == 0
        return capsys.readouterr().out

    assert re.search(r"bler +small, symbol, default +0 +1 +40 +tiny", store())
    assert "No study uses 1 point" in store("prune") and len(project.shard_files()) == 3
    assert "Deleted 1 point" in store("prune", "--yes") and len(project.shard_files()) == 2
    shutil.rmtree("data/tiny")
    assert "Deleted 2 points" in store("prune", "--yes")
