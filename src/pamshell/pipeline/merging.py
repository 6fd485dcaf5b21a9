"""The job that merges a stage's parts into its artifact and the CSV twins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

from pamshell.montecarlo import artifacts, tables
from pamshell.pipeline import results
from pamshell.pipeline.job import Work
from pamshell.pipeline.place import Place
from pamshell.pipeline.progress import Progress
from pamshell.study.model import STAGES
from pamshell.study.stages.base import Stage


def file_names(stage: Stage) -> list[str]:
    return [f"{stage.name}.h5", *(f"{tables.twin(stage.name, name)}.csv" for name in stage.tables)]


@dataclass(frozen=True, kw_only=True)
class Merge(Work):
    verb = "merge"
    stage: str
    parts: Sequence[str]
    order: Sequence[tuple[str, ...]]  # the names of the curves
    figures: Mapping[str, Any]  # what each holds; the notebook finds it in the artifact

    def run(self, place: Place, outputs: Sequence[Path], progress: Progress) -> list[str]:
        stage, catalogue = STAGES[self.stage], place.catalogue()
        parts = [artifacts.read(path) for path in self.parts]
        by_names = {r.curve.names: r for part in parts for r in results.read(stage, part)}
        found = [by_names[names] for names in self.order]
        rows = results.point_rows(stage, found, catalogue)
        records = {"points": list(chain(*rows)), **stage.derived(found, catalogue)}
        merged = results.tabulate(stage, records)
        for path, table in zip(outputs[1:], merged.values(), strict=True):
            tables.write_csv(path, table)
        keys = {key for part in parts for key in part.data["store_keys"].astype(str).tolist()}
        results.write(
            outputs[0],
            stage,
            found,
            sorted(keys),
            artifacts.joined([part.attrs["versions"] for part in parts]),
            merged,
            first_rows=[0, *accumulate(map(len, rows[:-1]))],
            more={"figures": self.figures, "settings": place.settings},
        )
        return stage.remarks(found, merged)
