"""The bit-metric decoding rate of a demapper."""

import math
from dataclasses import replace

import numpy as np

from pamshell import checks
from pamshell.codes.labels import amplitude_labels
from pamshell.codes.shell import ShellCode
from pamshell.demap.registry import Demapper, prepare
from pamshell.rates.moments import Estimate, Moments, sums
from pamshell.rates.sampling import transmissions


def bmd_moments(
    code: ShellCode, demapper: Demapper, snr_db: float, seed: int, start: int, stop: int
) -> Moments:
    labels, moments = amplitude_labels(code.p), Moments()
    for x, y, sigma in transmissions(code, snr_db, seed, start, stop):
        bits = np.concatenate([x[..., None] < 0, labels[np.abs(x) // 2]], axis=2)
        against = (2.0 * bits - 1) * demapper(y, sigma, None).clip(-60, 60)
        lost = np.log1p(np.exp(against)).reshape(len(x), -1).sum(axis=1) / math.log(2)
        moments += Moments(len(x), *sums((code.n + math.log2(code.size) - lost) / code.n))
    return moments


def bmd_rate(
    code: ShellCode, snr_db: float, demapper: str = "bcjr", samples: int = 20_000, seed: int = 0
) -> Estimate:
    """[H(B) − Σ_i E log2(1 + exp(∓LLR_i))]⁺/n, with H(B) = n + log2(size).

    The demapper's LLRs are taken as they are, without an optimised scale.

    >>> round(bmd_rate(ShellCode.permutation((3, 1)), 30.0, samples=100).value, 3)
    1.5
    """
    snr_db, seed = checks.snr_db(snr_db), checks.integer("seed", seed)
    samples = checks.integer("samples", samples, 2)
    rate = bmd_moments(code, prepare(code, demapper), snr_db, seed, 0, samples).rate
    return replace(rate, value=max(rate.value, 0.0))
