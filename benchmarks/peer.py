"""The worker for Sionna and pyrsess. It runs in their environment, which has no pamshell."""

import sys
import time
from collections.abc import Callable
from importlib.metadata import version

# A call to time, the units of work in it, and a description.
Job = tuple[Callable[[], object], int, str]


def sionna(batch: int, iterations: int) -> Job:
    import torch
    from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder

    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    encoder = LDPC5GEncoder(8448, 10860, device="cpu")
    decoder = LDPC5GDecoder(encoder, num_iter=iterations, device="cpu")
    generator = torch.Generator().manual_seed(0)
    bits = torch.randint(2, (batch, 8448), generator=generator).float()
    # Sionna has no early stop, so frames that it can decode cost as many iterations as any.
    sigma = 0.5
    y = 2 * encoder(bits) - 1 + sigma * torch.randn(batch, 10860, generator=generator)
    logits = 2 * y / sigma**2
    if not torch.equal(decoder(logits), bits):
        raise SystemExit("Sionna did not decode its frames")
    description = (
        f"version {version('sionna-no-rt')} on torch {torch.__version__}, its default flooding "
        f"sum-product in eager mode, {iterations} iterations, batches of {batch}"
    )
    return lambda: decoder(logits), batch * iterations, description


def pyrsess(words: int) -> Job:
    import numpy as np
    from pyrsess import ESS

    shaper = ESS(530, 50, 8)
    # It reads lists faster than arrays, so it gets lists, made outside the timing.
    bits = np.random.default_rng(0).integers(2, size=(words, shaper.num_data_bits())).tolist()
    amplitudes = shaper.multi_encode(bits).tolist()
    if shaper.multi_decode(amplitudes).tolist() != bits:
        raise SystemExit("pyrsess did not decode its words")
    description = (
        f"version {version('pyrsess')}, `ESS(530, 50, 8)`, `multi_encode` and `multi_decode` on "
        f"{words:,} words"
    )
    return lambda: (shaper.multi_encode(bits), shaper.multi_decode(amplitudes)), words, description


def serve(name: str, *arguments: str) -> None:
    answers, sys.stdout = sys.stdout, sys.stderr  # what a library prints is not an answer
    try:
        call, units, description = {"sionna": sionna, "pyrsess": pyrsess}[name](
            *map(int, arguments)
        )
    except ImportError as error:
        raise SystemExit(f"{name}: {error}") from None
    for _ in sys.stdin:
        began = time.perf_counter()
        call()
        print((time.perf_counter() - began) / units, description, file=answers, flush=True)


if __name__ == "__main__":
    serve(*sys.argv[1:])
