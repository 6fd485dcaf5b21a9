"""A study as jobs: codes, trellises, simulations, a merge for each stage, notebooks, the report."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path

from pamshell import locks, sources
from pamshell.dependence import Reached, modules, modules_hash, name_of, remembered
from pamshell.errors import InputError
from pamshell.montecarlo import artifacts, sharing
from pamshell.montecarlo.tasks import digest
from pamshell.pipeline import addons, merging
from pamshell.pipeline.addons import Page, Picture
from pamshell.pipeline.drawing import Draw
from pamshell.pipeline.enumeration import BuildTrellises, Enumerate
from pamshell.pipeline.job import Job, Receipt, Work
from pamshell.pipeline.merging import Merge
from pamshell.pipeline.place import Place
from pamshell.pipeline.report import Report
from pamshell.pipeline.simulating import Scouting, Sharing, Simulation
from pamshell.study import block_length, loading, project
from pamshell.study.model import STAGES
from pamshell.study.resolving import ResolvedStudy
from pamshell.study.stages.base import Curve, Stage

# Through this table, the jobs of one stage would depend on every other stage.
_NEUTRAL = sources.NEUTRAL | {"pamshell.study.model.STAGES"}
_NOT_CALLED = ("pamshell.commands", "pamshell.paper", "pamshell.plots")  # by a plug-in


def _source(*kinds: type, addon: str | None = None) -> str:
    """A hash of all that a job's `run` can lead to, given the classes of its work and stages."""
    roots = [f"{name_of(kind)}.run" for kind in kinds]
    roots += [f"{addon}.ADDON"] if addon else []
    return remembered(" ".join(roots), lambda: Reached(roots, _NEUTRAL).digest)


def _library_hash() -> str:
    called = (name for name in modules() if not name.startswith(_NOT_CALLED))
    return remembered("library", lambda: modules_hash(called))


def _notebook_source(path: Path) -> str:
    """A hash of a notebook, of the modules that it draws with, and of what those can run."""
    text = _text_hash(path)

    def compute() -> str:
        imported = sorted(project.imported_by(path))
        reached = Reached(imported, _NEUTRAL)
        reached.add_attributes(re.findall(r"\.(\w+)", path.read_text(encoding="utf-8")))
        return digest([text, modules_hash(imported), reached.digest])

    return remembered(text, compute)


