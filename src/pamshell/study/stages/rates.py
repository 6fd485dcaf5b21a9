"""What the stages `mi` and `bmd` share: a fixed number of words at each of some SNRs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from pamshell.channels.awgn import shannon_db
from pamshell.estimate import Estimate
from pamshell.metrics.moments import Moments
from pamshell.metrics.sampling import BATCH
from pamshell.montecarlo.driver import Driver
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured
from pamshell.shaping.shaper import Shaper
from pamshell.shaping.trellis import build
from pamshell.study.catalogue import Catalogue
from pamshell.study.parts import Range, grid_values
from pamshell.study.stages.base import Curve, Effort, Naming, Resolved, Result, Stage, Summary
from pamshell.study.stages.findings import with_margin


@dataclass(frozen=True, kw_only=True)
class RateCurve(Curve):
    points: tuple[tuple[float, int], ...] = ()  # the SNR and the words of each


R = TypeVar("R", bound=RateCurve)


@dataclass(frozen=True)
class Reference:
    """A row of the table `references`: independent symbols, by quadrature."""

    p: int
    snr_db: float
    uniform: float
    maxwell_boltzmann: float
    capacity: float


def add_points(
    resolved: Resolved[R], curve: R, code: Shaper, grid: Range | list[float] | None, samples: int
) -> None:
    """A point that several figures ask for gets the largest of their budgets."""
    saturated_db = shannon_db(1 + code.entropy_bits / code.n) + 8
    points = dict(resolved.by_names.get(curve.names, curve).points)
    for snr_db in grid_values(grid or Range(start=0, stop=math.ceil(saturated_db))):
        points[snr_db] = max(points.get(snr_db, 0), samples)
    resolved.put(replace(curve, points=tuple(sorted(points.items()))))


class RateStage(Stage[R]):
    unit = "words"
    tally = Moments

    def simulate_curve(self, curve: R, driver: Driver, catalogue: Catalogue) -> list[Measured]:
        return [driver.fixed(snr_db, samples, BATCH) for snr_db, samples in curve.points]

    def effort(self, curve: R, catalogue: Catalogue) -> Effort:
        code = catalogue.code(curve.task.identity)
        states = sum(build.state_count(code, own) for own in curve.task.trellises)
        return Effort(sum(samples for _, samples in curve.points), 2e-7 * code.n + 2e-9 * states)

    def derived(self, results: Sequence[Result[R]], catalogue: Catalogue) -> dict[str, list[Any]]:
        from pamshell.metrics import pam

        snrs = [point.x for result in results for point in result.points]
        grid = np.union1d(snrs, np.linspace(min(snrs), max(snrs), 41)).tolist()
        sizes = sorted({catalogue.code(result.curve.task.identity).p for result in results})
        references = [
            Reference(p, x, pam.uniform(p, x), pam.maxwell_boltzmann(p, x), pam.capacity(x))
            for p in sizes
            for x in grid
        ]
        return {"references": references}

    def summarise(
        self, title: str, found: Mapping[str, Table], second: str, text: Naming
    ) -> Summary:
        """Each curve at its middle SNR. `second` is the column that, with the code, names it."""
        curves: dict[tuple[str, str], list[Any]] = {}
        for point in records(self.tables["points"], found["points"]):
            curves.setdefault((point.code, getattr(point, second)), []).append(point)
        rows = []
        for (code, name), points in curves.items():
            point = points[len(points) // 2]
            rate = with_margin(Estimate(point.rate, point.stderr), 4)
            names = [text("code", code), text(second, name)]
            rows.append([*names, f"{point.snr_db:g}", rate, f"{point.samples:,}"])
        header = ["Code", second.capitalize(), "SNR (dB)", "Bits per symbol (95%)", "Words"]
        return Summary(f"{title}, at the middle of each curve", header, rows)
