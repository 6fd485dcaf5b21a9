"""Error counts, and what they say about the block error rate."""

import math
from dataclasses import dataclass, field

from pamshell.tally import Tally


@dataclass(frozen=True)
class ErrorCounts(Tally):
    """A block is one shaping word with its payload signs. A frame fails if any block does."""

    frames: int = 0
    frame_errors: int = 0
    blocks: int = 0
    block_errors: int = 0
    squared_errors: int = 0  # Σ over frames of (block errors)²
    iterations: int = 0  # of the decoder, in all
    cpu_ns: int = field(default=0, compare=False)

    @property
    def bler(self) -> float:
        """The share of blocks in error. Without errors it is 0: quote `interval[1]` instead."""
        return self.block_errors / self.blocks

    @property
    def stderr(self) -> float:
        """The standard error of `bler`, with frames as the independent unit."""
        spread = self.frames * self.squared_errors - self.block_errors**2
        return math.sqrt(spread / max(self.frames - 1, 1)) / self.blocks

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the block error rate.

        It is Clopper and Pearson's, for the number of independent trials that would give the
        variance seen between frames (Korn and Graubard). A short run may have missed the frames
        that fail badly, so the upper end counts one more frame with every block wrong, and the
        lower end one more with none. Without errors, that bounds the frame error rate.
        """
        from scipy.special import betaincinv

        words, frames = self.blocks // self.frames, self.frames + 1

        def quantile(extra: int, level: float) -> float:
            mean = (self.block_errors / words + extra) / frames
            if not 0 < mean < 1:
                return mean
            variance = (self.squared_errors / words**2 + extra) / frames - mean**2
            trials = frames * mean * (1 - mean) / variance
            return float(betaincinv(mean * trials, (1 - mean) * trials, level))

        return quantile(0, 0.025), quantile(1, 0.975)
