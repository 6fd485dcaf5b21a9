"""The tables of the stage `bler`: its points, their thresholds, and a summary."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pamshell.channels.awgn import ebn0_offset_db, shannon_db
from pamshell.estimate import Z95
from pamshell.link.counts import ErrorCounts
from pamshell.montecarlo.tables import Table, records
from pamshell.montecarlo.tasks import Measured
from pamshell.montecarlo.thresholds import ErrorPoint, error_crossing
from pamshell.study.catalogue import Catalogue
from pamshell.study.stages.base import (
    Naming,
    Result,
    Summary,
)
from pamshell.study.stages.bler_curves import BlerCurve, frame_of

_DECADES = [float(f"1e-{exponent}") for exponent in range(1, 10)]


@dataclass(frozen=True, kw_only=True)
class BlerPoint:
    """docs/artifacts.md says what each column is. Those with a default came after version 1."""

    code: str
    demapper: str
    receiver: str
    snr_db: float
    snr_norm_db: float
    frames: int
    frame_errors: int
    blocks: int
    block_errors: int
    bler: float  # the upper bound, where `is_upper_bound`
    bler_low: float
    bler_high: float
    is_upper_bound: bool
    bler_stderr: float
    rate: float
    iterations_per_frame: float
    cpu_ms_per_frame: float
    bler_estimate: float = math.nan
    ebn0_db: float = math.nan
    code_rate: float = math.nan
    fer: float = math.nan
    fer_low: float = math.nan
    fer_high: float = math.nan
    bits: int = 0
    bit_errors: int = 0
    ber: float = math.nan
    ber_low: float = math.nan
    ber_high: float = math.nan
    sampling: str = "plain"
    effective_errors: float = math.nan
    plain_frames: int = 0
    plain_frame_errors: int = 0
    floor_bound: float = math.nan


@dataclass(frozen=True, kw_only=True)
class Threshold:
    code: str
    demapper: str
    receiver: str
    bler: float  # the level, if that is a block error rate
    snr_db: float
    snr_norm_db: float
    stderr_db: float
    frames: int  # of the two points around it
    frame_errors: int
    iterations_per_frame: float
    cpu_ms_per_frame: float
    measure: str = "bler"
    level: float = math.nan
    basis: str = "interpolated"
    ebn0_db: float = math.nan
    rate: float = math.nan
    code_rate: float = math.nan
    symbols: int = 0  # of a frame
    sampling: str = "plain"  # `importance` if either point is weighted
    floor_bound: float = math.nan  # that of the second point


def point_row(curve: BlerCurve, point: Measured, catalogue: Catalogue) -> BlerPoint:
    counts, frame = point.tally, frame_of(curve.task, catalogue.beside)
    (low, high), fer, ber = counts.interval, counts.fer_interval, counts.ber_interval
    bound, weighted = counts.is_upper_bound, bool(counts.weighted_frames)
    iterations = counts.iterations - counts.tilted_iterations

    def known(rate: float) -> float:
        return math.nan if bound and weighted else rate

    return BlerPoint(
        code=curve.code,
        demapper=curve.task.demapper,
        receiver=curve.receiver,
        snr_db=point.x,
        snr_norm_db=point.x - shannon_db(frame.rate),
        frames=counts.frames,
        frame_errors=counts.frame_errors,
        blocks=counts.blocks,
        block_errors=counts.block_errors,
        bler=high if bound else counts.bler,
        bler_low=low,
        bler_high=high,
        is_upper_bound=bound,
        bler_stderr=math.nan if bound else counts.stderr,
        rate=frame.rate,
        iterations_per_frame=iterations / counts.plain_frames if counts.plain_frames else math.nan,
        cpu_ms_per_frame=_cpu_ns_per_frame([shard.tally for shard in point.shards]) / 1e6,
        bler_estimate=known(counts.bler),
        ebn0_db=round(point.x - ebn0_offset_db(frame.rate), 5),
        code_rate=frame.code_rate,
        fer=known(counts.fer),
        fer_low=fer[0],
        fer_high=fer[1],
        bits=counts.bits,
        bit_errors=counts.bit_errors,
        ber=known(counts.ber),
        ber_low=ber[0],
        ber_high=ber[1],
        sampling=counts.sampling,
        effective_errors=float(counts.effective_errors),
        plain_frames=counts.plain_frames,
        plain_frame_errors=counts.plain_frame_errors,
        floor_bound=counts.floor_bound,
    )


def _cpu_ns_per_frame(shards: Sequence[ErrorCounts]) -> float:
    """Of the plain frames, and without a shard that paid for compilation."""
    if not shards[0].weighted_frames:
        return float(np.median([shard.cpu_ns / shard.frames for shard in shards]))
    # A weighted shard has so few plain frames that a median would leave out the failed ones.
    costs = [(s.cpu_ns - s.tilted_cpu_ns, s.plain_frames) for s in shards if s.plain_frames]
    usual = 10 * np.median([ns / frames for ns, frames in costs] or [0])
    kept = [(ns, frames) for ns, frames in costs if ns <= usual * frames]
    return sum(ns for ns, _ in kept) / sum(frames for _, frames in kept) if kept else math.nan


def thresholds(result: Result[BlerCurve], catalogue: Catalogue) -> Iterator[Threshold]:
    curve, measure = result.curve, result.curve.budget.measure
    frame = frame_of(curve.task, catalogue.beside)
    rows = [point_row(curve, point, catalogue) for point in result.points]
    points = [ErrorPoint.of(point.x, point.tally, measure) for point in result.points]
    snrs = [row.snr_db for row in rows]
    for level in sorted({*_DECADES, *curve.levels}, reverse=True):
        if not (found := error_crossing(points, level)):
            continue
        ends = [row for row in rows if row.snr_db in found.between]
        iterations = np.interp(found.value, snrs, [row.iterations_per_frame for row in rows])
        cpu_ms = np.interp(found.value, snrs, [row.cpu_ms_per_frame for row in rows])
        yield Threshold(
            code=curve.code,
            demapper=curve.task.demapper,
            receiver=curve.receiver,
            bler=level if measure == "bler" else math.nan,
            snr_db=found.value,
            snr_norm_db=found.value - shannon_db(frame.rate),
            stderr_db=found.stderr,
            frames=sum(row.frames for row in ends),
            frame_errors=sum(row.frame_errors for row in ends),
            iterations_per_frame=float(iterations),
            cpu_ms_per_frame=float(cpu_ms),
            measure=measure,
            level=level,
            basis=found.basis,
            ebn0_db=found.value - ebn0_offset_db(frame.rate),
            rate=frame.rate,
            code_rate=frame.code_rate,
            symbols=frame.symbols,
            sampling="plain" if all(row.sampling == "plain" for row in ends) else "importance",
            floor_bound=max(ends, key=lambda row: row.snr_db).floor_bound,
        )


def summary(found: Mapping[str, Table], text: Naming) -> Summary:
    names = ["Code", "Demapper", "Receiver"]
    deepest = {(t.code, t.demapper, t.receiver): t for t in records(Threshold, found["thresholds"])}
    if deepest:
        header = [*names, "Bits", "Code rate", "Level", "SNR dB", "SNR_norm dB", "Frames"]
        rows = [[*_names(t, text), *_threshold_cells(t)] for t in deepest.values()]
        title = "The SNR that each curve needs, with a 95% interval"
        return _with_floors(Summary(title, header, rows), list(deepest.values()))
    header = [*names, "Bits", "Code rate", "SNR dB", "BLER", "95% interval", "Frames"]
    points = records(BlerPoint, found["points"])
    rows = [[*_names(p, text), *_point_cells(p)] for p in points]
    return _with_floors(Summary("Block error rates", header, rows), points)


def _names(row: Threshold | BlerPoint, text: Naming) -> list[str]:
    return [text("code", row.code), text("demapper", row.demapper), text("receiver", row.receiver)]


def _with_floors(plain: Summary, behind: Sequence[Threshold] | Sequence[BlerPoint]) -> Summary:
    """Beside each weighted number stands how high an error floor could be."""
    cells = ["" if row.sampling == "plain" else f"< {row.floor_bound:.1e}" for row in behind]
    if not any(cells):
        return plain
    title = f"{plain.title}. Where frames are weighted, only the plain ones bound an error floor"
    rows = [[*row, cell] for row, cell in zip(plain.rows, cells, strict=True)]
    return Summary(title, [*plain.header, "Floor FER"], rows)


def _threshold_cells(t: Threshold) -> list[str]:
    level, norm = f"{t.measure.upper()} {t.level:g}", f"{t.snr_norm_db:.3f}±{Z95 * t.stderr_db:.3f}"
    return [f"{t.rate:.3f}", f"{t.code_rate:.3f}", level, f"{t.snr_db:.3f}", norm, f"{t.frames:,}"]


def _point_cells(p: BlerPoint) -> list[str]:
    rates = [f"{p.bler_estimate:.3g}", f"{p.bler_low:.2g} to {p.bler_high:.2g}"]
    if p.is_upper_bound:
        rates = [f"< {p.bler_high:.2g}", "upper bound"]
    return [f"{p.rate:.3f}", f"{p.code_rate:.3f}", f"{p.snr_db:g}", *rates, f"{p.frames:,}"]
