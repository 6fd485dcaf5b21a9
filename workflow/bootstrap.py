"""What `./run` does: build an environment from the lock file, then hand over to `pamshell`."""

import fcntl
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = {"run", "archive", "verify", "init", "schema"}
COMMANDS |= {"design", "code", "encode", "demap", "bler", "-h", "--help", "--version"}
CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["snakefmt", "--check", "Snakefile", "workflow/rules"],
    ["mypy"],
]


def environment() -> Path:
    """The Python of `.venv`, which is rebuilt if the lock file changed or the folder moved."""
    folder = ROOT / ".venv"
    python, stamp = folder / "bin" / "python", folder / "stamp"
    recipe = (ROOT / "requirements.lock").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    with Path(__file__).open() as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)  # a second ./run waits for the first one's build
        except OSError:
            print("This file system has no locks; start one ./run at a time.", file=sys.stderr)
        if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
            print("Building .venv from requirements.lock ...", file=sys.stderr)
            stamp.unlink(missing_ok=True)
            install = [python, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
            subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
            subprocess.run([*install, "-r", ROOT / "requirements.lock"], check=True)
            subprocess.run([*install, "--no-build-isolation", "-e", ROOT], check=True)
            stamp.write_text(wanted)
    return python


def main(arguments: list[str]) -> None:
    python = environment()
    os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every job would compile SciPy again
    job, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if job == "test":
        os.chdir(ROOT)
        for check in [] if rest else CHECKS:
            print("+", *check, flush=True)
            subprocess.run([python, "-m", *check], check=True)
        command = ["pytest", *(rest or ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"])]
    elif job == "bench":
        os.chdir(ROOT)
        command = ["benchmarks", *rest]
    else:
        command = ["pamshell", *([] if job in COMMANDS else ["run"]), *arguments]
    os.execv(python, [str(python), "-m", *command])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"./run: this step failed: {' '.join(map(str, error.cmd[2:]))}")
    except KeyboardInterrupt:
        sys.exit(130)
