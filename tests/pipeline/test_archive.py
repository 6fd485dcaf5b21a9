import html
import json
import os
import re
import shutil
import tarfile
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from projects import TINY, Project
from ruamel.yaml import YAML

from pamshell import __version__
from pamshell.cli import main
from pamshell.montecarlo import artifacts
from pamshell.pipeline import deposit
from pamshell.pipeline.plan import Plan

NAME = """=a/$x_{ <b> "q" 'r' $(touch made) `touch made`$"""
STUDY = TINY.replace("small", json.dumps(NAME)).replace("[symbol]", "[symbol, 'mine:same']")
STUDY += f"about: {{title: {json.dumps(NAME)}, authors: ['Noether, Emmy', A Lab]}}\n"
PLUGIN = """
from pathlib import Path
import pamshell
WEIGHT = float((Path(__file__).parent / "weight.txt").read_text())
def same(code, y, sigma): return WEIGHT * pamshell.demap(code, y, sigma, "symbol")
"""


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("archived"), STUDY)
    (project.folder / "mine.py").write_text(PLUGIN)
    (project.folder / "weight.txt").write_text("1")
    for flags in (("--cores", "1"), ("--reference",)):
        project.pamshell("archive", "tiny.yaml", "--set", "bler.snr_db=[12,30]", *flags)
    return project


def test_a_name_stays_text_everywhere(archived):
    assert archived.table()[0]["code"] == f"'{NAME}"
    page = (archived.folder / "figures/tiny/report.html").read_text()
    assert "<b> " not in page and NAME in html.unescape(page)
    assert not list(archived.folder.rglob("made"))


@pytest.fixture
def unpacked(archived, tmp_path):
    with tarfile.open(archived.folder / "archives/pamshell-tiny.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Project(tmp_path / "pamshell-tiny", None)


def test_the_archive_is_about_its_study(unpacked):
    readme = (unpacked.folder / "README.md").read_text()
    page = MarkdownIt().enable("table").render(readme)
    assert html.unescape(re.match("<h1>([^<]*)</h1>", page)[1]) == NAME
    assert "Emmy Noether, A Lab" in page and "Python 3.11 to 3.13" in page
    assert "figures/tiny/extra_bler.pdf" in readme and "data/tiny/bler.csv" in readme
    for path in unpacked.folder.rglob("*.md"):
        for link in re.findall(r"\]\(([^)]*)\)", path.read_text()):
            assert (path.parent / link).exists(), (path, link)
    assert "docs/" not in (unpacked.folder / "run").read_text()
    assert [path.name for path in unpacked.folder.glob("config/*.yaml")] == ["tiny.yaml"]
    cited = YAML(typ="safe").load(unpacked.folder / "CITATION.cff")
    authors = [{"family-names": "Noether", "given-names": "Emmy"}, {"name": "A Lab"}]
    assert (cited["title"], cited["type"], cited["authors"]) == (NAME, "dataset", authors)
    assert cited["references"][0]["version"] == __version__
    assert "data/tiny/bler_summary.tex" in readme


@pytest.mark.parametrize(
    "settings, publishers",
    [([], ["3GPP"]), (["receiver={fec: wifi, code_rate: 5/6}"], ["IEEE"]), (["bler=null"], [])],
)
def test_the_citation_names_the_standards_that_the_study_uses(settings, publishers):
    root = Path(__file__).parents[2]
    plan = Plan(str(root / "config/example.yaml"), settings, root)
    cited = YAML(typ="safe").load(deposit.citation(plan))["references"]
    assert [w["authors"][0]["name"] for w in cited if w["type"] == "standard"] == publishers


def test_cores_must_be_a_count(capsys):
    assert main(["archive", "smoke", "--cores", "0"]) == 2
    assert "--cores must be" in capsys.readouterr().err


@pytest.mark.slow
def test_an_unpacked_archive_redraws_without_simulating(archived, unpacked):
    # As its ./run would, which also builds an environment: `./run test -m install` tries that.
    (line,) = re.findall(r"export (\w+)=(\S+)", (unpacked.folder / "run").read_text())
    unpacked.environment.update([line])
    unpacked.environment["PYTHONPATH"] = str(unpacked.folder / "src")
    for name in ("CITATION.cff", "config/weight.txt", "figures/tiny/notebooks/bler.ipynb"):
        assert (unpacked.folder / name).is_file()
    assert os.access(unpacked.folder / "run", os.X_OK)
    assert (unpacked.run(study="--cores=1"), unpacked.rules()) == ({}, {"draw_bler", "report"})
    picture = "figures/tiny/extra_bler.png"
    assert (unpacked.folder / picture).read_bytes() == (archived.folder / picture).read_bytes()
    unpacked.environment = archived.environment | dict([line])  # the same source, compiled
    assert "Verified." in unpacked.pamshell("verify")
    unpacked.edit("CITATION.cff", "pamshell", "another")
    assert "CITATION.cff does not match" in unpacked.pamshell("verify", "tiny", status=1)


@pytest.mark.slow
def test_archiving_without_the_settings_of_the_run_warns(archived, tmp_path):
    output = archived.copied(tmp_path / "copy").pamshell("archive", "tiny.yaml", "--reference")
    assert "were made with --set 'bler.snr_db=[12,30]'" in output.splitlines()[-1]


@pytest.fixture
def copy(archived, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(archived.folder, tmp_path / "copy"))
    monkeypatch.syspath_prepend(tmp_path / "copy")
    return tmp_path / "copy"


@pytest.mark.parametrize(
    ("table", "messages"),
    [
        ("points", ["block_errors of points is not what the shards give"]),
        ("shards", ["against a recomputation", "the reference against these results"]),
    ],
)
def test_verify_fails_on_a_changed_count_with_a_valid_checksum(copy, capsys, table, messages):
    assert main(["verify", "tiny.yaml"]) == 0
    assert re.search(
        r"(\d+) of \1 shards are in the reference, \1 identical", capsys.readouterr().out
    )
    path = copy / "data/tiny/bler.h5"
    attrs, data = artifacts.read(path)
    data[table]["block_errors"][0] -= 1
    artifacts.write(path, data, attrs["parameters"], 0, attrs["source_hash"])
    assert main(["verify", "tiny.yaml", "--shards", "99"]) == 1
    errors = capsys.readouterr().err
    assert all(message in errors for message in messages)


def test_verify_checks_the_reference_alone_and_the_csv(copy, capsys):
    shutil.rmtree(copy / "data")
    assert main(["verify", "tiny.yaml"]) == 0
    Project(copy, None).edit("reference/tiny/data/bler.csv", ",40,", ",41,")
    assert main(["verify", "tiny.yaml"]) == 1
    assert "bler.csv differs from bler.h5" in capsys.readouterr().err


def test_verify_names_the_first_files_that_differ_and_counts_the_others(copy, capsys):
    (copy / "SHA256SUMS").write_text("".join(f"{'0' * 64}  gone{i}\n" for i in range(13)))
    assert main(["verify", "tiny.yaml", "--shards", "1"]) == 1
    *named, last = capsys.readouterr().err.splitlines()
    assert named == [f"FAILED: gone{i} is missing" for i in range(10)]
    assert last == "FAILED: 3 more files differ from SHA256SUMS"
