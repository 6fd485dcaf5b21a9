"""The store of Monte Carlo work that all studies in a folder share.

Each point has a folder named by its key, with files that each hold some ranges of samples and
their tallies. A file is written once and never changed. Any job that computes a range gets the
same tally, so two jobs that meet do no harm.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from pamshell.errors import ArtifactError
from pamshell.study import artifacts
from pamshell.study.tasks import TALLIES, Json, Simulator, digest

STORE = Path("data/_store")
SAVE_EVERY_SECONDS = 15.0
_PIECE_SECONDS = 1.0


def point_key(task: Json, snr_db: float) -> str:
    return digest([task, snr_db])


class Point:
    """One task at one SNR. Use it in a `with` block, which saves the last of the work."""

    def __init__(self, simulator: Simulator, snr_db: float, tick: Callable[[int], None]) -> None:
        self._simulator, self._snr_db, self._tick = simulator, snr_db, tick
        task = simulator.task
        self.key, self._tally = point_key(task, snr_db), TALLIES[task["stage"]]
        self._folder = STORE / task["stage"] / self.key
        self._ranges: dict[int, dict[int, Any]] = defaultdict(dict)
        self._unsaved: list[tuple[int, int]] = []
        self._saved_at, self._piece = time.monotonic(), 8
        self.made_with: list[Json] = []  # the package versions and processor behind each part
        for path in sorted(self._folder.glob("*.h5")):
            stored = artifacts.read(path)
            if stored.attrs["parameters"] != {**task, "snr_db": snr_db}:
                raise ArtifactError(f"{path} belongs to another point; delete it")
            self.made_with.append(stored.attrs["versions"])
            for row in artifacts.rows(stored.data["shards"]):
                start, stop = row.pop("start"), row.pop("stop")
                self._ranges[start][stop] = self._tally(**row)

    def stored(self, start: int, stop: int) -> tuple[Any, int]:
        """The tally of what is stored from `start` on, up to `stop`, and where that ends."""
        tally = self._tally()
        while ends := [end for end in self._ranges.get(start, ()) if end <= stop]:
            tally += self._ranges[start][max(ends)]
            start = max(ends)
        return tally, start

    def get(self, start: int, stop: int) -> Any:
        """The tally of a range. Only what is not stored is simulated."""
        tally, start = self.stored(start, stop)
        position, fresh = start, self._tally()
        while position < stop:
            # Short pieces let even a slow demapper save in time.
            end, began = min(position + self._piece, stop), time.monotonic()
            piece = self._simulator(self._snr_db, position, end)
            if time.monotonic() - began < _PIECE_SECONDS:
                self._piece = min(4 * self._piece, 2**20)
            self._tick(end - position)
            position, fresh, tally = end, fresh + piece, tally + piece
            due = time.monotonic() - self._saved_at > SAVE_EVERY_SECONDS
            if due or position == stop:
                self._ranges[start][position] = fresh
                self._unsaved.append((start, position))
                start, fresh = position, self._tally()
            if due:
                self._save()
        return tally

    def _save(self) -> None:
        unsaved, self._unsaved, self._saved_at = self._unsaved, [], time.monotonic()
        if unsaved:
            self.made_with.append(artifacts.versions())
            records = [{"start": a, "stop": b, **asdict(self._ranges[a][b])} for a, b in unsaved]
            task = self._simulator.task
            artifacts.write(
                self._folder / f"{unsaved[0][0]}-{unsaved[-1][1]}-{digest(unsaved)[:6]}.h5",
                {"shards": artifacts.table(records)},
                {**task, "snr_db": self._snr_db},
                task["seed"],
                task["source"],
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._save()
