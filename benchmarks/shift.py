"""How far apart two error-rate curves are, from paired block errors."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

STEP_DB = 0.04  # the slope is measured between this far below and above the point
_FEWEST_FAILURES = 10  # frames, for a normal approximation


class Shift(NamedTuple):
    db: float  # positive if ours needs more SNR than the reference
    low_db: float
    high_db: float
    decades_per_db: float


def estimate(errors: NDArray[np.int64]) -> Shift | None:
    """The shift ln(ours/reference)/slope with a 95% interval; None if too few frames failed.

    `errors` is (frames, 4) block errors: ours, the reference's, and ours a step below and above.
    The interval is by the delta method with frames as the independent unit, so it includes the
    uncertainty of the slope.
    """
    if np.count_nonzero(errors, axis=0).min() < _FEWEST_FAILURES:
        return None
    ours, reference, below, above = totals = errors.sum(axis=0)
    slope = math.log(below / above) / (2 * STEP_DB)
    if slope <= 0:
        return None
    db = math.log(ours / reference) / slope
    gradient = np.array([1, -1, -db / (2 * STEP_DB), db / (2 * STEP_DB)]) / (slope * totals)
    # Receivers that agreed on every frame may still differ on a rare one. So the variance counts
    # two more typical failures, one of each receiver alone.
    failures = errors[errors[:, 1] > 0, 1]
    unseen = 2 * np.mean((failures * gradient[1]) ** 2)
    margin = 1.96 * math.sqrt(np.sum((errors @ gradient) ** 2) + unseen)
    return Shift(db, db - margin, db + margin, slope / math.log(10))
