"""A decoder's memory, for frames that are decoded in one go or in several passes."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pamshell.kernels import simd
from pamshell.ldpc import min_sum, sum_product
from pamshell.ldpc.algorithms import ALGORITHMS, algorithm_name
from pamshell.ldpc.gathered import gathered_layout
from pamshell.ldpc.graph import Ints, TannerGraph
from pamshell.ldpc.rotated import rotated_layout
from pamshell.ldpc.schedule import Layout

_NO_EXTRINSIC = np.empty(0, dtype=np.float32)


@lru_cache(maxsize=8)
def _layout(graph: TannerGraph, lanes: int) -> Layout:
    if graph.circulants is None:
        return gathered_layout(graph, lanes)
    return rotated_layout(graph.circulants, lanes)


class Decoder:
    """LLRs and decisions are arrays of `length` entries, with variable v at `place(v)`.

    Start the LLRs from `blank()`, and write only to the places of variables. Each of the `slots`
    keeps the messages of one frame.
    """

    def __init__(self, graph: TannerGraph, algorithm: str, slots: int = 1) -> None:
        algorithm = algorithm_name(algorithm)
        factor, offset = ALGORITHMS[algorithm]
        steps = min_sum.steps(int(graph.degrees.max()), graph.message_clip)
        self._rule = (
            round(factor * 16),
            round(offset * steps),
            steps,
            graph.message_clip * steps - 1,
        )
        exact = algorithm == "sum-product"
        self._kernel = sum_product.decode if exact else min_sum.decode
        dtype = np.float32 if exact else np.int16
        layout = _layout(graph, simd.lanes(dtype))
        self._plan, self._places, self.length = layout.plan, layout.places, layout.length
        self.check_order = layout.order
        self._known = np.concatenate([self.place(graph.fillers), layout.padding])
        degree, lanes = int(layout.plan.layers[:, 1].max()), layout.plan.lanes
        work = (degree, 2, lanes) if exact else (degree, lanes)
        shapes = [(self.length,), (self.length,), (len(layout.plan.writes), lanes), work]
        self._states = [tuple(simd.empty(shape, dtype) for shape in shapes) for _ in range(slots)]

    def place(self, variables: Ints) -> Ints:
        return self._places[variables]

    def blank(self) -> NDArray[np.float32]:
        """The LLRs before anything is received: only the filler bits are known."""
        llr = np.zeros(self.length, dtype=np.float32)
        llr[self._known] = np.inf
        return llr

    def run(
        self,
        llr: NDArray[np.float32],
        iterations: int,
        bits: NDArray[np.uint8],
        slot: int = 0,
        resume: bool = False,
        extrinsic: NDArray[Any] = _NO_EXTRINSIC,
    ) -> tuple[int, bool]:
        """Decode one frame into `bits`: the iterations used, and whether all checks hold.

        With `resume`, the messages left in this slot stay and only the channel LLRs are new.
        `extrinsic`, if given, gets the sum of the messages to each variable.
        """
        state = self._states[slot]
        return self._kernel(self._plan, self._rule, state, resume, llr, iterations, bits, extrinsic)
