"""One scaling measurement. It has a process to itself, because peak memory never falls."""

import json
import re
import resource
import sys
import time
from pathlib import Path
from typing import Any

from numba.core import event

import pamshell as ps
from pamshell.link.pas import BATCH, Link
from pamshell.link.receiver import Receiver

# Above the waterfall at both lengths, so that frames that fail do not set the time.
LINK_SNR_DB = 15.5
RATE_SNR_DB = 13.0


def peak_bytes() -> int:
    # On Linux, ru_maxrss would start from the peak of the parent.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS


def run(work: str, demapper: str, n: int, count: int) -> dict[str, Any]:
    """Time `count` frames or samples, after a first call that builds tables and loads kernels."""
    started = time.perf_counter()
    code = ps.ShellCode.partial(n, 530 * n // 50, 4, 1)
    if work == "frames":
        link = Link(code, demapper, Receiver())
        link.simulate(LINK_SNR_DB, 0, 0, BATCH)
        began = time.perf_counter()
        iterations = link.simulate(LINK_SNR_DB, 0, 0, count).iterations / count
        symbols = link.frame.words * n
    else:
        ps.bmd_rate(code, RATE_SNR_DB, demapper, samples=2)
        began = time.perf_counter()
        ps.bmd_rate(code, RATE_SNR_DB, demapper, samples=count)
        iterations, symbols = None, n
    return {
        "count": count,
        "seconds_each": (time.perf_counter() - began) / count,
        "setup_seconds": began - started,
        "peak_bytes": peak_bytes(),
        "symbols_each": symbols,
        "iterations_each": iterations,
    }


if __name__ == "__main__":
    with event.install_recorder("numba:compile") as compilations:
        result = run(*json.loads(sys.argv[1]))
    print(json.dumps(result | {"compiled": bool(compilations.buffer)}))
