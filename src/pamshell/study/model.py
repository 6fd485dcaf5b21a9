"""The typed model of a study file. It yields the JSON Schema and the reference page."""

import math
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from pamshell import limits
from pamshell.study.fields import (
    KEYWORD,
    LISTED,
    NUMBER,
    Count,
    Decibels,
    Demappers,
    Names,
    Positive,
    Probability,
    Samples,
    Section,
    Step,
    Text,
    Whole,
)

Kind = Literal["permutation", "partial", "complete", "sphere", "uniform"]
Jobs = Annotated[int, Field(ge=1, le=1000), NUMBER]


class Range(Section):
    """Evenly spaced SNRs in dB, both ends included."""

    start: Decibels
    """The first SNR."""
    stop: Decibels
    """The last SNR."""
    step: Step = 1.0
    """The spacing."""

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if not 0 <= (self.stop - self.start) / self.step < limits.CURVE_POINTS:
            raise ValueError(f"a range must rise, and hold at most {limits.CURVE_POINTS} points")
        return self

    def values(self) -> list[float]:
        count = math.floor((self.stop - self.start) / self.step + 1e-9) + 1
        return [self.start + index * self.step for index in range(count)]


Grid = Annotated[
    Annotated[Range, Tag("")]
    | Annotated[
        list[Decibels], Field(min_length=1, max_length=limits.CURVE_POINTS), LISTED, Tag("[]")
    ],
    Discriminator(lambda value: "" if isinstance(value, dict | Range) else "[]"),
]


class Code(Section):
    """A shaping code: `counts` alone, or `n`, `energy` and `p` with `kind` or `k`."""

    kind: Annotated[Kind, KEYWORD] | None = None
    """A permutation code without `counts` is the largest of its energy. `uniform` is unshaped."""
    counts: list[Whole] | None = None
    """How often each amplitude occurs in a permutation code."""
    n: Count | None = None
    """The block length."""
    energy: Count | None = None
    """The energy of a word; for a sphere code, the bound on it."""
    p: Count | None = None
    """The number of amplitudes: 4 for 8-PAM."""
    k: Count | None = None
    """The number of type classes of a partial code."""
    rate: Positive | None = None
    """For a uniform code: shorten the frame to come nearest to this payload rate."""
    label: Text | None = None
    """The text in legends; by default the code's name."""
    colour: Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")] | None = None
    """Such as `"#0072B2"`; by default the next of the house palette."""


class Receiver(Section):
    """The LDPC code, the frame and the decoder. docs/methods.md explains each choice."""

    layout: Annotated[str, KEYWORD] = "punctured"
    """`punctured` or `shortened`."""
    decoder: Annotated[str, KEYWORD] = "min-sum"
    """`sum-product`, `min-sum`, `normalised-min-sum` or `offset-min-sum`."""
    iterations: Count = 25
    """Decoder iterations after each pass."""
    passes: Count = 1
    """Demapper passes; above 1 is iterative demapping."""
    mapping: Annotated[str, KEYWORD] = "words"
    """`words`; or `signs`, `msb` or `lsb` joined to `-strong` or `-weak`."""
    labelling: Annotated[str, KEYWORD] = "gray"
    """`gray`, `natural` or `antigray`."""
    ldpc_k: Count = 8448
    """Message bits of the NR LDPC code."""
    ldpc_n: Count = 10860
    """The frame carries the first `ldpc_n − ldpc_k` parity bits."""
    label: Text | None = None
    """The text in legends; by default the receiver's name, or else its layout and decoder."""


class RateCurves(Section):
    """Every combination of these codes and demappers."""

    codes: Names | None = None
    """By default all the study's codes."""
    demappers: Demappers | None = None
    """By default the study's demappers."""


class Curves(RateCurves):
    """Every combination of these codes, demappers and receivers."""

    receivers: Names | None = None
    """By default all the study's receivers."""


class Murty(Section):
    """List estimates of the mutual information, each paired with the exact value."""

    list_sizes: Annotated[list[Count], Field(min_length=1), LISTED] = [5**6]
    """The list sizes L."""
    snr_db: Grid
    """The SNRs."""
    samples: Samples = 1000
    """Words at each SNR."""


class Figure(Section):
    caption: Annotated[str, Field(max_length=2000)] = ""
    """The text under the figure in the report."""


