"""The `exact` demapper of a permutation code as a plain float64 forward-backward, a word at a time.

It shares nothing with the library, so agreement between the two checks both.
"""

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
States = NDArray[np.uint32]


class PlainExact:
    """A state is how often each amplitude has been used. One more state stands for none."""

    def __init__(self, counts: tuple[int, ...]) -> None:
        p = len(counts)
        states = sorted(np.ndindex(*(count + 1 for count in counts)), key=sum)
        number = {state: index for index, state in enumerate(states)}

        def neighbours(step: int) -> States:
            moved = [(*s[:a], s[a] + step, *s[a + 1 :]) for s in states for a in range(p)]
            return np.array([number.get(s, len(states)) for s in moved], np.uint32).reshape(-1, p)

        starts = np.searchsorted([sum(state) for state in states], np.arange(sum(counts) + 2))
        self._trellis = (starts.astype(np.uint32), neighbours(-1), neighbours(1))
        gray = np.arange(p) ^ (np.arange(p) >> 1)
        self._labels = (gray[:, None] >> np.arange(p.bit_length() - 1)[::-1]) & 1

    def demap(self, y: Floats, sigma: float) -> Floats:
        """(words, n) samples → (words, n, label bits) LLRs."""
        amplitudes = 2 * np.arange(len(self._labels)) + 1
        plus, minus = (
            np.exp(-0.5 * ((y[..., None] - sign * amplitudes) / sigma) ** 2) for sign in (1, -1)
        )
        weights = plus + minus
        others = _forward_backward(*self._trellis, weights)
        signs = (others * plus).sum(axis=2) / (others * minus).sum(axis=2)
        posterior = others * weights
        labels = (posterior @ (1 - self._labels)) / (posterior @ self._labels)
        return np.log(np.concatenate([signs[..., None], labels], axis=2))


@numba.njit(cache=True, error_model="numpy")
def _forward_backward(starts: States, earlier: States, later: States, weights: Floats) -> Floats:
    """For each symbol and amplitude, the sum over paths of the other symbols' weights.

    A word of 50 symbols at a usable SNR stays far inside the range of float64 without rescaling.
    """
    words, n, p = weights.shape
    others = np.zeros_like(weights)
    alpha, beta = np.zeros(len(later) + 1), np.zeros(len(later) + 1)
    alpha[0] = beta[len(later) - 1] = 1.0
    for word in range(words):
        for i in range(n):
            weight = weights[word, i]
            for state in range(starts[i + 1], starts[i + 2]):
                total = 0.0
                for a in range(p):
                    total += weight[a] * alpha[earlier[state, a]]
                alpha[state] = total
        for i in range(n - 1, -1, -1):
            weight, through = weights[word, i], others[word, i]
            for state in range(starts[i], starts[i + 1]):
                total, behind = 0.0, alpha[state]
                for a in range(p):
                    ahead = beta[later[state, a]]
                    total += weight[a] * ahead
                    through[a] += behind * ahead
                beta[state] = total
    return others
