"""One run at a time in a folder.

Snakemake's own lock outlives a killed run. This one is the operating system's, and ends with the
process. Where the file system has no locks, `filelock` falls back to a marker with a process ID.
"""

import os
import socket
from pathlib import Path
from typing import Any

from pamshell.errors import PamshellError

OWNER = "PAMSHELL_RUN"  # host:pid of the run, so that its jobs can stop when it dies
_held: dict[Path, Any] = {}


def hold() -> None:
    """Keep other runs out of the current folder until this process ends."""
    from filelock import FileLock, Timeout

    path = Path(".pamshell.lock").resolve()
    if path not in _held:
        lock = FileLock(path, blocking=False, thread_local=False)
        try:
            lock.acquire()
        except Timeout:
            raise PamshellError(
                f"another run is working in {path.parent}; wait for it, or stop it first"
            ) from None
        _held[path] = lock
    os.environ[OWNER] = f"{socket.gethostname()}:{os.getpid()}"
