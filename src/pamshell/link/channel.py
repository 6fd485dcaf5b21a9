"""The AWGN channel, and the random streams of every simulation."""

import math
from collections.abc import Iterator

import numpy as np


def noise_sigma(power: float, snr_db: float) -> float:
    """σ for SNR = power/σ², per real dimension."""
    return math.sqrt(power / 10 ** (snr_db / 10))


def shannon_db(rate: float) -> float:
    """The SNR at which capacity is `rate` bits per real dimension. SNR_norm is measured from it."""
    return 10 * math.log10(2 ** (2 * rate) - 1)


def batches(
    seed: int, snr_db: float, start: int, stop: int, size: int
) -> Iterator[tuple[np.random.Generator, slice]]:
    """Cover the samples from `start` to `stop` with batches of `size`: for each, its generator and
    the part of it that is wanted.

    A sample depends on the seed, the SNR and its own number alone, so any split of a run gives
    the same samples. Different SNRs get independent ones.
    """
    point = round(snr_db * 1e6) % 2**32
    for batch in range(start // size, -(-stop // size)):
        sequence = np.random.SeedSequence(seed, spawn_key=(point, batch))
        wanted = slice(max(start - batch * size, 0), min(stop - batch * size, size))
        yield np.random.Generator(np.random.SFC64(sequence)), wanted


def random_bits(rng: np.random.Generator, rows: int, length: int) -> np.ndarray:
    raw = rng.bit_generator.random_raw(-(-rows * length // 64)).astype("<u8", copy=False)
    return np.unpackbits(raw.view(np.uint8), count=rows * length).reshape(rows, length)
