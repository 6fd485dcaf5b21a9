"""Checking stored results: their checksums, their arithmetic, a recomputation, the reference."""

import csv
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np

from pamshell.errors import ArtifactError, InputError
from pamshell.montecarlo import agreement, artifacts, tables
from pamshell.montecarlo.agreement import Pair
from pamshell.montecarlo.artifacts import Artifact
from pamshell.montecarlo.tasks import Shard, Simulate, Task
from pamshell.pipeline import checksums, results
from pamshell.pipeline.archive import REFERENCE
from pamshell.plugins import search_also
from pamshell.study import loading
from pamshell.study.catalogue import Catalogue
from pamshell.study.model import STAGES
from pamshell.study.stages.base import Curve, Result, Stage

Say = Callable[[str], None]
_LISTED_FILES = 10


@dataclass(frozen=True)
class _Placed:
    curve: Curve
    x: float
    shard: Shard

    def paired(self, stored: object, fresh: object) -> tuple["_Placed", Pair]:
        return self, Pair(stored, fresh, ", ".join(self.curve.names))


def _every_shard(found: Sequence[Result]) -> list[_Placed]:
    return [_Placed(r.curve, p.x, shard) for r in found for p in r.points for shard in p.shards]


def _differing_columns(stored: tables.Table, wanted: tables.Table) -> Iterator[str]:
    for name, column in stored.items():
        if len(column) != len(wanted[name]):
            yield name
        elif column.dtype.kind in "biuf":
            if not np.allclose(column, wanted[name], rtol=1e-7, atol=1e-10, equal_nan=True):
                yield name
        elif column.tolist() != wanted[name].tolist():
            yield name


def _consistency(stage: Stage, path: Path, stored: Artifact, catalogue: Catalogue) -> Iterator[str]:
    """The tables are what the shards give, and their CSV twins say the same."""
    found = results.read(stage, stored)
    records = {"points": list(chain(*results.point_rows(stage, found, catalogue)))}
    if stored.attrs["format_version"] > 1:  # whose thresholds left the interpolation out
        records |= stage.derived(found, catalogue)
    for name in stage.tables:
        if name in records:
            wanted = results.tabulate(stage, records)[name]
            for column in _differing_columns(stored.data[name], wanted):
                yield f"{path}: the column {column} of {name} is not what the shards give"
        twin = path.with_name(f"{tables.twin(stage.name, name)}.csv")
        if not twin.exists():
            yield f"{twin} is missing"
            continue
        with twin.open(newline="", encoding="utf-8", errors="replace") as file:
            if list(csv.reader(file))[1:] != list(tables.csv_rows(stored.data.get(name, {}))):
                yield f"{twin} differs from {path.name}"


def _telling_sample(every: Sequence[_Placed], count: int) -> list[_Placed]:
    """Shards drawn by their weights, without repeats. Those that would show no fault come last."""
    rng = random.Random()

    def wait(placed: _Placed) -> float:
        return rng.expovariate(agreement.telling(placed.shard.tally) + 1e-12)

    return sorted(every, key=wait)[:count]


def _judged(pairs: Sequence[tuple[_Placed, Pair]], exactly: bool) -> Iterator[str]:
    if exactly:
        for placed, pair in pairs:
            if not agreement.identical(pair):
                samples = f"samples {placed.shard.start} to {placed.shard.stop} of {pair.curve}"
                yield f"{samples} at {placed.x:g} are {pair.stored}, against {pair.fresh}"
    elif pairs and (difference := agreement.disagreement([pair for _, pair in pairs])):
        yield difference


def _recomputation(
    stage: Stage, path: Path, stored: Artifact, catalogue: Catalogue, count: int, say: Say
) -> Iterator[str]:
    @cache
    def simulator(task: Task) -> Simulate:
        return stage.simulator(task, catalogue)

    pairs = []
    for placed in _telling_sample(_every_shard(results.read(stage, stored)), count):
        start, stop, tally = placed.shard
        pairs.append(placed.paired(tally, simulator(placed.curve.task)(placed.x, start, stop)))
    if stored.attrs["source_hash"] != stage.source:
        how = "sample against sample, as the source differs"
    elif not artifacts.same_arithmetic(stored.attrs["versions"], artifacts.versions()):
        how = "sample against sample, as the processor or packages differ"
    else:
        how = "exactly"
    say(f"{path}: checked its tables, and compared {len(pairs)} recomputed shards {how}")
    for problem in _judged(pairs, how == "exactly"):
        yield f"{path}, against a recomputation: {problem}"


def _by_samples(stage: Stage, stored: Artifact) -> dict[object, _Placed]:
    """Shards by what they measure. The source may differ: it is under test."""
    found: dict[object, _Placed] = {}
    for placed in _every_shard(results.read(stage, stored)):
        task = replace(placed.curve.task, source="")
        found[task, placed.x, placed.shard.start, placed.shard.stop] = placed
    return found


def _comparison(stage: Stage, ours: Artifact, theirs: Artifact, say: Say) -> Iterator[str]:
    mine, published = _by_samples(stage, ours), _by_samples(stage, theirs)
    pairs = [
        placed.paired(published[key].shard.tally, placed.shard.tally)
        for key, placed in mine.items()
        if key in published
    ]
    identical = sum(agreement.identical(pair) for _, pair in pairs)
    shared = f"{len(pairs)} of {len(mine)} shards are in the reference"
    say(f"{stage.name}: {shared}, {identical} identical")
    same_source = ours.attrs["source_hash"] == theirs.attrs["source_hash"]
    exactly = same_source and artifacts.same_arithmetic(
        ours.attrs["versions"], theirs.attrs["versions"]
    )
    for problem in _judged(pairs, exactly):
        yield f"{stage.name}, the reference against these results: {problem}"


def verify(study: Path, count: int, say: Say) -> list[str]:
    """All that is wrong with a study's results, or with its reference if it has no others."""
    search_also(study.parent)
    name = loading.folder_name(study)
    working, reference = Path("data") / name, REFERENCE / name
    folder = working if (working / "codes.h5").exists() else reference / "data"
    if not (folder / "codes.h5").exists():
        raise InputError(f"there are no results in {working}; run the study first")
    problems, catalogue = [], Catalogue(folder, study.parent)
    for listed in (Path(), Path("figures") / name, reference):
        if (listed / checksums.NAME).exists():
            total, wrong = checksums.check(listed)
            say(f"{listed / checksums.NAME}: {total - len(wrong)} of {total} files match")
            problems += wrong[:_LISTED_FILES]
            if more := len(wrong[_LISTED_FILES:]):
                problems.append(f"{more} more files differ from {listed / checksums.NAME}")
    for path in sorted(folder.glob("*.h5")):
        try:
            stored = artifacts.read(path)
            if not (stage := STAGES.get(path.stem)):
                continue
            problems += _consistency(stage, path, stored, catalogue)
            problems += _recomputation(stage, path, stored, catalogue, count, say)
            if folder == working and (published := reference / "data" / path.name).exists():
                problems += _comparison(stage, stored, artifacts.read(published), say)
        except ArtifactError as error:
            problems.append(str(error))
    return list(dict.fromkeys(problems))
