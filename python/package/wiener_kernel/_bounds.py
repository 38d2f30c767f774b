"""A bound, in any of the ways to give one, as the compiled half takes it.

A bound without a name is called "formula", "callable" or "code". In a list of several, it gets a
`suffix` with its place, as in "formula-2".
"""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._cells import Array, column
from ._code import Guest, Implementation
from ._values import path, plain, refusal

BoundLike: TypeAlias = str | os.PathLike[str] | Callable[[_native.Symbols], ArrayLike] | Mapping[str, Any]
Bounds: TypeAlias = BoundLike | Implementation | Iterable[BoundLike | Implementation]


def bound_of(bound: BoundLike, suffix: str = "") -> _native.Bound:
    # `path` accepts any string, so `typed` may be a built-in name, a file or a formula.
    if (typed := path(bound)) is not None:
        return _native.Bound.typed(typed, f"formula{suffix}")
    if isinstance(bound, Mapping):
        keys = dict(bound)
    elif callable(bound):
        keys = {"half_width": bound}
    else:
        raise refusal("bound", bound, "a name, a formula, a path, a callable or a dict")

    half_width = keys.get("half_width")
    if not callable(half_width):
        return _native.Bound.of_keys({"name": f"formula{suffix}", **plain("bound", keys)})
    name = getattr(half_width, "__name__", "<lambda>")
    if name == "<lambda>":
        name = f"callable{suffix}"
    # The keys are read as a bound file, which must have some text for its `half_width`.
    other_keys = plain("bound", keys | {"half_width": ""})
    return _native.Bound.of_callable({"name": name, **other_keys}, half_width, as_half_widths)


def as_half_widths(returned: Any, count: int) -> Array:
    """What a callable returned for `count` points, where one number stands for all of them."""
    if returned is None:
        raise refusal("half_width", None, "returned by the callable")
    widths = column("half_width", returned)
    return np.full(count, widths[0]) if np.ndim(returned) == 0 else widths


def bounds_of(bounds: Bounds, guests: list[Guest]) -> list[_native.Bound]:
    """One bound or several. Each that is running code is added to the `guests`."""
    if isinstance(bounds, str | Mapping) or not isinstance(bounds, Iterable):
        return [bound_or_code(bounds, "", guests)]
    listed = list(bounds)
    if not listed:
        raise refusal("bounds", listed, "one or more bounds")
    if len(listed) == 1:
        return [bound_or_code(listed[0], "", guests)]
    return [bound_or_code(bound, f"-{place}", guests) for place, bound in enumerate(listed, start=1)]


def bound_or_code(bound: BoundLike | Implementation, suffix: str, guests: list[Guest]) -> _native.Bound:
    if not isinstance(bound, Implementation):
        return bound_of(bound, suffix)
    # A `Guest` wraps the user's function for the compiled half, and keeps its last exception. The
    # caller needs the `guests` to give that exception as the cause of an error.
    guest = Guest(bound)
    guests.append(guest)
    name = bound.name or f"code{suffix}"
    return _native.Bound.of_code(guest, name, list(bound.claim.values()), bound.kernels)
