"""The stage `fibre`: effective SNRs and rates over launch power, and their optima."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from pamshell.channels.fibre import gn_model
from pamshell.channels.fibre.channel import FibreChannel
from pamshell.estimate import Estimate
from pamshell.metrics.bursts import SNR, FibreTally, Quantity
from pamshell.metrics.losses import JOINT
from pamshell.montecarlo.driver import Driver
from pamshell.montecarlo.peaks import climb
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured, Simulate
from pamshell.study.catalogue import Catalogue
from pamshell.study.setup import Setup
from pamshell.study.stages import fibre_curves, fibre_findings, fibre_tables
from pamshell.study.stages.base import Effort, Naming, Resolved, Result, Stage, Summary, by_name
from pamshell.study.stages.dsp_keys import caveat, receiver_name
from pamshell.study.stages.fibre_curves import WIDTH, FibreCurve, FibreTask
from pamshell.study.stages.fibre_keys import FibreRates
from pamshell.study.stages.fibre_tables import HIGHEST, PLATEAU, FibrePoint, Optimum

_SHARD_BURSTS = 8
_SEARCH_BELOW_DB = 20.0  # of the guess; a rate that has saturated is flat for a long way
_SEARCH_POINTS = 6  # what a search usually needs
_UNFITTED = {
    HIGHEST: "has no clear peak over launch power, so its optimum is its highest point; more "
    "fibre.blocks may show one",
    PLATEAU: "carries all that its code can over a range of launch powers, so it has no peak",
}


class FibreStage(Stage[FibreCurve]):
    name = "fibre"
    axis = "launch_dbm"
    unit = "bursts"
    curve = FibreCurve
    tally = FibreTally
    tables = {"points": FibrePoint, "optima": Optimum}

    def resolve(self, setup: Setup, section: FibreRates) -> Resolved[FibreCurve]:
        return fibre_curves.resolve(self, setup, section)

    def simulator(self, task: FibreTask, catalogue: Catalogue) -> Simulate:
        code, padding = catalogue.code(task.identity), FibreTally(0, (0,) * WIDTH, (0,) * WIDTH)
        return lambda x, start, stop: padding + task.measuring(code, x).tally(start, stop)

    def simulate_curve(
        self, curve: FibreCurve, driver: Driver, catalogue: Catalogue
    ) -> list[Measured]:
        task, code, powers = curve.task, catalogue.code(curve.task.identity), set(curve.launch_dbm)

        @cache
        def point(launch_dbm: float) -> Measured:
            return driver.fixed(launch_dbm, curve.blocks, _SHARD_BURSTS)

        def height(quantity: Quantity, launch_dbm: float) -> Estimate:
            return task.read(code, launch_dbm, point(launch_dbm).tally)[quantity]

        if curve.step_db:
            guess, high = curve.guess_dbm, gn_model.highest_dbm(task.fibre)
            low = max(guess - _SEARCH_BELOW_DB, gn_model.LOWEST_DBM)
            for recovery in curve.recoveries:
                for name in (SNR, *task.metrics):
                    measure = partial(height, Quantity(name, recovery))
                    climbed = climb(measure, guess, curve.step_db, low, high)
                    guess = max((reading.value, x) for x, reading in climbed.items())[1]
                    powers.update(climbed)
        return [point(launch_dbm) for launch_dbm in sorted(powers)]

    def effort(self, curve: FibreCurve, catalogue: Catalogue) -> Effort:
        points = len(curve.launch_dbm) + (_SEARCH_POINTS if curve.step_db else 0)
        channel = curve.modem(catalogue.code(curve.task.identity)).channel
        assert isinstance(channel, FibreChannel)
        seconds = gn_model.seconds_per_burst(channel)
        return Effort(points * curve.blocks, seconds + 0.003 * len(curve.task.metrics))

    def rows(
        self, curve: FibreCurve, point: Measured, catalogue: Catalogue
    ) -> Iterator[FibrePoint]:
        return fibre_tables.point_rows(curve, point, catalogue.code(curve.task.identity))

    def derived(
        self, results: Sequence[Result[FibreCurve]], catalogue: Catalogue
    ) -> dict[str, list[Any]]:
        rows: list[Optimum] = []
        for result in results:
            rows += fibre_tables.optima(result, catalogue.code(result.curve.task.identity))
        names = {result.curve.code for result in results if result.curve.baseline}
        baselines = [row for row in rows if row.code in names]
        return {"optima": [fibre_tables.with_gain(row, baselines) for row in rows]}

    def remarks(
        self, results: Sequence[Result[FibreCurve]], found: Mapping[str, Table]
    ) -> list[str]:
        rows = records(Optimum, found["optima"])
        remarks: dict[str, None] = {}
        for curve in (result.curve for result in results if result.curve.step_db):
            names = (curve.code, curve.link, curve.task.dimensions)
            receivers = {receiver_name(curve.dsp, each) for each in curve.recoveries}
            for row in rows:
                own = (row.code, row.link, row.dimensions) == names and row.dsp in receivers
                if own and row.basis in _UNFITTED:
                    remarks[f"{', '.join(curve.names)} {_UNFITTED[row.basis]}"] = None
        return list(remarks)

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        return fibre_findings.of_optima(records(Optimum, found["optima"]), lengths=False)

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary:
        """The best code of each kind, for each decoding. A row is one operating point."""
        best: dict[tuple[str, str, str, bool], Optimum] = {}
        for row in records(Optimum, found["optima"]):
            key = (row.link, row.dsp, row.kind, row.demapper == JOINT)
            best[key] = max(best.get(key, row), row, key=lambda each: each.rate)
        order = list(dict.fromkeys(key[:2] for key in best))
        keys = sorted(best, key=lambda key: order.index(key[:2]))
        rows = [_cells(best[key], text) for key in keys]
        header = ["Link", "DSP", "Code", "Decoding", "dBm", "SNR dB", "Rate", "Gain", "Bursts"]
        title = "The best code of each kind on the fibre, in bit/4D-symbol with 95% intervals"
        return Summary(title + caveat(key[1] for key in best), header, rows)


def _cells(row: Optimum, text: Naming) -> list[str]:
    def interval(value: float, low: float) -> str:
        return "" if math.isnan(value) else f"{value:.3f}±{value - low:.3f}"

    return [
        text("link", row.link),
        text("dsp", row.dsp),
        text("code", row.code) + (f", {row.dimensions}D" if row.dimensions < 4 else ""),
        text("demapper", row.demapper),
        f"{row.launch_dbm:.1f}",
        "" if math.isnan(row.operating_snr_db) else f"{row.operating_snr_db:.2f}",
        interval(row.rate, row.rate_low),
        interval(row.gain, row.gain_low),
        f"{row.blocks:,}",
    ]
