"""The choices of a link that lie outside the shaping code and the demapper."""

from dataclasses import dataclass

from pamshell import checks
from pamshell.codes.labels import LABELLINGS
from pamshell.ldpc.algorithms import algorithm_name
from pamshell.ldpc.graph import Graph

LAYOUTS = ("punctured", "shortened")
MAPPINGS = (
    "words",
    "signs-strong",
    "signs-weak",
    "msb-strong",
    "msb-weak",
    "lsb-strong",
    "lsb-weak",
)


@dataclass(frozen=True)
class Receiver:
    """See docs/methods.md for the layouts and mappings."""

    layout: str = "punctured"
    decoder: str = "min-sum"
    iterations: int = 25  # of the decoder, after each pass
    passes: int = 1  # of the demapper
    mapping: str = "words"
    labelling: str = "gray"
    ldpc_k: int = 8448
    ldpc_n: int = 10860

    def __post_init__(self) -> None:
        checks.choice("layout", self.layout, LAYOUTS)
        checks.choice("mapping", self.mapping, MAPPINGS)
        checks.choice("labelling", self.labelling, LABELLINGS)
        object.__setattr__(self, "decoder", algorithm_name(self.decoder))
        for name in ("iterations", "passes"):
            object.__setattr__(self, name, checks.integer(name, getattr(self, name), 1, 10_000))
        Graph(self.ldpc_k, self.ldpc_n)
