"""Today's code still gives the published results: a few cheap shards of each are recomputed."""

import random
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

from pamshell.montecarlo import agreement, artifacts
from pamshell.montecarlo.agreement import Pair
from pamshell.pipeline import results
from pamshell.study.catalogue import Catalogue
from pamshell.study.model import STAGES

ROOT = Path(__file__).parents[2]
FILES = [path for path in sorted(ROOT.glob("reference/*/data/*.h5")) if path.stem in STAGES]
SECONDS = 8 / max(len(FILES), 1)  # of each file, by the stage's own guess at a sample's cost
CURVES, SHARDS = 2, 16  # building a curve's code and link costs more than its shards


def chosen_shards(stage, stored, catalogue, seed):
    """Of some of the cheaper curves, the shards that show most for their cost."""
    rng, by_curve = random.Random(seed), defaultdict(list)
    found = results.read(stage, stored)
    for result in rng.sample(found, min(len(found), 3 * CURVES)):
        cost = stage.effort(result.curve, catalogue).seconds_a_sample
        for point in result.points:
            for shard in point.shards:
                seconds = cost * (shard.stop - shard.start)
                worth = agreement.telling(shard.tally) / seconds
                by_curve[result.curve.task].append((worth, seconds, point.x, shard))
    for shards in by_curve.values():
        shards.sort(key=lambda entry: -entry[0])
    for task in sorted(by_curve, key=lambda task: -by_curve[task][0][0])[:CURVES]:
        spent = 0
        for _, seconds, x, shard in by_curve[task][:SHARDS]:
            if spent and spent + seconds > SECONDS / CURVES:
                break
            spent += seconds
            yield task, x, shard


def difference(path, moved=lambda x: x):
    """How a recomputation differs from a stored file. `moved` gives the place of each point."""
    stage, stored = STAGES[path.stem], artifacts.read(path)
    catalogue = Catalogue(path.parent, ROOT / "config")
    simulator = cache(lambda task: stage.simulator(task, catalogue))
    pairs = [
        Pair(shard.tally, simulator(task)(moved(x), shard.start, shard.stop))
        for task, x, shard in chosen_shards(stage, stored, catalogue, path.parts[-3])
    ]
    assert pairs
    same = artifacts.same_arithmetic(stored.attrs["versions"], artifacts.versions())
    if same and stored.attrs["source_hash"] == stage.source:
        return next((pair for pair in pairs if not agreement.identical(pair)), None)
    return agreement.disagreement(pairs)


def test_every_published_study_has_results():
    assert FILES and {path.parents[1] for path in FILES} == set(ROOT.glob("reference/*/"))


def case(path):
    """A search has the stages and kinds of code of the study that it serves, so it can wait."""
    study = path.parts[-3]
    marks = [pytest.mark.slow] if study.endswith("-search") else []
    return pytest.param(path, id=f"{study}-{path.stem}", marks=marks)


@pytest.mark.parametrize("path", [case(path) for path in FILES])
def test_todays_code_gives_the_published_shards(path):
    assert difference(path) is None


@pytest.mark.parametrize(
    "stage",
    [
        *sorted({path.stem for path in FILES} - {"reach"}),
        pytest.param("reach", marks=pytest.mark.slow),
    ],
)
def test_that_comparison_notices_other_samples(stage):
    path = next(path for path in FILES if path.stem == stage)
    # A tenth more of a long link costs about 0.4 dB. So few propagations show nothing much finer.
    moved = (lambda km: 1.1 * km) if "km" in STAGES[stage].axis else (lambda db: db + 0.2)
    assert difference(path, moved) is not None
