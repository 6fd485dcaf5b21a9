"""`./run bench scaling`: time and peak memory at ten times the block length and the count."""

import json
import subprocess
import sys
from argparse import Namespace
from itertools import product
from typing import Any

from benchmarks.report import figure, progress, table
from benchmarks.scaling_job import LINK_SNR_DB, RATE_SNR_DB

DEMAPPERS = ("symbol", "orbit", "bcjr")
LENGTHS = (50, 500)
_WORK = {"frames": "PAS frame", "samples": "`bmd_rate` sample"}


def _in_fresh_process(*job: object) -> dict[str, Any]:
    command = [sys.executable, "-m", "benchmarks.scaling_job", json.dumps(job)]
    # A run that had to compile a kernel counts the compiler's memory, so it is repeated.
    for _ in range(3):
        child = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if child.returncode:
            raise SystemExit(f"the measurement {job} ended with status {child.returncode}")
        if not (result := json.loads(child.stdout)).pop("compiled"):
            return result
    raise SystemExit("kernels are compiled in every run; is their cache folder writable?")


def _ratios(larger: dict[str, Any], smaller: dict[str, Any]) -> dict[str, float]:
    return {key: larger[key] / smaller[key] for key in ("seconds_each", "peak_bytes")}


def measure(options: Namespace) -> dict[str, Any]:
    rows: list[dict[str, Any]] = []
    for work, demapper, n in product(_WORK, DEMAPPERS, LENGTHS):
        progress(f"{work}, {demapper}, n = {n}")
        few, many = (
            _in_fresh_process(work, demapper, n, factor * getattr(options, work))
            for factor in (1, 10)
        )
        row = {"work": work, "demapper": demapper, "n": n, "few": few, "many": many}
        by_length = _ratios(many, rows[-1]["many"]) if n != LENGTHS[0] else None
        rows.append(row | {"by_count": _ratios(many, few), "by_length": by_length})
    return {"rows": rows}


def _cells(row: dict[str, Any]) -> list[object]:
    few, many = row["few"], row["many"]
    ratios = "{seconds_each:.2f}× / {peak_bytes:.2f}×"
    return [
        f"{_WORK[row['work']]}, `{row['demapper']}`",
        row["n"],
        f"{many['symbols_each']:,}",
        "" if many["iterations_each"] is None else f"{many['iterations_each']:.1f}",
        f"{few['count']:,}",
        " → ".join(figure(1e6 * run["seconds_each"]) for run in (few, many)),
        " → ".join(figure(run["peak_bytes"] / 2**20) for run in (few, many)),
        ratios.format(**row["by_count"]),
        ratios.format(**row["by_length"]) if row["by_length"] else "",
    ]


def markdown(result: dict[str, Any]) -> str:
    method = (
        "The largest permutation codes at (n, E) = (50, 530) and (500, 5300). Frames are punctured "
        f"min-sum at {LINK_SNR_DB} dB, and samples are at {RATE_SNR_DB} dB. Each run is a fresh "
        "process; its set-up counts in the memory but not in the time. Arrows go from N to 10·N. "
        "Ratios are the time of one frame or sample / peak memory."
    )
    header = ["Work", "n", "Symbols", "Iterations", "N", "Each, µs", "Peak, MiB"]
    header += ["10·N against N", "n = 500 against 50"]
    return "\n\n".join([method, table(header, map(_cells, result["rows"]))])
