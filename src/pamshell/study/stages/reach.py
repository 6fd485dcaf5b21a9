"""The stage `reach`: error rates of the PAS link on a fibre, and the length that meets a target."""

import bisect
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pamshell import limits
from pamshell.channels.awgn import shannon_db
from pamshell.channels.fibre import gn_model
from pamshell.channels.fibre.channel import FibreChannel
from pamshell.errors import InputError
from pamshell.link.counts import ErrorCounts
from pamshell.montecarlo.budget import FRAME_UNIT, Budget
from pamshell.montecarlo.driver import Driver
from pamshell.montecarlo.sweep import Axis
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured, Simulate
from pamshell.shaping.shaper import Shaper
from pamshell.study.catalogue import Catalogue
from pamshell.study.setup import Setup
from pamshell.study.stages import fibre_findings, reach_curves, reach_tables
from pamshell.study.stages.base import Effort, Naming, Resolved, Result, Summary, by_name
from pamshell.study.stages.bler_curves import frame_of
from pamshell.study.stages.dsp_keys import caveat
from pamshell.study.stages.error_rates import ErrorRateStage, coded_link
from pamshell.study.stages.reach_curves import ReachCurve, ReachTask
from pamshell.study.stages.reach_keys import Reach
from pamshell.study.stages.reach_sampling import FibreErrors, ReachCounts
from pamshell.study.stages.reach_tables import Length, Longest, ReachPoint

_PROBE_PROPAGATIONS = 3  # each holds many frames, and those that fail are slow
_LONGEST_SPAN_KM = 1000
_SPARED_DB = 6.0  # no code is taken to interfere less than Gaussian signals by more than this
_ONE_SPAN = 1e-3  # on the axis of a sweep: the finest step that `follow` takes, and never halves


def _hopeless(task: ReachTask, code: Shaper, rate: float, length_km: float) -> bool:
    """Whether the SNR at this length is below Shannon's limit, or the link beyond the limits."""
    try:
        fibre = task.route.at(length_km)
        power = task.modem(code, fibre).channel.operating_point
    except InputError:
        return True
    spared_db = -math.inf
    if fibre.gamma_w_km:
        spared_db = gn_model.rough_interference_db(fibre) - _SPARED_DB
    if task.route.launch_dbm is None:
        power = gn_model.best_dbm(fibre, spared_db)
    shares_db = gn_model.noise_dbm(fibre) - power, spared_db + 2 * power
    return -10 * math.log10(sum(10 ** (share / 10) for share in shares_db)) < shannon_db(rate)