class MiFigure(Figure):
    """One figure of mutual information."""

    codes: Names | None = None
    """By default all the study's codes."""
    show: Annotated[Literal["curves", "bias"], KEYWORD] = "curves"
    """`bias` draws the list estimate less the exact value, against L."""
    samples: Samples | None = None
    """Replaces `mi.samples` for this figure."""
    murty: Murty | None = None
    """Adds list estimates."""


class Mi(Section):
    """Exact mutual information."""

    snr_db: Grid | None = None
    """By default in steps of 1 dB from 0 to where the code saturates."""
    samples: Samples = 2000
    """Words at each SNR."""
    figures: dict[Text, MiFigure | None] | None = None
    """By file name. By default `extra_mi`, with the codes of under 300,000 trellis states."""


class BmdFigure(Figure):
    """One figure of BMD rates."""

    curves: Annotated[list[RateCurves], Field(min_length=1), LISTED] = [RateCurves()]
    """By default every code with every demapper."""


class Bmd(Section):
    """Bit-metric decoding rates."""

    snr_db: Grid | None = None
    """As for `mi`."""
    samples: Samples = 2000
    """Words at each SNR."""
    figures: dict[Text, BmdFigure | None] | None = None
    """By file name. By default `extra_bmd`, with every curve."""


class BlerFigure(Figure):
    """One figure of block error rates. A curve in several figures gets the largest budget."""

    curves: Annotated[list[Curves], Field(min_length=1), LISTED] = [Curves()]
    """By default every code with every demapper and receiver."""
    show: Annotated[Literal["curves", "gains", "cost"], KEYWORD] = "curves"
    """`gains`: over each receiver's first curve. `cost`: gain over the first, against CPU time."""
    target: Probability | None = None
    """Replaces `bler.target` for this figure. Gains are read at it."""
    frame_errors: Count | None = None
    """Replaces `bler.frame_errors` for this figure."""
    jobs: Jobs | None = None
    """Replaces `bler.jobs` for this figure."""


class Bler(Section):
    """Block error rates of the PAS link."""

    snr_db: Grid | None = None
    """Fixed SNRs. By default each curve finds its own waterfall."""
    step_db: Step = 0.05
    """The spacing of a sweep."""
    target: Probability = 1e-2
    """A sweep stops at its first point below this block error rate."""
    frame_errors: Count = 50
    """A point stops after this many failed frames."""
    max_frames: Count = 100_000
    """A point stops after this many frames."""
    jobs: Jobs = 1
    """Jobs that share each deep point, for a cluster. The counts do not depend on it."""
    figures: dict[Text, BlerFigure | None] | None = None
    """By file name. By default `extra_bler`, with every curve."""


class BlockLength(Section):
    """Rate loss and gap to capacity against block length: the figure `extra_block_length`."""

    lengths: Annotated[list[Count], Field(min_length=1, max_length=limits.CURVE_POINTS)]
    """The block lengths."""
    power: Positive
    """Energy a symbol. Each length takes the nearest shell."""
    p: Count = 4
    """The number of amplitudes."""
    k: Count = 4
    """Type classes of the partial code, where the shell has as many."""
    rate: Positive
    """The rate, in bits a real dimension, at which the gap is read."""


class Study(Section):
    """A study file."""

    extends: Text | None = None
    """A study to start from. Mappings merge key by key; anything else replaces."""
    seed: Annotated[Whole, Field(lt=2**63)] = 0
    """The seed of all randomness."""
    codes: dict[Text, Code]
    """The shaping codes, by name."""
    demappers: Demappers = ["symbol", "bcjr"]
    """`symbol`, `orbit`, `bcjr`, `exact`, `exhaustive`, or `module:function` for your own."""
    receiver: Receiver | None = None
    """The only receiver, named `default`."""
    receivers: dict[Text, Receiver] | None = None
    """Several receivers, by name."""
    mi: Mi | None = Mi()
    """`null` leaves this stage out."""
    bmd: Bmd | None = Bmd()
    """`null` leaves this stage out."""
    bler: Bler | None = Bler()
    """`null` leaves this stage out."""
    block_length: BlockLength | None = None
    """Adds a comparison over block lengths."""
    paper: bool = False
    """Adds the paper's diagrams, examples and table, and the check of its claims."""
