"""What leaves the working folder: the archive to deposit, and the published reference."""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from ruamel.yaml import YAML

from pamshell import files, sources
from pamshell.errors import InputError, PamshellError
from pamshell.locks import OWNER
from pamshell.montecarlo import artifacts
from pamshell.montecarlo.store import STORE
from pamshell.pipeline import checksums, deposit, latex, recheck
from pamshell.pipeline.plan import Plan
from pamshell.pipeline.simulating import Simulation
from pamshell.study import project

Contents = dict[str, Path | bytes]  # by the name in the archive
REFERENCE = Path("reference")


def _study_text(plan: Plan) -> bytes:
    """The study with what it extends and all settings folded in."""
    writer, text = YAML(), io.BytesIO()
    writer.dump(plan.study.model_dump(mode="json", exclude_unset=True), text)
    return text.getvalue()


def _source(plan: Plan) -> Contents:
    contents: Contents = {}
    for base, entries in (
        (project.root(), project.BOOTSTRAP + project.METADATA + project.EDITABLE),
        (Path(plan.place.project), ("config", "notebooks")),
    ):
        contents |= {path.as_posix(): base / path for path in project.files(base, entries)}
    base = project.snakefile(Path(plan.place.project), plan.resolved.stages).parent
    if base != project.root():  # the folder's own rules, and none of the package's among them
        contents = {name: c for name, c in contents.items() if "workflow/rules/" not in name}
        contents |= {path.as_posix(): base / path for path in project.files(base, project.EDITABLE)}
    for path in project.files(sources.PACKAGE, (".",)):
        if path.parts[0] != "project":
            contents[f"src/pamshell/{path.as_posix()}"] = sources.PACKAGE / path
    others = [name for name in contents if re.fullmatch(r"config/[^/]*\.ya?ml", name)]
    return {name: content for name, content in contents.items() if name not in others}


def _own_files(plan: Plan) -> Iterator[tuple[str, Path]]:
    setup = plan.resolved.setup
    needs = {curve.needs for curve in plan.resolved.curves()} | set(map(setup.needs, setup.codes))
    for need in needs:
        for name, path in need.files(setup.beside).items():
            if name.is_absolute() or ".." in name.parts:
                raise InputError(
                    f"{name} lies outside the study's folder, so the archive cannot hold it; "
                    "move or link it there, and name it by its path from that folder"
                )
            yield f"config/{name.as_posix()}", path
            if name.suffix != ".py" and name.exists() and name.samefile(path):
                yield name.as_posix(), path  # a plug-in may open it from the current folder


def _results(plan: Plan) -> Iterator[Path]:
    for job in plan.jobs.values():
        yield from map(Path, job.outputs)
        # Without the receipts of the drawing jobs, the first run in the unpacked folder redraws.
        if not job.rule.startswith(("draw_", "report")):
            yield job.receipt
    yield from latex.written(plan.place.data, plan.resolved.stages)
    for stage in plan.resolved.stages:
        for key in artifacts.read(plan.job(stage).outputs[0], "store_keys").data.astype(str):
            if not (shards := sorted((STORE / stage / key).glob("*.h5"))):
                raise InputError(
                    f"{STORE / stage / key} is gone; run the study with --forcerun {stage} "
                    "to compute it again"
                )
            for path in shards:
                artifacts.check(path)
                yield path


def _contents(plan: Plan) -> Contents:
    name, figures = plan.place.name, plan.place.figures.as_posix()
    contents = _source(plan)
    for entry, path in _own_files(plan):
        if entry.startswith("config/") or entry not in contents:
            contents[entry] = path
    contents[f"config/{name}.yaml"] = _study_text(plan)
    contents |= {
        "README.md": deposit.readme(plan),
        "CITATION.cff": deposit.citation(plan),
        "run": deposit.run_script(plan),
        "workflow/bootstrap.py": deposit.without_manual("workflow/bootstrap.py"),
        **{entry: deposit.folder_note(plan, entry) for entry in project.UNFILLED},
    }
    contents |= {path.as_posix(): path for path in _results(plan)}
    # A redraw replaces the figures and notebooks, so they have a list of their own.
    drawn = {entry: contents[entry] for entry in contents if entry.startswith(f"{figures}/")}
    fixed = {entry: content for entry, content in contents.items() if entry not in drawn}
    contents[checksums.NAME] = checksums.listing(fixed)
    inside = {entry.removeprefix(f"{figures}/"): content for entry, content in drawn.items()}
    contents[f"{figures}/{checksums.NAME}"] = checksums.listing(inside)
    return contents


def _pack(contents: Contents, folder: str, path: Path) -> None:
    with tarfile.open(path, "w:gz") as archive:
        now = int(time.time())
        for name, content in sorted(contents.items()):
            data = content.read_bytes() if isinstance(content, Path) else content
            entry = tarfile.TarInfo(f"{folder}/{name}")
            entry.size, entry.mtime, entry.mode = len(data), now, 0o755 if name == "run" else 0o644
            archive.addfile(entry, io.BytesIO(data))


def _try_out(plan: Plan, packed: Path, folder: str, cores: str) -> None:
    """Unpack it elsewhere, and run it on its own source: it must redraw and simulate nothing.

    The jobs of plug-ins run too, since only a call shows that they find all their files.
    """
    forced = [
        job.outputs[0]
        for job in plan.jobs.values()
        if isinstance(job.work, Simulation)
        and any(curve.needs.plugins for curve in job.work.curves)
    ]
    with tempfile.TemporaryDirectory() as temporary:
        with tarfile.open(packed) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(temporary)
        home = Path(temporary) / folder
        environment = {**os.environ, "PYTHONPATH": str(home / "src"), recheck.STRICT: "1"}
        environment.setdefault("NUMBA_CACHE_DIR", str(sources.PACKAGE / "__pycache__"))
        environment.pop(OWNER, None)
        command = [sys.executable, "-P", "-m", "pamshell", "run", f"config/{plan.place.name}.yaml"]
        command += [f"--cores={cores}"]
        command += ["--forcerun", *forced] if forced else []
        stored = set((home / STORE).rglob("*.h5"))
        done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise PamshellError(
                "the archive does not run where it is unpacked, so it was not written. If a "
                f"plug-in reads data files, list them under `files` in the study.\n{done.stderr}"
            )
        if set((home / STORE).rglob("*.h5")) != stored:
            raise PamshellError(
                f"the archive simulates where it is unpacked, so it was not written.\n{done.stdout}"
            )


def write_archive(plan: Plan, cores: str = "all") -> Path:
    folder = f"pamshell-{plan.place.name}"
    path, contents = Path("archives") / f"{folder}.tar.gz", _contents(plan)
    with files.replacing(path) as temporary:
        _pack(contents, folder, temporary)
        _try_out(plan, temporary, folder, cores)
    return path


def write_reference(plan: Plan) -> Path:
    """Copy the merged results and the PNG figures to `reference/<study>/`."""
    folder = REFERENCE / plan.place.name
    kept = [Path(path) for path in plan.products if path.endswith((".h5", ".csv", ".png"))]
    contents = {f"{path.parts[0]}/{path.name}": path for path in kept}
    for part in ("data", "figures"):
        shutil.rmtree(folder / part, ignore_errors=True)
    for name, path in contents.items():
        files.write(folder / name, path.read_bytes())
    files.write(folder / checksums.NAME, checksums.listing(contents))
    return folder
