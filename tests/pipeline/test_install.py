"""New environments, from the package index: ./run test -m install, and -m floors"""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from projects import Project

ROOT = Path(__file__).parents[2]
CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


@pytest.mark.install
@pytest.mark.parametrize(("version", "source"), [("3.11", "git"), ("3.13", "wheel")])
def test_an_installed_package_runs_a_study_anywhere(version, source, tmp_path):
    python = shutil.which(f"python{version}")
    if not python or subprocess.run([python, "-V"]).returncode:
        pytest.skip(f"python{version} is not on PATH")
    wanted = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
            cwd=ROOT,
            check=True,
        )
        (wanted,) = tmp_path.glob("*.whl")
    home = tmp_path / "my études"
    subprocess.run([python, "-m", "venv", home / "env"], check=True)
    subprocess.run(
        [home / "env/bin/python", "-m", "pip", "install", "-q", "--no-compile", wanted], check=True
    )

    def pamshell(*arguments, folder=home):
        subprocess.run([home / "env/bin/pamshell", *arguments], cwd=folder, env=CLEAN, check=True)

    pamshell("run", "smoke")
    assert (home / "figures/smoke/fig05_bler.pdf").exists()
    pamshell("init", "project")
    pamshell("archive", "example", "--set", "bler.target=0.2", folder=home / "project")
    with tarfile.open(home / "project/archives/pamshell-example.tar.gz") as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {
        "run",
        "pyproject.toml",
        "src/pamshell/cli.py",
        "figures/example/extra_bler.png",
    } <= names


@pytest.mark.install
def test_the_readme_of_an_archive_works_word_for_word(tmp_path):
    project = Project(tmp_path / "author")
    assert "names no author" in project.pamshell("archive", "tiny.yaml")
    with tarfile.open(project.folder / "archives/pamshell-tiny.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    unpacked = Project(tmp_path / "pamshell-tiny", None)
    readme = (unpacked.folder / "README.md").read_text()

    def typed(commands):
        options = {"cwd": unpacked.folder, "env": CLEAN, "capture_output": True, "text": True}
        done = subprocess.run(["sh", "-ec", commands], **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    said = typed(re.search(r"```sh\n(.*?)```", readme, re.DOTALL)[1])
    assert "Verified." in said and "tiny: nothing to simulate" in said
    assert "Verified." in typed(re.search(r"`(./run verify --shards [^`]*)`", readme)[1])
    assert unpacked.table() == project.table()
    unpacked.edit("config/tiny.yaml", "max_frames: 40", "max_frames: 80")
    assert "tiny: to simulate" in typed("./run")
    assert "Verified." in typed("rm SHA256SUMS; ./run verify")


@pytest.mark.floors
def test_the_lowest_allowed_versions_run_the_smoke_study(tmp_path):
    python = shutil.which("python3.11")  # the oldest, which those versions have wheels for
    if not python or subprocess.run([python, "-V"]).returncode:
        pytest.skip("python3.11 is not on PATH")
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lowest = []
    for wanted in map(Requirement, declared["dependencies"]):
        (floor,) = [bound.version for bound in wanted.specifier if bound.operator == ">="]
        lowest.append(f"{wanted.name}=={floor}")
    subprocess.run([python, "-m", "venv", tmp_path / "env"], check=True)
    pip = [tmp_path / "env/bin/python", "-m", "pip", "install", "-q", "--no-compile"]
    subprocess.run([*pip, *lowest, ROOT], env=CLEAN, check=True)
    # Snakemake loads the Slurm plug-in in any case; the dry run also reads the profile for it.
    slurm = ("--profile", ROOT / "workflow/slurm", "--slurm-no-account", "-n")
    slurm += ("--slurm-status-command", "squeue")
    program = tmp_path / "env/bin/pamshell"
    for command in (("run", "smoke", *slurm), ("run", "smoke"), ("verify", "smoke", "--shards=2")):
        subprocess.run([program, *command], cwd=tmp_path, env=CLEAN, check=True)
    assert (tmp_path / "figures/smoke/report.html").exists()
