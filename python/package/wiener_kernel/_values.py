"""Single arguments, checked and in the types that the compiled half takes."""

import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

# A float such as 1e6 will do.
Whole: TypeAlias = int | float | np.integer[Any]


def refusal(name: str, value: object, requirement: str) -> ValueError:
    return ValueError(f"`{name}` is {reprlib.repr(value)}, but must be {requirement}")


def whole(name: str, value: Any, least: int = 0, most: int = 2**64 - 1) -> int:
    if not real(name, value).is_integer() or not least <= int(value) <= most:
        raise refusal(name, value, f"a whole number from {least} to {most}")
    return int(value)


def real(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real | Decimal | np.bool_) or isinstance(value, np.timedelta64):
        raise refusal(name, value, "a number")
    try:
        return float(value)
    except OverflowError:
        raise refusal(name, value, "within the range of a float") from None


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise refusal(name, value, "text")
    return value


def texts(name: str, value: object) -> list[str]:
    """One text stands for a list of one, and None for an empty one."""
    if value is None:
        return []
    several = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [text(name, item) for item in several]


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, value, "True or False")
    return bool(value)


def path(value: object) -> str | None:
    return os.fsdecode(value) if isinstance(value, str | os.PathLike) else None


def plain(name: str, value: Any) -> Any:
    """What TOML can hold. A key whose value is None is left out."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufUO":
        value = value.tolist()
    if isinstance(value, Mapping):
        return {text(f"a key of {name}", key): plain(key, item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [plain(name, item) for item in value]
    if isinstance(value, int) and abs(value) < 2**63:
        return value
    return named if (named := path(value)) is not None else real(name, value)
