"""A table of error rates whose last row changes while it is simulated."""

import shutil
from typing import Any, Self, TextIO

from pamshell.link.counts import ErrorCounts

_ROW = "{:>7}  {:>8}  {:>8}  {:>7}  {:>9}  {}"


def point(snr_db: float, shannon_db: float, counts: ErrorCounts) -> dict[str, Any]:
    """The keys of `--json`. Without errors there is only a bound, so `bler` is None."""
    low, high = counts.interval
    return {
        "snr_db": snr_db,
        "snr_norm_db": snr_db - shannon_db,
        "frames": counts.frames,
        "frame_errors": counts.frame_errors,
        "blocks": counts.blocks,
        "block_errors": counts.block_errors,
        "bler": counts.bler if counts.block_errors else None,
        "bler_low": low,
        "bler_high": high,
    }


class LiveTable:
    """In a pipe or a file, only finished rows appear."""

    def __init__(self, stream: TextIO, title: str, shannon_db: float) -> None:
        self._stream, self._shannon_db, self._shown = stream, shannon_db, 0
        headings = _ROW.format("SNR dB", "SNR_norm", "frames", "failed", "BLER", "95% interval")
        print(title, headings, sep="\n\n", file=stream, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._draft("")  # after Ctrl-C, an unfinished row must not pass for a result

    def _row(self, snr_db: float, counts: ErrorCounts) -> str:
        low, high = counts.interval
        rate = (f"{counts.bler:.2e}", f"{low:.1e} to {high:.1e}")
        return _ROW.format(
            f"{snr_db:.3f}",
            f"{snr_db - self._shannon_db:.3f}",
            counts.frames,
            counts.frame_errors,
            *(rate if counts.block_errors else (f"< {high:.1e}", "no errors")),
        )

    def _draft(self, text: str) -> None:
        if self._stream.isatty():
            text = text[: shutil.get_terminal_size().columns - 1]  # a wrapped line would stay
            print(text.ljust(self._shown), end="\r", file=self._stream, flush=True)
            self._shown = len(text)

    def probe(self, snr_db: float, counts: ErrorCounts) -> None:
        failed = f"{counts.frame_errors} of {counts.frames} frames fail"
        self._draft(f"looking for the waterfall: {failed} at {snr_db:g} dB")

    def update(self, snr_db: float, counts: ErrorCounts) -> None:
        self._draft(self._row(snr_db, counts))

    def keep(self, snr_db: float, counts: ErrorCounts) -> None:
        self._draft("")
        print(self._row(snr_db, counts), file=self._stream, flush=True)
