"""The sentences that sum up a stage, for the top of the report and the end of a run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pamshell.estimate import Z95, Estimate
from pamshell.montecarlo.tables import Table


@dataclass(frozen=True)
class _Entry:
    name: str
    reading: Estimate

    def __str__(self) -> str:
        return f"“{self.name}”"


def with_margin(reading: Estimate, digits: int) -> str:
    """With more digits, if the interval would otherwise read as zero."""
    while 0 < Z95 * reading.stderr < 10**-digits and digits < 6:
        digits += 1
    return f"{reading.value:.{digits}f} ± {Z95 * reading.stderr:.{digits}f}"


def _gap(best: _Entry, other: _Entry, unit: str, digits: int) -> str:
    difference = other.reading - best.reading
    gap = Estimate(abs(difference.value), difference.stderr)
    doubt = "" if gap.value > Z95 * gap.stderr else ", which may be a tie"
    return f"{with_margin(gap, digits)} {unit} behind{doubt}"


def _behind(best: _Entry, others: Sequence[_Entry], unit: str, digits: int) -> str:
    """How far the next and the last are from the best. `others` are in order of merit."""
    ends = zip(("Next", "Last"), [*others[:1], *others[1:][-1:]], strict=False)
    return " ".join(f"{end} is {other}, {_gap(best, other, unit, digits)}." for end, other in ends)


def of_thresholds(rows: Sequence[Any], points: Table) -> list[str]:
    """At the level that most curves reach, and of those the deepest."""
    curves = set(zip(points["code"], points["demapper"], points["receiver"], strict=True))
    if not rows:
        return ["No curve of error rates has a measured threshold; their points are under Results."]
    several = len({receiver for *_, receiver in curves}) > 1
    reached = Counter(_level(row) for row in rows)
    level = max(reached, key=lambda level: (reached[level], -level))
    best, *others = sorted((r for r in rows if _level(r) == level), key=lambda r: r.snr_norm_db)

    def entry(row: Any) -> _Entry:
        names = [row.code, row.demapper, row.receiver] if several else [row.code, row.demapper]
        return _Entry(", ".join(names), Estimate(row.snr_norm_db, row.stderr_db))

    among = f", the least of {len(others) + 1} curves" if others else ""
    line = (
        f"At {best.measure.upper()} {level:g}, {entry(best)} is "
        f"{with_margin(entry(best).reading, 2)} dB from the AWGN capacity (SNR_norm){among}. "
        f"It needs an SNR of {best.snr_db:.2f} dB, read from {best.frames:,} frames. "
    )
    if best.sampling == "importance":
        line += (
            "They are importance-sampled, and bound an error floor only to "
            f"FER < {best.floor_bound:.1e}. "
        )
    # A code that wins only by its receiver must not pass for the better code.
    alike = [row for row in others if row.receiver == best.receiver]
    if len(alike) == len(others):
        line += _behind(entry(best), [entry(row) for row in others], "dB", 2)
    else:
        line += _behind(entry(best), [entry(others[0])], "dB", 2)
        if last := alike[-1:]:
            gap = _gap(entry(best), entry(last[0]), "dB", 2)
            line += f" The last with the same receiver is {entry(last[0])}, {gap}."
        else:
            line += " No other curve has its receiver."
    if missing := len(curves) - reached[level]:
        line += f" No threshold was measured there for {missing} of the {len(curves)} curves."
    return [line.strip()]


def _level(row: Any) -> float:
    """Format version 1 has only thresholds of the block error rate."""
    return float(row.bler if row.measure == "bler" else row.level)


def of_rates(rows: Sequence[Any], information: bool) -> list[str]:
    """At the middle one of the SNRs that most curves have."""
    if information:
        rows = [row for row in rows if not row.list_size]
    shared = Counter(row.snr_db for row in rows)
    snrs = sorted(snr_db for snr_db, count in shared.items() if count == max(shared.values()))
    there = [row for row in rows if row.snr_db == snrs[len(snrs) // 2]]
    there.sort(key=lambda row: -row.rate)
    best, *others = (
        _Entry(r.code if information else f"{r.code}, {r.demapper}", Estimate(r.rate, r.stderr))
        for r in there
    )
    others = [other for other in others if other.reading != best.reading]  # one code, two names
    measure = "mutual information" if information else "BMD rate"
    among = f", the most of {len(there)} curves" if len(there) > 1 else ""
    line = (
        f"At an SNR of {there[0].snr_db:g} dB, {best} has a {measure} of "
        f"{with_margin(best.reading, 3)} bits per symbol{among} ({there[0].samples:,} words). "
    )
    return [(line + _behind(best, others, "bit", 3)).strip()]
