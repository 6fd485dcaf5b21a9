"""The stage `mi`: mutual information, exact and from Murty lists."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pamshell import checks, limits
from pamshell.errors import InputError
from pamshell.metrics import information
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured, Simulate
from pamshell.shaping.shell import ShellCode
from pamshell.shaping.trellis import build
from pamshell.study.catalogue import Catalogue
from pamshell.study.fields import KEYWORD, LISTED, Count, Names, Samples, Section, Text
from pamshell.study.figures import PanelFigure, check_logarithmic, each_figure
from pamshell.study.parts import Grid, grid_values
from pamshell.study.setup import Setup, at, pick
from pamshell.study.stages import findings
from pamshell.study.stages.base import (
    CodeTask,
    Effort,
    Naming,
    Resolved,
    Shown,
    Summary,
    by_name,
    stored_trellises,
)
from pamshell.study.stages.rates import RateCurve, RateStage, Reference, add_points

_DEFAULT_STATES = 300_000


class Murty(Section):
    """List estimates of the mutual information, each paired with the exact value."""

    list_sizes: Annotated[list[Count], Field(min_length=1), LISTED] = [5**6]
    """The list sizes L."""
    snr_db: Grid
    """The SNRs."""
    samples: Samples = 1000
    """Words at each SNR."""


class MiCurves(Section):
    """The mutual information of these codes."""

    codes: Names | None = None
    """By default all the study's codes."""
    samples: Samples | None = None
    """Replaces `mi.samples` for these codes."""
    murty: Murty | None = None
    """Adds list estimates."""


class MiFigure(PanelFigure):
    """One figure of mutual information."""

    codes: Names | None = None
    """By default all the study's codes."""
    show: Annotated[Literal["curves", "bias"], KEYWORD] = "curves"
    """`bias` draws the list estimate less the exact value, against L."""
    samples: Samples | None = None
    """Replaces `mi.samples` for this figure."""
    murty: Murty | None = None
    """Adds list estimates."""

    @model_validator(mode="after")
    def _fitting_axes(self) -> Self:
        if self.show == "bias":
            check_logarithmic("x_limits", self.x_limits)
            check_logarithmic("y_limits", self.y_limits)
        return self


class Mi(Section):
    """Exact mutual information on the AWGN channel."""

    snr_db: Grid | None = None
    """By default in steps of 1 dB from 0 to where the code saturates."""
    samples: Samples = 2000
    """Words at each SNR."""
    figures: dict[Text, MiFigure | None] | None = None
    """By file name. By default `extra_mi`, with the codes of under 300,000 trellis states."""


@dataclass(frozen=True, kw_only=True)
class MiTask(CodeTask):
    list_size: int  # 0 for the exact value

    @property
    def trellises(self) -> tuple[bool, ...]:
        return stored_trellises(self.identity, ["exact"])


@dataclass(frozen=True, kw_only=True)
class MiCurve(RateCurve):
    task: MiTask

    @property
    def names(self) -> tuple[str, ...]:
        return (self.code, f"L = {self.task.list_size}" if self.task.list_size else "exact")


@dataclass(frozen=True)
class Lists:
    list_sizes: list[int]
    snr_db: tuple[float, ...]


@dataclass(frozen=True)
class MiContent:
    show: str
    codes: list[str]
    murty: Lists | None


@dataclass(frozen=True)
class MiPoint:
    code: str
    method: str
    list_size: int
    snr_db: float
    samples: int
    rate: float
    stderr: float
    bias: float
    bias_stderr: float


def _default_figure(setup: Setup) -> MiFigure | None:
    small = []
    for name, code in setup.codes.items():
        if code.kind == "selection":
            setup.note(f"extra_mi leaves out {name}: a selection has no trellis of its own")
        elif code.plugin:
            setup.note(f"extra_mi leaves out {name}: a plug-in shaper has no trellis")
        elif (states := build.state_count(code, True)) >= _DEFAULT_STATES:
            setup.note(f"extra_mi leaves out {name}, whose trellis has about {states:.2g} states")
        else:
            small.append(name)
    return MiFigure(codes=small) if small else None


class MiStage(RateStage[MiCurve]):
    name = "mi"
    curve = MiCurve
    tables = {"points": MiPoint, "references": Reference}

    def resolve(self, setup: Setup, section: Mi) -> Resolved[MiCurve]:
        resolved = Resolved[MiCurve]()
        default = None if section.figures else _default_figure(setup)
        for title, place, figure in each_figure(self.name, section.figures, default):
            with at(place):
                names, murty = pick("code", figure.codes, setup.codes), figure.murty
                if figure.show == "bias" and not murty:
                    raise InputError("`show: bias` needs `murty`")
                for name in names:
                    self._add(resolved, setup, name, section, figure)
            lists = Lists(murty.list_sizes, grid_values(murty.snr_db)) if murty else None
            resolved.figures[title] = Shown(figure, MiContent(figure.show, names, lists))
        return resolved

    def _add(
        self, resolved: Resolved[MiCurve], setup: Setup, name: str, section: Mi, figure: MiFigure
    ) -> None:
        code = setup.codes[name]
        information.check(code, listed=bool(figure.murty))
        build.check_size(code, own=True)
        task = MiTask(
            stage=self.name, seed=setup.seed, source=self.source, identity=repr(code), list_size=0
        )
        samples = figure.samples or section.samples
        add_points(resolved, MiCurve(code=name, task=task), code, section.snr_db, samples)
        if not (murty := figure.murty):
            return
        if not isinstance(code, ShellCode):
            raise InputError(f"`murty` needs type classes, which {name} does not have")
        _ = code.type_classes
        for size in murty.list_sizes:
            size = checks.integer("list size", size, 1, limits.LIST_SIZE)
            curve = MiCurve(code=name, task=replace(task, list_size=size))
            add_points(resolved, curve, code, murty.snr_db, murty.samples)

    def simulator(self, task: MiTask, catalogue: Catalogue) -> Simulate:
        code = catalogue.code(task.identity)
        trellis = catalogue.trellis(task.identity, True) if task.trellises else None
        return lambda snr_db, start, stop: information.information_moments(
            code, trellis, task.list_size or None, snr_db, task.seed, start, stop
        )

    def effort(self, curve: MiCurve, catalogue: Catalogue) -> Effort:
        exact = super().effort(curve, catalogue)
        return Effort(exact.samples, exact.seconds_a_sample + 3e-8 * curve.task.list_size)

    def rows(self, curve: MiCurve, point: Measured, catalogue: Catalogue) -> Iterator[MiPoint]:
        size, rate, bias = curve.task.list_size, point.tally.rate, point.tally.bias
        yield MiPoint(
            code=curve.code,
            method="murty" if size else "exact",
            list_size=size,
            snr_db=point.x,
            samples=rate.samples,
            rate=rate.value,
            stderr=rate.stderr,
            bias=bias.value,
            bias_stderr=bias.stderr,
        )

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        return findings.of_rates(records(MiPoint, found["points"]), information=True)

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary:
        return self.summarise("Mutual information", found, "method", text)
