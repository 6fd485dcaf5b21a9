"""Users' own demappers, named `module:function`."""

import importlib
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pamshell.codes.shell import ShellCode
from pamshell.errors import InputError

_LARGEST_LLR = 1e30  # stands for infinity


def is_plugin(method: object) -> bool:
    return isinstance(method, str) and ":" in method


def search_also(folder: Path) -> None:
    if (entry := str(folder.resolve())) not in sys.path:
        sys.path.append(entry)


def load(method: str) -> Callable[..., Any]:
    """Import the function, from Python's path or else from the current folder."""
    module, _, name = method.partition(":")
    search_also(Path())
    try:
        function = getattr(importlib.import_module(module), name)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"cannot load the demapper {method!r}: {cause}") from error
    if not callable(function):
        raise InputError(f"the demapper {method!r} is not a function")
    return function


def check_priors(method: str) -> None:
    parameters = inspect.signature(load(method)).parameters.values()
    if not any(p.name == "priors" or p.kind is p.VAR_KEYWORD for p in parameters):
        raise InputError(f"the demapper {method!r} needs a `priors` argument for passes above 1")


def prepare(code: ShellCode, method: str, labelling: str) -> Callable[..., NDArray[Any]]:
    if labelling != "gray":
        raise InputError(f"the demapper {method!r} gives LLRs of Gray labels, not {labelling} ones")
    function = load(method)

    def run(y: NDArray[Any], sigma: float, priors: NDArray[Any] | None) -> NDArray[Any]:
        extra = {}
        if priors is not None:
            check_priors(method)
            extra["priors"] = priors.astype(np.float64)
        llrs = np.asarray(function(code, y.astype(np.float64), sigma, **extra))
        shape = (*y.shape, code.p.bit_length())
        if llrs.shape != shape or llrs.dtype.kind not in "iuf":
            raise InputError(
                f"the demapper {method!r} must return real LLRs of shape {shape}, "
                f"not {llrs.dtype.name} of shape {llrs.shape}"
            )
        if np.isnan(llrs).any():
            raise InputError(f"the demapper {method!r} returned NaN")
        return llrs.astype(np.float64).clip(-_LARGEST_LLR, _LARGEST_LLR)

    return run
