"""Checks of arguments. Each returns the value in its working type, or names what is wrong."""

import math
from collections.abc import Collection
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pamshell import limits
from pamshell.errors import InputError, LimitError


def integer(name: str, value: Any, least: int = 0, limit: int | None = None) -> int:
    """A whole number of at least `least`. Floats pass only where they are exact."""
    exact_float = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    if isinstance(value, bool) or not (isinstance(value, Integral) or exact_float):
        raise InputError(f"{name} must be an integer, not {value!r}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    if limit is not None and value > limit:
        raise LimitError(f"{name} = {value} is above the limit of {limit}")
    return int(value)


def number(name: str, value: Any) -> float:
    """A finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be one finite number, not {value!r}")
    return float(value)


def sigma(value: Any) -> float:
    """A noise standard deviation whose square neither overflows nor vanishes."""
    if number("sigma", value) <= 0:
        raise InputError(f"sigma must be positive, not {value}")
    if not 1e-50 <= value <= 1e50:
        raise LimitError(f"sigma = {value} is outside the range 1e-50 to 1e50")
    return float(value)


def snr_db(value: Any) -> float:
    low, high = limits.SNR_DB
    if not low <= number("snr_db", value) <= high:
        raise LimitError(f"snr_db = {value} is outside the range {low:g} to {high:g} dB")
    return float(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    near = get_close_matches(str(value).lower(), list(options), n=1)
    hint = f" (did you mean {near[0]!r}?)" if near else ""
    raise InputError(f"unknown {name} {value!r}{hint}; choose from {', '.join(options)}")


def real_array(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """A real array of shape (..., length), in the type that it came in."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must have shape (..., {length}); its rows differ") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype.name}")
    if array.ndim == 0 or array.shape[-1] != length:
        raise InputError(f"{name} must have shape (..., {length}), not {array.shape}")
    return array


def samples(name: str, values: ArrayLike, length: int) -> NDArray[np.float64]:
    """Finite channel samples of shape (..., length)."""
    array = real_array(name, values, length).astype(np.float64, copy=False)
    usable = np.abs(array) <= 1e50
    if not usable.all():
        place = tuple(np.argwhere(~usable)[0].tolist())
        what = "NaN" if np.isnan(array[place]) else array[place]
        raise InputError(f"{name} must be finite and below 1e50, but holds {what} at {place}")
    return array


def llrs(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """LLRs of shape (..., length). Infinity stands for a known bit."""
    array = real_array(name, values, length)
    if np.isnan(array).any():
        place = tuple(np.argwhere(np.isnan(array))[0].tolist())
        raise InputError(f"{name} holds NaN at {place}")
    return array


def bits(name: str, values: ArrayLike, length: int) -> NDArray[np.uint8]:
    """Zeros and ones of shape (..., length)."""
    array = real_array(name, values, length)
    if array.dtype == np.uint8:
        binary = array.max(initial=0) <= 1
    else:
        binary = ((array == 0) | (array == 1)).all()
    if not binary:
        raise InputError(f"{name} must hold only 0 and 1")
    return np.ascontiguousarray(array, dtype=np.uint8)
