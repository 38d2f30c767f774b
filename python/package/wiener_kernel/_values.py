"""Single arguments, checked and in the types that the compiled half takes.

Each function takes the `name` that its message calls the value by, and raises `ValueError`.
"""

import numbers
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias, TypeVar

import numpy as np

# A float such as 1e6 will do.
Whole: TypeAlias = int | float | np.integer[Any]
Checked = TypeVar("Checked")

# NumPy's letters for the kinds of array that `tolist` makes plain: numbers, text and objects.
PLAIN_KINDS = "biufUO"


def refusal(name: str, value: object, requirement: str) -> ValueError:
    return ValueError(f"`{name}` is {reprlib.repr(value)}, but must be {requirement}")


def optional(check: Callable[[str, Any], Checked], name: str, value: object) -> Checked | None:
    """None, or else what the `check` makes of the value."""
    return None if value is None else check(name, value)


def whole(name: str, value: Any, least: int = 0, most: int = 2**64 - 1) -> int:
    if not real(name, value).is_integer() or not least <= int(value) <= most:
        raise refusal(name, value, f"a whole number from {least} to {most}")
    return int(value)


def real(name: str, value: object) -> float:
    # NumPy counts a duration among the integers.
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
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text(name, value)]
    return [text(name, item) for item in value]


def formula(name: str, value: object) -> str:
    """Text, or a number as text."""
    return value if isinstance(value, str) else repr(real(name, value))


def command_line(name: str, value: Any) -> list[str]:
    """A program and its arguments, each text or a path. One of those stands for a list of one."""
    words = [value] if isinstance(value, str | os.PathLike) else value
    return [text(name, path(word) or word) for word in words]


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, value, "True or False")
    return bool(value)


def path(value: object) -> str | None:
    """A path or any text as a string, and None for anything else."""
    return os.fsdecode(value) if isinstance(value, str | os.PathLike) else None


def plain(name: str, value: Any) -> Any:
    """The value as dicts, lists, text and numbers, which TOML can hold. A key whose value is None is left out."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in PLAIN_KINDS:
        value = value.tolist()
    if isinstance(value, Mapping):
        return {text(f"a key of {name}", key): plain(key, item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [plain(name, item) for item in value]
    # TOML's integers have 64 bits, so a larger one becomes a float.
    if isinstance(value, int) and abs(value) < 2**63:
        return value
    if (string := path(value)) is not None:
        return string
    return real(name, value)