class ReachStage(ErrorRateStage[ReachCurve]):
    name = "reach"
    axis = "length_km"
    unit = "propagations"
    curve = ReachCurve
    tally = ReachCounts
    tables = {"points": ReachPoint, "lengths": Length, "optima": Longest}

    def resolve(self, setup: Setup, section: Reach) -> Resolved[ReachCurve]:
        return reach_curves.resolve(self, setup, section)

    def simulator(self, task: ReachTask, catalogue: Catalogue) -> Simulate:
        return FibreErrors(coded_link(task, catalogue), task.route, task.seed).simulate

    def search(self, curve: ReachCurve, rate: float, catalogue: Catalogue) -> Axis:
        """From the greatest length that might work, downwards."""
        task, code = curve.task, catalogue.code(curve.task.identity)
        single, advice = task.route.fibre.spans == 1, "the rate is too high for this link and power"
        unit_km = 1.0 if single else task.route.fibre.span_km
        counts = range(1, 1 + (_LONGEST_SPAN_KM if single else limits.FIBRE_SPANS))
        most = bisect.bisect(counts, False, key=lambda i: _hopeless(task, code, rate, i * unit_km))
        steps = math.floor(most / curve.step_km) if single else most
        if steps < 2:
            raise InputError(f"no length can work; {advice}")
        stride = max(1, steps // (24 if single else 8))
        first = steps // stride * stride - 0.5  # `follow` rounds it up to a whole stride
        step, unit = (curve.step_km, "km") if single else (_ONE_SPAN, "thousand spans")
        return Axis(first * step, step, step, stride * step, unit, advice)

    def point(self, curve: ReachCurve, driver: Driver, x: float, budget: Budget) -> Measured:
        fibre = curve.task.route.fibre
        if budget is not curve.budget and budget.max_frames == FRAME_UNIT:
            budget = replace(budget, max_frames=_PROBE_PROPAGATIONS)
        unit_km = 1.0 if fibre.spans == 1 else fibre.span_km / _ONE_SPAN
        return driver.until(round(x * unit_km, 6), budget)

    def counts(self, curve: ReachCurve, point: Measured) -> ErrorCounts:
        return point.tally.read_as(curve.measure)

    def effort(self, curve: ReachCurve, catalogue: Catalogue) -> Effort:
        task, budget = curve.task, curve.budget
        channel = task.modem(catalogue.code(task.identity), task.route.fibre).channel
        assert isinstance(channel, FibreChannel)
        deepest = min(budget.max_frames, budget.frame_errors / budget.target / task.route.draws)
        samples = len(curve.length_km) * deepest / 2 if curve.length_km else 100 + 1.5 * deepest
        decoding = 0.002 * task.route.draws * min(task.link.passes, 3)
        return Effort(samples, 1.6 * gn_model.seconds_per_burst(channel) + decoding)

    def rows(
        self, curve: ReachCurve, point: Measured, catalogue: Catalogue
    ) -> Iterator[ReachPoint]:
        yield reach_tables.point_row(curve, point, frame_of(curve.task, catalogue.beside))

    def derived(
        self, results: Sequence[Result[ReachCurve]], catalogue: Catalogue
    ) -> dict[str, list[Any]]:
        schemes: dict[object, list[Length]] = {}
        for result in results:
            if row := reach_tables.crossing(result, frame_of(result.curve.task, catalogue.beside)):
                schemes.setdefault(row.scheme, []).append(row)
        best = [reach_tables.longest(rows) for rows in schemes.values()]
        names = {result.curve.code for result in results if result.curve.baseline}
        baselines = [row for row in best if row.code in names]
        return {
            "lengths": [row for rows in schemes.values() for row in rows],
            "optima": [reach_tables.with_gain(row, baselines) for row in best],
        }

    def remarks(
        self, results: Sequence[Result[ReachCurve]], found: Mapping[str, Table]
    ) -> list[str]:
        lengths, remarks = records(Length, found["lengths"]), []
        swept = [result.curve for result in results if not result.curve.length_km]
        for scheme, curve in {curve.scheme: curve for curve in swept}.items():
            rows, name = [r for r in lengths if r.scheme == scheme], ", ".join(curve.names[:-1])
            if len(rows) < sum(other.scheme == scheme for other in swept):
                remarks.append(
                    f"{name} has a curve without a crossing of {curve.measure.upper()} "
                    f"{curve.budget.target:g}; "
                    "raise reach.max_propagations"
                )
            rows.sort(key=lambda row: row.launch_dbm)
            for way, inwards in (("lower", rows), ("higher", rows[::-1])):
                if len(rows) > 1 and inwards[0].length_low_km > inwards[1].length_high_km:
                    remarks.append(f"{name} may reach farther at a {way} power than was tried")
        return remarks

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        return fibre_findings.of_optima(records(Longest, found["optima"]), lengths=True)

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary:
        names = ["Link", "DSP", "Code", "Receiver", "Bits", "dBm"]
        if best := records(Longest, found["optima"]):
            best.sort(key=lambda row: (row.link, row.dsp))
            level = f"{best[0].measure.upper()} {best[0].level:g}"
            title = f"How far each link reaches at {level}, with 95% intervals"
            title += caveat(row.dsp for row in best)
            rows = [[*_names(row, text), *_length_cells(row)] for row in best]
            return Summary(title, [*names, "Length km", "Gain km", "Propagations"], rows)
        rows = [[*_names(p, text), *_point_cells(p)] for p in records(ReachPoint, found["points"])]
        header = [*names, "Length km", "BLER", "95% interval", "Propagations"]
        return Summary("Block error rates on the fibre", header, rows)


def _names(row: ReachPoint | Longest, text: Naming) -> list[str]:
    code = f"{text('code', row.code)}, {text('demapper', row.demapper)}"
    return [
        text("link", row.link),
        text("dsp", row.dsp),
        code + (f", {row.dimensions}D" if row.dimensions < 4 else ""),
        text("receiver", row.receiver),
        f"{row.rate:.2f}",
        f"{row.launch_dbm:g}",
    ]


def _point_cells(p: ReachPoint) -> list[str]:
    interval = f"{p.bler_low:.2g} to {p.bler_high:.2g}"
    bler = f"{p.bler:.3g}" if p.block_errors else f"< {p.bler_high:.2g}"
    return [f"{p.length_km:g}", bler, interval, f"{p.propagations:,}"]


def _length_cells(row: Longest) -> list[str]:
    def interval(value: float, low: float, high: float) -> str:
        return "" if math.isnan(value) else f"{value:.1f}±{max(value - low, high - value):.1f}"

    return [
        interval(row.length_km, row.length_low_km, row.length_high_km),
        interval(row.gain_km, row.gain_low_km, row.gain_high_km),
        f"{row.propagations:,}",
    ]
