"""How the decoders walk the graph in vectors.

A column of Z variables is followed by a copy of its first vector, so that a rotated vector is one
plain load even where it wraps around. A layer works through its checks a vector at a time, then
mends each column's seam.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pamshell.jit import inline
from pamshell.ldpc.graph import Graph
from pamshell.simd import Vec, first_lanes, lanes_below, load, store


class Schedule(NamedTuple):
    z: int
    stride: int  # between columns
    lanes: int
    chunks: int  # vectors in a layer
    starts: NDArray[np.int64]  # each layer's first edge
    offsets: NDArray[np.uint32]  # of each vector's variables, by layer, then chunk, then edge
    seams: NDArray[np.int64]  # for each edge: its column's start; the lanes written past its end


def schedule(graph: Graph, lanes: int) -> Schedule:
    z, (starts, columns, shifts) = graph.lifting_size, graph.edges
    stride = 32 * (-(-z // 32) + 1)
    first_checks = np.arange(0, z, lanes)[:, None]
    places = (first_checks + shifts) % z
    spilled = (places + np.minimum(lanes, z - first_checks) - z).max(axis=0)
    layers = np.split(columns * stride + places, starts[1:-1], axis=1)
    offsets = np.concatenate([layer.ravel() for layer in layers]).astype(np.uint32)
    seams = np.column_stack([columns * stride, spilled])
    return Schedule(z, stride, lanes, len(first_checks), starts, offsets, seams)


@inline
def copy_heads(plan: Schedule, posterior: NDArray[Any]) -> None:
    for column in range(0, len(posterior), plan.stride):
        store(posterior, column + plan.z, load(posterior, column))


@inline
def update(posterior: NDArray[Any], offset: int, value: Vec, checks_left: int, lanes: int) -> None:
    """Store a vector of posteriors, but for lanes beyond the layer's last check."""
    if checks_left < lanes:
        value = first_lanes(checks_left, value, load(posterior, offset))
    store(posterior, offset, value)


@inline
def mend_seams(plan: Schedule, layer: int, posterior: NDArray[Any]) -> None:
    for edge in range(np.uint64(plan.starts[layer]), np.uint64(plan.starts[layer + 1])):
        column, spilled = plan.seams[edge, 0], plan.seams[edge, 1]
        head = first_lanes(spilled, load(posterior, column + plan.z), load(posterior, column))
        store(posterior, column, head)
        store(posterior, column + plan.z, head)


@inline
def checks_hold(plan: Schedule, posterior: NDArray[Any], threshold: int) -> bool:
    """Whether the syndrome is zero. A posterior below the threshold is a 1."""
    slot = 0
    for layer in range(len(plan.starts) - 1):
        for chunk in range(plan.chunks):
            parities = 0
            for _ in range(plan.starts[layer + 1] - plan.starts[layer]):
                parities ^= lanes_below(load(posterior, plan.offsets[np.uint64(slot)]), threshold)
                slot += 1
            if parities & ((1 << min(plan.lanes, plan.z - chunk * plan.lanes)) - 1):
                return False
    return True
