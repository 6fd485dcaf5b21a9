"""The stage `bler`: bit, block and frame error rates of the PAS link, and their thresholds."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pamshell import importance
from pamshell.channels.awgn import ebn0_offset_db, shannon_db
from pamshell.errors import InputError
from pamshell.link.counts import ErrorCounts
from pamshell.montecarlo.budget import Budget
from pamshell.montecarlo.sweep import Axis, snr_axis
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured, Simulate
from pamshell.study.catalogue import Catalogue
from pamshell.study.figures import each_figure
from pamshell.study.parts import grid_values
from pamshell.study.setup import Setup, at, pick
from pamshell.study.stages import bler_tables, findings
from pamshell.study.stages.base import Effort, Naming, Resolved, Result, Shown, Summary, by_name
from pamshell.study.stages.bler_curves import BlerCurve, BlerTask, frame_of, link_task
from pamshell.study.stages.bler_keys import Bler, BlerFigure
from pamshell.study.stages.bler_tables import BlerPoint, Threshold
from pamshell.study.stages.error_rates import ErrorRateStage, coded_link


@dataclass(frozen=True)
class BlerContent:
    show: str
    target: float
    curves: list[tuple[str, ...]]
    measure: str = "bler"


class BlerStage(ErrorRateStage[BlerCurve]):
    name = "bler"
    unit = "frames"
    curve = BlerCurve
    tally = ErrorCounts
    tables = {"points": BlerPoint, "thresholds": Threshold}

    def resolve(self, setup: Setup, section: Bler) -> Resolved[BlerCurve]:
        if section.snr_db and section.ebn0_db:
            raise InputError("bler: give `snr_db` or `ebn0_db`, not both")
        resolved = Resolved[BlerCurve]()
        for title, place, figure in each_figure(self.name, section.figures, BlerFigure()):
            shown = {}
            with at(place):
                for curves in figure.curves:
                    receivers = pick("receiver", curves.receivers, setup.receivers)
                    for receiver, pair in itertools.product(receivers, setup.pairs(curves)):
                        curve = self._curve(setup, section, figure, *pair, receiver)
                        resolved.put(_deeper(curve, resolved.by_names.get(curve.names, curve)))
                        shown[curve.names] = curve
            target = figure.target or section.target
            content = BlerContent(figure.show, target, list(shown), section.measure)
            resolved.figures[title] = Shown(figure, content)
        return resolved

    def _curve(
        self,
        setup: Setup,
        section: Bler,
        figure: BlerFigure,
        code: str,
        demapper: str,
        receiver: str,
    ) -> BlerCurve:
        channel = setup.receiver_keys[receiver].channel or section.channel
        task = link_task(self, setup, code, demapper, receiver, channel)
        if task.channel != "awgn":
            setup.note(f"the channel {channel} is that of the error rates; other rates are of AWGN")
        if section.measure == "bler" and setup.codes[code].n == 1:
            setup.note(f"a block of {code} is one symbol; `bler.measure: fer` or `ber` says more")
        sampling: str = figure.sampling or section.sampling
        if sampling != "plain" and task.channel != "awgn":
            setup.note(f"the channel {channel}: {importance.PLAIN_NOTE}")
            sampling = "plain"
        grid = section.snr_db
        if section.ebn0_db:
            offset = ebn0_offset_db(frame_of(task, setup.beside).rate)
            grid = [ebn0_db + offset for ebn0_db in grid_values(section.ebn0_db)]
        target = figure.target or section.target
        errors = figure.frame_errors or section.frame_errors
        return BlerCurve(
            code=code,
            receiver=receiver,
            task=task,
            needs=setup.needs(code, [demapper], channel, task.link),
            jobs=figure.jobs or section.jobs,
            snr_db=grid_values(grid) if grid else None,
            budget=Budget(
                errors, section.max_frames, target, section.step_db, section.measure, sampling
            ),
            levels=(target,),
        )

    def simulator(self, task: BlerTask, catalogue: Catalogue) -> Simulate:
        link = coded_link(task, catalogue)
        return lambda snr_db, start, stop: link.simulate(snr_db, task.seed, start, stop)

    def search(self, curve: BlerCurve, rate: float, catalogue: Catalogue) -> Axis:
        return snr_axis(shannon_db(rate), curve.budget.step_db)

    def levels(self, curve: BlerCurve) -> Sequence[float]:
        return curve.levels

    def effort(self, curve: BlerCurve, catalogue: Catalogue) -> Effort:
        budget, link = curve.budget, curve.task.link
        deepest = min(budget.max_frames, 1.3 * budget.frame_errors / budget.target)
        if budget.sampling != "plain":
            # On the paper's links, the frames needed grow about as the root of 1/target.
            deepest = min(deepest, 4 * budget.frame_errors / budget.target**0.5)
        frames = len(curve.snr_db) * deepest / 2 if curve.snr_db else 1.6 * deepest
        demapping = {"symbol": 0.3, "exact": 4.0}.get(curve.task.demapper, 1.0)
        symbols = frame_of(curve.task, catalogue.beside).symbols
        return Effort(frames, symbols * 6e-8 * (1.3 + demapping * min(link.passes, 8)))

    def rows(self, curve: BlerCurve, point: Measured, catalogue: Catalogue) -> Iterator[BlerPoint]:
        yield bler_tables.point_row(curve, point, catalogue)

    def derived(
        self, results: Sequence[Result[BlerCurve]], catalogue: Catalogue
    ) -> dict[str, list[Any]]:
        return {
            "thresholds": [row for r in results for row in bler_tables.thresholds(r, catalogue)]
        }

    def remarks(
        self, results: Sequence[Result[BlerCurve]], found: Mapping[str, Table]
    ) -> list[str]:
        thresholds = records(Threshold, found["thresholds"])
        bases: dict[tuple[object, ...], str]
        bases = {(t.code, t.demapper, t.receiver, t.level): t.basis for t in thresholds}
        remarks = []
        for curve in (result.curve for result in results):
            level = f"{curve.budget.measure.upper()} {curve.budget.target:g}"
            basis, name = bases.get((*curve.names, curve.budget.target)), ", ".join(curve.names)
            if basis == "widened":
                remarks.append(
                    f"{name}: the points around {level} lie far apart, so its error is wide"
                )
            elif basis is None and not curve.snr_db:
                remarks.append(f"{name} has no threshold at {level}; raise bler.max_frames")
        return remarks

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        return findings.of_thresholds(records(Threshold, found["thresholds"]), found["points"])

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary:
        return bler_tables.summary(found, text)


def _deeper(a: BlerCurve, b: BlerCurve) -> BlerCurve:
    """One curve with the budget that both of its figures need.

    It is sampled as the figure with the lower target says, and plainly if they tie and disagree.
    """
    a, b = sorted((a, b), key=lambda c: (c.budget.target, c.budget.sampling != "plain"))
    errors = max(a.budget.frame_errors, b.budget.frame_errors)
    budget = replace(a.budget, frame_errors=errors)
    levels = tuple(sorted({*a.levels, *b.levels}))
    return replace(a, budget=budget, levels=levels, jobs=max(a.jobs, b.jobs))
