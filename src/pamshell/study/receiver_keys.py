"""The keys of a receiver in a study."""

from typing import Annotated

from pamshell.study.fields import (
    KEYWORD,
    Count,
    Ratio,
    Section,
    Text,
    Whole,
)


class Receiver(Section):
    """The LDPC code, the frame and the decoder. docs/links.md explains each choice."""

    fec: Text | None = None
    """`nr` (the default), `dvbs2`, `wifi`, or the path of a parity-check matrix: an alist, a table
    of 0 and 1, or a table of shifts."""
    unsent: Text | None = None
    """The columns of that matrix that are not sent, from 1, such as `513-640` or `1-64,70`."""
    code_rate: Ratio | None = None
    """The code rate as sent, such as `3/4`."""
    fec_rate: Ratio | None = None
    """A DVB-S2 or Wi-Fi code by its rate in the standard, where that is not the one sent."""
    layout: Annotated[str, KEYWORD] | None = None
    """`punctured` (the default for `nr`), `shortened` or `standard`."""
    decoder: Annotated[str, KEYWORD] | None = None
    """`sum-product`, `min-sum` (the default for `nr`), `normalised-min-sum` or `offset-min-sum`."""
    iterations: Count | None = None
    """Decoder iterations after each pass: by default 25 for `nr`, and otherwise 50."""
    passes: Count = 1
    """Demapper passes; above 1 is iterative demapping."""
    mapping: Annotated[str, KEYWORD] | None = None
    """`words` (the default for `nr`), `random`, an order such as `levels-210`; or `signs`, `msb`
    or `lsb` joined to `-strong` or `-weak`."""
    interleaver_seed: Whole | None = None
    """Of the mappings `random` and `levels-…`: by default 0."""
    labelling: Annotated[str, KEYWORD] = "gray"
    """`gray`, `natural` or `antigray`."""
    ldpc_k: Count | None = None
    """Message bits of the NR code: by default 8448."""
    ldpc_n: Count | None = None
    """The length of the code: by default 10860 for `nr`, 64800 for `dvbs2` and 1944 for `wifi`."""
    base_graph: Count | None = None
    """Of the NR code, 1 or 2; by default the standard's choice."""
    channel: Text | None = None
    """Replaces `bler.channel` for this receiver."""
    label: Text | None = None
    """The text in legends; by default the receiver's name, or else its code, layout and decoder."""
