"""Which source files a module depends on, and hashes of them."""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^\s*from (pamshell[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def _file(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _imports(module: str) -> list[str]:
    names = []
    for parent, members in _IMPORT.findall(_file(module).read_bytes()):
        names += [parent] + [parent + b"." + member for member in re.findall(rb"\w+", members)]
    return [name for name in map(bytes.decode, names) if _file(name).is_file()]


def closure(*modules: str) -> list[Path]:
    """The files of these modules and of all that they import from this package, in name order."""
    seen: set[str] = set()
    pending = list(modules)
    while pending:
        if (module := pending.pop()) not in seen:
            seen.add(module)
            pending += _imports(module)
    return [_file(module) for module in sorted(seen)]


def _tokens(node: object) -> Iterator[str]:
    # `ast.dump` would do, but its text differs between Python versions.
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # a docstring
    if isinstance(node, ast.Constant):
        if node.value != "":  # some versions pad f-strings with empty pieces
            yield ascii(node.value)
    elif isinstance(node, ast.AST):
        yield type(node).__name__
        for name, value in ast.iter_fields(node):
            if value is not None and value != []:
                yield name
                yield from _tokens(value)
        yield ")"
    elif isinstance(node, list):
        for item in node:
            yield from _tokens(item)
    else:
        yield ascii(node)


@cache
def _meaning(text: bytes) -> bytes:
    return hashlib.sha256(" ".join(_tokens(ast.parse(text))).encode()).digest()


def code_hash(files: Iterable[Path]) -> str:
    """A hash of what Python files do: comments, docstrings and layout stay out of it."""
    return hashlib.sha256(b"".join(_meaning(file.read_bytes()) for file in files)).hexdigest()[:16]
