"""Installs into new environments. It needs the package index: ./run test -m install"""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[2]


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
    clean = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}

    def pamshell(*arguments, folder=home):
        subprocess.run([home / "env/bin/pamshell", *arguments], cwd=folder, env=clean, check=True)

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
