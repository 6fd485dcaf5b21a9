"""`pamshell.simulate_bler`."""

from pamshell import checks
from pamshell.codes.shell import ShellCode
from pamshell.link.counts import ErrorCounts
from pamshell.link.pas import Link
from pamshell.link.receiver import Receiver


def simulate_bler(
    code: ShellCode,
    snr_db: float,
    demapper: str = "orbit",
    layout: str = "punctured",
    decoder: str = "min-sum",
    iterations: int = 25,
    passes: int = 1,
    frames: int = 1000,
    seed: int = 0,
    *,
    mapping: str = "words",
    labelling: str = "gray",
    ldpc_k: int = 8448,
    ldpc_n: int = 10860,
) -> ErrorCounts:
    """Send `frames` PAS frames at one SNR and count the blocks in error.

    There are `passes` demapper passes, each followed by up to `iterations` decoder iterations.
    The result has `.bler`, `.frames`, `.frame_errors` and a 95% `.interval`.

    >>> result = simulate_bler(ShellCode.permutation((23, 15, 9, 3)), 20.0, frames=8)
    >>> result.frame_errors, round(result.interval[1], 2)
    (0, 0.37)
    """
    snr_db, seed = checks.snr_db(snr_db), checks.integer("seed", seed)
    frames = checks.integer("frames", frames, 1)
    receiver = Receiver(layout, decoder, iterations, passes, mapping, labelling, ldpc_k, ldpc_n)
    return Link(code, demapper, receiver).simulate(snr_db, seed, 0, frames)
