"""What the pipeline asks of a stage: one kind of curve, from its keys to its tables."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar, get_type_hints

from pamshell import limits, sources
from pamshell.demap import registry
from pamshell.dependence import Reached, name_of, remembered
from pamshell.errors import LimitError
from pamshell.montecarlo.driver import Driver
from pamshell.montecarlo.tables import Table
from pamshell.montecarlo.tasks import Measured, Sampler, Simulate, Task
from pamshell.shaping.identity import code_from_identity
from pamshell.shaping.shell import ShellCode
from pamshell.shaping.trellis.build import Trellis, build
from pamshell.study.catalogue import Catalogue, entry
from pamshell.study.figures import Figure
from pamshell.study.own_files import Needs
from pamshell.study.setup import Setup

# How samples are filed has no bearing on them. A stored format has a version of its own.
_FILING = {"pamshell.montecarlo.artifacts", "pamshell.montecarlo.store"}


@dataclass(frozen=True, kw_only=True)
class CodeTask(Task):
    identity: str  # the code's `repr`

    @property
    def trellises(self) -> tuple[bool, ...]:
        """Which it needs: True is the code's own trellis, and False the energy trellis."""
        return ()


@dataclass(frozen=True, kw_only=True)
class DemapperTask(CodeTask):
    demapper: str

    @property
    def trellises(self) -> tuple[bool, ...]:
        return stored_trellises(self.identity, [self.demapper])

    def trellis(self, catalogue: Catalogue) -> Trellis | None:
        return catalogue.trellis(self.identity, self.trellises[0]) if self.trellises else None


def stored_trellises(identity: str, demappers: Sequence[str]) -> tuple[bool, ...]:
    """Those that these demappers read. Only a `ShellCode` has any."""
    uses = {registry.own_trellis(demapper) for demapper in demappers}
    listed = isinstance(code_from_identity(identity), ShellCode)
    return tuple(own for own in (False, True) if listed and own in uses)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A task with its names and its budget. Each stage adds the fields that it needs."""

    code: str
    task: CodeTask
    needs: Needs = field(default_factory=Needs)
    jobs: int = 1  # that share each deep point

    @property
    def names(self) -> tuple[str, ...]:
        """What tells it from the other curves of its stage, as the study names it."""
        return (self.code,)

    @property
    def job(self) -> tuple[str, ...]:
        """The names of its job."""
        return (self.code,)

    @property
    def group(self) -> object:
        """Curves of one group make one job: a job each would spend too long starting."""
        return self.task.identity

    @property
    def shared_frames(self) -> int:
        """The most frames of a point, if `jobs` above 1 can share them."""
        return 0


C = TypeVar("C", bound=Curve)


@dataclass(frozen=True)
class Effort:
    """A guess that orders the jobs and starts the estimate of the time left."""

    samples: float
    seconds_a_sample: float


@dataclass(frozen=True)
class Shown:
    """One figure: its keys in the study, and the stage's record of what it holds."""

    keys: Figure
    content: Any


@dataclass
class Resolved(Generic[C]):
    """The curves that a section asks for, each once, and the figures that show them."""

    by_names: dict[tuple[str, ...], C] = field(default_factory=dict)
    figures: dict[str, Shown] = field(default_factory=dict)

    @property
    def curves(self) -> list[C]:
        return list(self.by_names.values())

    def put(self, curve: C) -> None:
        self.by_names[curve.names] = curve
        if len(self.by_names) > limits.STUDY_CURVES:
            raise LimitError(f"more than {limits.STUDY_CURVES} curves, the limit; split the study")


@dataclass(frozen=True)
class Result(Generic[C]):
    curve: C
    points: Sequence[Measured]


@dataclass(frozen=True)
class Summary:
    """The main results of a stage, for the report and the end of a run."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


Naming = Callable[[str, str], str]  # from a column of names, and a name in it, to its text


def by_name(column: str, name: str) -> str:
    return name


class Stage(ABC, Generic[C]):
    name: ClassVar[str]  # of its section, rule, notebook and artifact
    axis: ClassVar[str] = "snr_db"  # what varies along a curve
    unit: ClassVar[str]  # what a sample is, in the plural
    curve: ClassVar[type[Any]]
    tally: ClassVar[type[Any]]
    tables: ClassVar[Mapping[str, type[Any]]]  # the record of each; the first is `points`

    @abstractmethod
    def resolve(self, setup: Setup, section: Any) -> Resolved[C]:
        """Check the stage's section of a study, and turn it into curves."""

    @abstractmethod
    def simulator(self, task: Any, catalogue: Catalogue) -> Simulate:
        """The function that gives a task's samples. All that it can run is in `source`."""

    @abstractmethod
    def simulate_curve(self, curve: C, driver: Driver, catalogue: Catalogue) -> list[Measured]:
        """Choose the curve's points and measure them. The choice may depend on counts alone."""

    @abstractmethod
    def effort(self, curve: C, catalogue: Catalogue) -> Effort: ...

    @abstractmethod
    def rows(self, curve: C, point: Measured, catalogue: Catalogue) -> Iterator[Any]:
        """What one point adds to the table `points`."""

    def derived(self, results: Sequence[Result[C]], catalogue: Catalogue) -> dict[str, list[Any]]:
        """The records of the other tables."""
        return {}

    def remarks(self, results: Sequence[Result[C]], found: Mapping[str, Table]) -> list[str]:
        """What a user should be told of the merged results, such as a value that is withheld."""
        return []

    def findings(self, found: Mapping[str, Table]) -> list[str]:
        """A few sentences on the main results."""
        return []

    def summary(self, found: Mapping[str, Table], text: Naming = by_name) -> Summary | None:
        return None

    def simulating_code(self) -> Reached:
        """The definitions between a task and its tallies.

        They include those that make the stored classes and trellises which a simulator is handed.
        """
        task = get_type_hints(self.curve)["task"]
        roots = (task, self.tally, Catalogue, entry, build, Driver.shard)
        reached = Reached(map(name_of, roots), sources.NEUTRAL | _FILING)
        reached.add_members(type(self), "sampler")
        return reached

    @cached_property
    def source(self) -> str:
        """The hash of `simulating_code`. It is in each task, and so in the key of each point."""
        return remembered(name_of(type(self)), lambda: self.simulating_code().digest)

    def sampler(self, task: CodeTask, catalogue: Catalogue) -> Sampler:
        return Sampler(task, self.axis, self.tally, partial(self.simulator, task, catalogue))
