"""`./run bench accuracy`: do quantisation and clipping move a BLER curve, or give it a floor?"""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from benchmarks.paired import Case, Pair
from benchmarks.report import progress, table
from benchmarks.shift import STEP_DB
from benchmarks.workloads import COMPLETE, ITERATIVE, MIN_SUM, PERMUTATION, SUM_PRODUCT

LARGEST_SHIFT_DB = 0.02
HIGHEST_FLOOR = 1e-5

_LOOPED = replace(SUM_PRODUCT, iterations=4, passes=10)
# Each SNR is in its receiver's waterfall, between BLER 1e-1 and 1e-2.
WATERFALLS = {
    "min_sum_frames": (
        Case(PERMUTATION, "orbit", MIN_SUM, 14.44),
        Case(PERMUTATION, "orbit", replace(MIN_SUM, decoder="normalised-min-sum"), 14.0),
        Case(PERMUTATION, "orbit", replace(MIN_SUM, decoder="offset-min-sum"), 13.97),
    ),
    "sum_product_frames": (Case(PERMUTATION, "orbit", SUM_PRODUCT, 13.29),),
    "iterative_frames": (
        Case(PERMUTATION, "exact", _LOOPED, 12.6),
        Case(COMPLETE, "bcjr", _LOOPED, 13.05),
        Case(COMPLETE, "bcjr", ITERATIVE, 12.8),
    ),
}
# 0.5 dB above BLER 1e-2.
FLOORS = (
    Case(PERMUTATION, "orbit", MIN_SUM, 15.05),
    Case(PERMUTATION, "orbit", SUM_PRODUCT, 13.91),
    Case(COMPLETE, "bcjr", ITERATIVE, 13.4),
)


def _verdict(low: float, high: float, limit: float) -> str:
    """Whether a whole interval lies within ±limit, or wholly outside."""
    if -limit <= low and high <= limit:
        return "met"
    return "missed" if low > limit or high < -limit else "undecided"


def measure(options: Namespace) -> dict[str, Any]:
    waterfalls, floors = [], []
    for flag, cases in WATERFALLS.items():
        for case in cases if (frames := getattr(options, flag)) else ():
            progress(f"waterfall: {case.name}")
            row = Pair(case, options.seed).waterfall(frames)
            verdict = "undecided"
            if shift := row["shift"]:
                verdict = _verdict(shift["low_db"], shift["high_db"], LARGEST_SHIFT_DB)
            waterfalls.append({"case": case.name, "snr_db": case.snr_db, **row, "result": verdict})
    for case in FLOORS if options.floor_frames else ():
        progress(f"floor: {case.name}")
        row = Pair(case, options.seed).floor(options.floor_frames)
        verdict = _verdict(*row["bler_interval"], HIGHEST_FLOOR)
        floors.append({"case": case.name, "snr_db": case.snr_db, **row, "result": verdict})
    return {"seed": options.seed, "waterfalls": waterfalls, "floors": floors}


def _waterfall_cells(row: dict[str, Any]) -> dict[str, object]:
    shift = row["shift"]
    return {
        "Receiver": row["case"],
        "SNR, dB": row["snr_db"],
        "Frames": f"{row['frames']:,}",
        "Failed frames": "{:,} / {:,}".format(*row["frame_errors"]),
        "Frames that differ": f"{row['frames_that_differ']:,}",
        "BLER": " / ".join(f"{errors / row['blocks']:.3e}" for errors in row["block_errors"]),
        "Decades per dB": f"{shift['decades_per_db']:.1f}" if shift else "",
        "Shift, dB (95%)": (
            "{db:+.4f} ({low_db:+.4f} to {high_db:+.4f})".format(**shift)
            if shift
            else "too few failures"
        ),
        f"Within {LARGEST_SHIFT_DB} dB": row["result"],
    }


def _floor_cells(row: dict[str, Any]) -> dict[str, object]:
    return {
        "Receiver": row["case"],
        "SNR, dB": row["snr_db"],
        "Frames": f"{row['frames']:,}",
        "Failed frames": "{:,} / {:,}".format(*row["frame_errors"]),
        "Block errors": "{:,} / {:,}".format(*row["block_errors"]),
        "BLER (95%)": "{:.1e} to {:.1e}".format(*row["bler_interval"]),
        f"Below {HIGHEST_FLOOR:.0e}": row["result"],
    }


def markdown(result: dict[str, Any]) -> str:
    parts = [
        f"Seed {result['seed']}. Pairs are ours / the reference, on the same frames. The reference "
        "is the float64 demapper, whose LLRs saturate at ±60, with an unclipped float64 decoder."
    ]
    if rows := [_waterfall_cells(row) for row in result["waterfalls"]]:
        parts += [
            f"A positive shift is a loss. The slope is that of our curve over ±{STEP_DB} dB.",
            table(list(rows[0]), (list(row.values()) for row in rows)),
        ]
    if rows := [_floor_cells(row) for row in result["floors"]]:
        parts += [
            "Above the waterfall, the reference decodes only the frames that ours failed.",
            table(list(rows[0]), (list(row.values()) for row in rows)),
        ]
    return "\n\n".join(parts)
