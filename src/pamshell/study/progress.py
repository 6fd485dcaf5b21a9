"""What a job says while it works, on the terminal and in its log."""

import contextlib
import os
import socket
import sys
import time
from pathlib import Path

import psutil

from pamshell.study.lock import OWNER

_EVERY_SECONDS = 10.0


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


class Progress:
    def __init__(self, log: Path | None = None) -> None:
        self.simulated, self._log = 0, log
        self._said_at, self._done_then = time.monotonic(), 0
        host, _, pid = os.environ.get(OWNER, "").rpartition(":")
        local = host == socket.gethostname() and "SLURM_JOB_ID" not in os.environ
        self._owner = int(pid) if local else None

    def say(self, line: str) -> None:
        with contextlib.suppress(OSError):  # a lost message must not cost the work
            print(line, file=sys.stderr, flush=True)
        if self._log:
            with contextlib.suppress(OSError), self._log.open("a", encoding="utf-8") as file:
                print(line, file=file)

    def tick(self, samples: int) -> None:
        self.simulated += samples
        if self._owner and not _alive(self._owner):
            sys.exit("the run that started this job has ended")

    def report(self, where: str, samples_left: float) -> None:
        """Say, now and then, where the job is and how long this point will still take."""
        elapsed, done = time.monotonic() - self._said_at, self.simulated - self._done_then
        if elapsed >= _EVERY_SECONDS and done:
            self.say(f"{where}; about {duration(samples_left * elapsed / done)} left at this point")
            self._said_at, self._done_then = time.monotonic(), self.simulated


def _alive(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