def _text_hash(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def _job_name(names: Sequence[str], taken: Collection[str]) -> str:
    """The names of a code and a receiver, in characters that are safe in a path and a shell."""
    name = ".".join(re.sub(r"[^A-Za-z0-9-]+", "_", name)[:40].strip("-") or "_" for name in names)
    if name.lower() in (other.lower() for other in taken):
        return f"{name}-{digest(names)[:6]}"
    return name


class Plan:
    def __init__(self, study: str, settings: Sequence[str], folder: Path) -> None:
        path = loading.find(study)
        self.place = Place(str(path), tuple(settings), str(folder))
        self.study = loading.load(path, settings)
        self.resolved = ResolvedStudy(self.study, path)
        self.addon = addons.load(self.study.addon)
        self.jobs: dict[tuple[str, str], Job] = {}  # by rule and name; each after those it needs
        self._plan_enumeration()
        for name in self.resolved.stages:
            self._plan_stage(STAGES[name])
        self.pages = self._pages()
        self._plan_drawing()

    def job(self, rule: str, name: str = "") -> Job:
        return self.jobs[rule, name]

    @property
    def products(self) -> list[str]:
        """The files that a user is after, without the parts that they are merged from."""
        return [path for job in self.jobs.values() if not job.name for path in job.outputs]

    def outdated(self, forced: Collection[str] = ()) -> set[Job]:
        """The jobs whose outputs, if there are any, are not of this plan.

        `forced` names rules and files to count among them.
        """
        found: set[Job] = set()
        for job in self.jobs.values():
            follows = any(earlier in found for earlier in job.after)
            if follows or job.is_among(forced) or Receipt.read(job.receipt).key != job.key:
                found.add(job)
        return found

    def begin(self, outdated: Collection[Job]) -> None:
        """Take the folder, and clear away what belongs to other plans."""
        locks.hold()
        # Another plan's receipt would vouch for files that this one replaces.
        kept = {job.receipt for job in self.jobs.values() if job not in outdated}
        for job in self.jobs.values():
            kept |= {job.order, *map(Path, job.outputs)}
        for folder in (self.place.receipts, self.place.scratch, self.place.data / "curves"):
            for path in folder.rglob("*"):
                if path.is_file() and path not in kept:
                    path.unlink(missing_ok=True)
        self.place.record()

    def _add(
        self, rule: str, name: str, work: Work, outputs: Sequence[Path], after: Sequence[Job] = ()
    ) -> Job:
        earliest = [self.jobs[key] for key in (("codes", ""), ("trellis", "")) if key in self.jobs]
        job = Job(self.place, rule, name, work, [str(path) for path in outputs], after, earliest)
        self.jobs[rule, name] = job
        return job

    def _plan_enumeration(self) -> None:
        data, addon = self.place.data, self.study.addon
        source = _source(Enumerate, BuildTrellises, addon=addon)
        codes = Enumerate(
            codes=[(name, repr(code)) for name, code in self.resolved.setup.codes.items()],
            own_files=self.resolved.setup.shaper_files_hash(),
            block_length=self.resolved.block_length,
            addon=addon,
            source=source,
        )
        self._add("codes", "", codes, [data / name for name in codes.file_names()])
        tasks = [curve.task for curve in self.resolved.curves()]
        uses = sorted({(task.identity, own) for task in tasks for own in task.trellises})
        trellises = BuildTrellises(trellises=uses, addon=addon, source=source)
        self._add("trellis", "", trellises, [data / "trellis.h5"])

    def _plan_stage(self, stage: Stage) -> None:
        resolved = self.resolved.stages[stage.name]
        groups: dict[object, list[Curve]] = defaultdict(list)
        for curve in resolved.curves:
            groups[curve.group].append(curve)
        source = _source(Simulation, Scouting, Sharing, type(stage))
        parts: list[Job] = []
        for curves in groups.values():
            name = _job_name(curves[0].job, [part.name for part in parts])
            # A plug-in may call anything. Its job checks the stored samples: see `recheck`.
            plugged = any(curve.needs.plugins for curve in curves)
            work = Simulation(
                stage=stage.name, curves=curves, source=_library_hash() if plugged else source
            )
            path = self.place.data / "curves" / stage.name / f"{name}.h5"
            shares = self._plan_sharing(f"{stage.name}.{name}", work)
            parts.append(self._add(f"simulate_{stage.name}", name, work, [path], shares))
        merge = Merge(
            stage=stage.name,
            parts=[part.outputs[0] for part in parts],
            order=list(resolved.by_names),
            figures={name: asdict(shown.content) for name, shown in resolved.figures.items()},
            source=_source(Merge, type(stage)),
        )
        outputs = [self.place.data / name for name in merging.file_names(stage)]
        self._add(stage.name, "", merge, outputs, parts)

    def _plan_sharing(self, name: str, work: Simulation) -> list[Job]:
        """Rounds in which a scout estimates the frames still needed, and jobs share them."""
        parts = max(curve.jobs for curve in work.curves)
        rounds = sharing.rounds(max(curve.shared_frames for curve in work.curves))
        folder, shares = self.place.data / "curves" / "shared", list[Job]()
        for turn in range(1, rounds + 1) if parts > 1 else ():
            scouted = folder / f"{name}.round{turn}.json"
            scouting = Scouting(stage=work.stage, curves=work.curves, source=work.source)
            scout = self._add("scout", scouted.stem, scouting, [scouted], shares)
            shares = []
            for part in range(parts):
                sharing_work = Sharing(
                    stage=work.stage,
                    curves=work.curves,
                    scouted=str(scouted),
                    part=part,
                    parts=parts,
                    source=work.source,
                )
                done = folder / f"{scouted.stem}.part{part + 1}.txt"
                shares.append(self._add("share", done.stem, sharing_work, [done], [scout]))
        return shares

    def _pages(self) -> list[Page]:
        pages = []
        for stage, resolved in self.resolved.stages.items():
            pictures = [Picture(name, s.keys.caption) for name, s in resolved.figures.items()]
            pages.append(Page(stage, ["codes", stage], pictures))
        pages += self.addon.pages
        if self.resolved.block_length:
            picture = Picture(block_length.FIGURE, block_length.CAPTION)
            pages.append(Page("block_length", ["codes"], [picture]))
        names = [picture.name.lower() for page in pages for picture in page.pictures]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{self.place.study}: two figures are named {twice[0]}")
        return pages

    def _plan_drawing(self) -> None:
        figures = self.place.figures
        for page in self.pages:
            path = project.notebook(self.place.project, page.notebook)
            source = digest([_notebook_source(path), _source(Draw), version("matplotlib")])
            names = [picture.name for picture in page.pictures]
            svg = [name for name in names if self.resolved.figure_keys(name).svg]
            outputs = [figures / f"{name}.{suffix}" for name in names for suffix in ("pdf", "png")]
            outputs += [figures / f"{name}.svg" for name in svg]
            outputs.append(figures / "notebooks" / path.name)
            looks = self.resolved.looks(names)
            draw = Draw(notebook=page.notebook, looks=looks, svg=svg, source=source)
            self._add(f"draw_{page.notebook}", "", draw, outputs, [self.job(r) for r in page.reads])
        pictures = [picture for page in self.pages for picture in page.pictures]
        templates = _text_hash(*sorted(sources.PACKAGE.glob("p*/*.html")))
        kinds = [type(STAGES[name]) for name in self.resolved.stages]
        report = Report(
            title=self.study.about.heading(self.place.name),
            byline=self.study.about.byline,
            abstract=self.study.about.abstract,
            looks=self.resolved.looks([]),
            style=self.study.style.model_dump_json(include={"labels", "maths"}),
            stages=list(self.resolved.stages),
            pictures=sorted(pictures, key=lambda p: (p.name.startswith("extra"), p.name)),
            svg=[p.name for p in pictures if self.resolved.figure_keys(p.name).svg],
            notes=self.resolved.setup.notes,
            addon=self.study.addon,
            source=digest([templates, _source(Report, *kinds, addon=self.study.addon)]),
        )
        outputs = [figures / "report.html"]
        outputs += [self.place.data / f"{name}.csv" for name in self.addon.findings]
        self._add("report", "", report, outputs, [j for j in self.jobs.values() if not j.name])


@cache
def checked_plan(study: str, settings: tuple[str, ...], folder: Path) -> Plan:
    """The plan, once no file of it is damaged or newer: Snakemake would use or replace that."""
    plan = Plan(study, settings, folder)
    for path in map(Path, plan.products):
        if path.suffix == ".h5" and path.exists():
            artifacts.check(path)
    return plan
