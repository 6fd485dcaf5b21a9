"""Writing a file so that a reader sees all of it or none of it."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pamshell.errors import ArtifactError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write and close; on success, rename it to `path`."""
    temporary = path.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise ArtifactError(f"cannot write {path}: {cause}") from error
    finally:
        if temporary.exists():
            temporary.unlink()


def write(path: Path, content: str | bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)
