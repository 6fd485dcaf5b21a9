"""The files of a project: the workflow, studies and notebooks that the package carries."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from pamshell.errors import InputError
from pamshell.sources import PACKAGE

EDITABLE = ("Snakefile", "workflow/rules", "workflow/slurm", "profiles", "config", "notebooks")
# What else it takes to rebuild the environment, and so to rerun an archive.
BOOTSTRAP = ("run", "workflow/bootstrap.py", "requirements.lock", "environment.yml")
METADATA = ("pyproject.toml", "README.md", "LICENSE", "CITATION.cff")


def root() -> Path:
    """The checkout if this runs from one; otherwise the copy that a wheel carries."""
    return PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parent.parent


def current() -> Path:
    """The folder whose Snakefile is used: this one if it is a project."""
    return (
        Path()
        if Path("Snakefile").is_file() and Path("workflow/rules/bler.smk").is_file()
        else root()
    )


def files(base: Path, entries: tuple[str, ...]) -> Iterator[Path]:
    """The files under these entries, relative to `base`, without caches or hidden files."""
    for entry in entries:
        for path in [base / entry, *sorted((base / entry).rglob("*"))]:
            relative = path.relative_to(base)
            if path.is_file() and not any(
                part.startswith((".", "__pycache__")) for part in relative.parts
            ):
                yield relative


def lay_out(folder: Path) -> int:
    """Copy the editable files into a folder, and say how many. Nothing is overwritten."""
    wanted = list(files(root(), EDITABLE))
    if taken := [str(folder / path) for path in wanted if (folder / path).exists()]:
        raise InputError(f"{taken[0]} exists already; choose a folder without a project in it")
    for path in wanted:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(root() / path, folder / path)
    return len(wanted)
