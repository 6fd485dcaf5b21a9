"""The stage `bmd`: the rate of bit-metric decoding with each demapper, and its GMI."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from pamshell.channels.plugins import other_than_awgn
from pamshell.demap import registry
from pamshell.metrics import gmi
from pamshell.metrics.bmd import bmd_moments
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured, Simulate
from pamshell.plugins import is_plugin
from pamshell.study.catalogue import Catalogue
from pamshell.study.fields import KEYWORD, LISTED, Samples, Section, Text
from pamshell.study.figures import PanelFigure, each_figure
from pamshell.study.parts import Grid, RateCurves
from pamshell.study.setup import Setup, at
from pamshell.study.stages import findings
from pamshell.study.stages.base import DemapperTask, Naming, Resolved, Shown, Summary, by_name
from pamshell.study.stages.rates import RateCurve, RateStage, Reference, add_points


class BmdFigure(PanelFigure):
    """One figure of BMD rates."""

    curves: Annotated[list[RateCurves], Field(min_length=1), LISTED] = [RateCurves()]
    """By default every code with every demapper."""
    y_axis: Annotated[Literal["rate", "gmi", "ngmi"], KEYWORD] = "rate"
    """What the main panel draws: the BMD rate, the GMI or the normalised GMI."""


class Bmd(Section):
    """Bit-metric decoding rates."""

    channel: Text = "awgn"
    """`awgn`, `rayleigh`, or `module:function` for your own."""
    snr_db: Grid | None = None
    """As for `mi`."""
    samples: Samples = 2000
    """Words at each SNR."""
    figures: dict[Text, BmdFigure | None] | None = None
    """By file name. By default `extra_bmd`, with every curve."""


@dataclass(frozen=True, kw_only=True)
class BmdTask(DemapperTask):
    channel: str = "awgn"


@dataclass(frozen=True, kw_only=True)
class BmdCurve(RateCurve):
    task: BmdTask

    @property
    def names(self) -> tuple[str, ...]:
        return (self.code, self.task.demapper)


@dataclass(frozen=True)
class BmdContent:
    curves: list[tuple[str, str]]


@dataclass(frozen=True)
class BmdPoint:
    code: str
    demapper: str
    snr_db: float
    samples: int
    rate: float  # which credits log2 of the code's size, as the paper does
    stderr: float  # also that of `gmi`
    gmi: float = math.nan
    ngmi: float = math.nan
    ngmi_stderr: float = math.nan
    carried_rate: float = math.nan  # which credits the bits that the matcher carries


class BmdStage(RateStage[BmdCurve]):
    name = "bmd"
    curve = BmdCurve
    tables = {"points": BmdPoint, "references": Reference}

    def resolve(self, setup: Setup, section: Bmd) -> Resolved[BmdCurve]:
        resolved = Resolved[BmdCurve]()
        for title, place, figure in each_figure(self.name, section.figures, BmdFigure()):
            with at(place):
                pairs = [pair for curves in figure.curves for pair in setup.pairs(curves)]
                for name, demapper in pairs:
                    curve, code = (
                        self._curve(setup, name, demapper, section.channel),
                        setup.codes[name],
                    )
                    add_points(resolved, curve, code, section.snr_db, section.samples)
            resolved.figures[title] = Shown(figure, BmdContent(list(dict.fromkeys(pairs))))
        return resolved

    def _curve(self, setup: Setup, name: str, demapper: str, channel: str) -> BmdCurve:
        channel = channel if is_plugin(channel) else channel.lower()
        if other_than_awgn(channel):
            setup.note(f"BMD rates are of the channel {channel}; their references are of AWGN")
        needs = setup.needs(name, [demapper], channel)
        task = BmdTask(
            stage=self.name,
            seed=setup.seed,
            source=self.source,
            plugin=setup.hash_of(needs),
            identity=repr(setup.codes[name]),
            demapper=demapper,
            channel=channel,
        )
        return BmdCurve(code=name, task=task, needs=needs)

    def simulator(self, task: BmdTask, catalogue: Catalogue) -> Simulate:
        code = catalogue.code(task.identity)
        demapper = registry.prepare(code, task.demapper, trellis=task.trellis(catalogue))
        channel = other_than_awgn(task.channel)
        return lambda snr_db, start, stop: bmd_moments(
            code, demapper, snr_db, task.seed, start, stop, channel
        )

    def rows(self, curve: BmdCurve, point: Measured, catalogue: Catalogue) -> Iterator[BmdPoint]:
        code = catalogue.code(curve.task.identity)
        found = gmi.from_moments(code, point.tally)
        unsent = gmi.noiseless_rate(code) - gmi.noiseless_rate(code, gmi.CARRIED)
        yield BmdPoint(
            code=curve.code,
            demapper=curve.task.demapper,
            snr_db=point.x,
            samples=found.bmd_rate.samples,
            rate=max(found.bmd_rate.value, 0.0),
            stderr=found.bmd_rate.stderr,
            gmi=found.gmi.value,
            ngmi=found.ngmi.value,
            ngmi_stderr=found.ngmi.stderr,
            carried_rate=max(found.bmd_rate.value - unsent, 0.0),
        )

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        return findings.of_rates(records(BmdPoint, found["points"]), information=False)

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary:
        return self.summarise(
            "BMD rates that credit log₂ of the code's size", found, "demapper", text
        )
