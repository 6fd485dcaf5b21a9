"""The cache of machine code, tried by real processes on a small copy of the package."""

import errno
import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest

from pamshell import caches, sources
from pamshell.kernels import cache
from pamshell.kernels.jit import kernel

HEAD = "from pamshell.kernels.jit import inline, kernel\n"
CALL = "from pamshell.outer import f; print(f(), 'cached' if f.stats.cache_hits else 'compiled')"


def lay_out(folder, value):
    package = folder / "pamshell"
    for file in sources.closure("pamshell.kernels.jit", *sources.NEUTRAL):
        copy = package / file.relative_to(sources.PACKAGE)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    (package / "__init__.py").touch()
    (package / "inner.py").write_text(f"{HEAD}@inline\ndef g(): return {value}")
    outer = f"{HEAD}from pamshell.inner import g\n@kernel\ndef f(): return g()"
    (package / "outer.py").write_text(outer)
    return folder


def call(install, code=CALL, prefix=(), **variables):
    environment = {"PATH": os.environ["PATH"], "PYTHONPATH": install, "HOME": install} | variables
    command = [*prefix, sys.executable, "-B", "-c", code]
    done = subprocess.run(command, env=environment, cwd=install, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_copies_share_a_folder_but_never_old_code(tmp_path):
    shared = {"NUMBA_CACHE_DIR": tmp_path / "shared"}
    first, copy = lay_out(tmp_path / "first", 1), lay_out(tmp_path / "copy", 1)
    assert call(first, **shared) == "1 compiled"
    assert call(copy, **shared) == "1 cached"
    assert call(copy, **shared, NUMBA_CPU_NAME="generic") == "1 compiled"
    # An upgrade under a running process must not store the old code under the new name.
    upgrade = "import pamshell.inner as m, pathlib; p = pathlib.Path(m.__file__);"
    upgrade += "p.write_text(p.read_text().replace('1', '2'));"
    assert call(copy, upgrade + CALL, **shared) == "1 compiled"
    assert call(copy, **shared) == "2 compiled"


def test_a_copy_can_use_the_packages_own_folder(tmp_path):
    """The trial run of an archive does so."""
    first, copy = lay_out(tmp_path / "first", 1), lay_out(tmp_path / "copy", 1)
    assert call(first) == "1 compiled"
    assert call(copy, NUMBA_CACHE_DIR=first / "pamshell/__pycache__") == "1 cached"


def test_a_read_only_install(tmp_path, as_a_user):
    prefix = as_a_user
    install, home = lay_out(tmp_path / "install", 1), tmp_path / "home"
    assert call(install) == "1 compiled"  # by its owner
    for path in [install, *install.rglob("*/")]:
        path.chmod(0o555)
    assert call(install, prefix=prefix, HOME=home, NUMBA_CACHE_DIR=install / "no") == "1 cached"
    (install / "pamshell/inner.py").write_text(f"{HEAD}@inline\ndef g(): return 2")
    assert call(install, prefix=prefix, HOME=home) == "2 compiled"
    assert call(install, prefix=prefix, HOME=home) == "2 cached"
    assert len(list(home.rglob("*.nbc"))) == 1
    assert call(install, prefix=prefix, TMPDIR=home) == "2 compiled"  # and the home is read-only
    assert len(list(home.glob("pamshell-*/kernels/*.nbc"))) == 1


@pytest.fixture
def blocked(tmp_path, monkeypatch):
    """A place where not even root can make a folder, as the home and the package."""
    (place := tmp_path / "a file").touch()
    monkeypatch.setattr(os, "environ", {"HOME": str(place)})
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(place))
    monkeypatch.setattr(sources, "PACKAGE", place)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return place


def test_a_temporary_folder_is_used_only_if_it_is_private(blocked, tmp_path, monkeypatch):
    def written():
        return cache.folders.__wrapped__()[1]

    own = tmp_path / f"pamshell-{os.getuid()}"
    assert written() == own / "kernels"
    own.chmod(0o777)
    assert written() is None
    assert not any(own in folder.parents for folder in cache.folders.__wrapped__()[0])
    own.chmod(0o700)
    own.symlink_to(own.rename(tmp_path / "elsewhere"))
    assert written() is None
    somebody_else = os.getuid() + 1
    monkeypatch.setattr(os, "getuid", lambda: somebody_else)
    assert written() is None


def test_other_tools_get_a_folder_only_if_they_need_one(blocked, tmp_path):
    caches.provide()
    assert os.environ["XDG_CACHE_HOME"] == str(tmp_path / ".snakemake/cache")
    assert os.environ["MPLCONFIGDIR"] == str(tmp_path / ".snakemake/cache/matplotlib")
    os.environ.clear()
    os.environ["HOME"] = str(tmp_path)
    caches.provide()
    assert list(os.environ) == ["HOME"]


def test_a_user_without_a_home(blocked, tmp_path, monkeypatch):
    def homeless():
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.setattr(Path, "home", homeless)
    assert list(caches.user_folders()) == [tmp_path / f"pamshell-{os.getuid()}"]
    caches.provide()
    assert {"XDG_CACHE_HOME", "MPLCONFIGDIR"} <= set(os.environ)


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Makes a kernel anew, as another process would, and says if its call was cached."""
    monkeypatch.setattr(cache, "folders", lambda: ([tmp_path], tmp_path))
    monkeypatch.setattr(sources, "loaded_hash", lambda module: "the same")

    def cached(argument, factor=2):
        function = kernel(lambda x: factor * x)
        result = function(argument)
        assert result == factor * argument and type(result) is type(argument)
        return bool(function.stats.cache_hits)

    return cached


def test_types_and_closures_are_kept_apart(fresh):
    calls = [(3,), (0.5,), (3, 5)]
    assert [fresh(*arguments) for arguments in calls * 2] == [False] * 3 + [True] * 3


def test_a_damaged_file_is_compiled_again(fresh, tmp_path):
    fresh(3)
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert [fresh(3), fresh(3)] == [False, True]


@pytest.mark.parametrize(
    ("module", "name", "number", "cached"),
    [(fcntl, "flock", errno.ENOLCK, True), (os, "fsync", errno.ENOSPC, False)],
)
def test_no_locks_and_a_full_disk_do_not_stop_it(module, name, number, cached, fresh, monkeypatch):
    def fail(*args):
        raise OSError(number, "")

    monkeypatch.setattr(module, name, fail)
    assert [fresh(3), fresh(3)] == [False, cached]


def test_it_runs_without_any_folder(fresh, monkeypatch):
    monkeypatch.setattr(cache, "folders", lambda: ([], None))
    assert [fresh(3), fresh(3)] == [False, False]


def test_the_files_unused_for_longest_go_first(fresh, tmp_path, monkeypatch):
    fresh(3)
    (used,) = tmp_path.iterdir()
    for age, path in enumerate([tmp_path / "new.nbc", tmp_path / "old.nbc", used]):
        path.write_bytes(used.read_bytes())
        os.utime(path, (1000 - age, 1000 - age))
    assert fresh(3)
    monkeypatch.setattr(cache, "LIMIT_BYTES", 2 * used.stat().st_size)
    cache._prune.cache_clear()
    fresh(0.5)
    assert used.exists() and (tmp_path / "new.nbc").exists()
    assert not (tmp_path / "old.nbc").exists()


def test_a_kernel_outside_the_package_is_not_cached():
    function = kernel(lambda: 7)
    assert function() == 7
    assert not isinstance(function._cache, cache.KernelCache)
