"""Bounds and studies, in any of the ways to give one."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._code import Guest, Implementation
from ._tables import Array, Table, column, columns, points
from ._values import path, plain, refusal, text

BoundLike: TypeAlias = str | os.PathLike[str] | Callable[[_native.Symbols], ArrayLike] | Mapping[str, Any]
Bounds: TypeAlias = BoundLike | Implementation | Iterable[BoundLike | Implementation]
StudyLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def bound_of(bound: BoundLike, suffix: str = "") -> _native.Bound:
    """`suffix` tells apart the bounds of a list that have no name of their own."""
    if (typed := path(bound)) is not None:
        return _native.Bound.typed(typed, f"formula{suffix}")
    if not (callable(bound) or isinstance(bound, Mapping)):
        raise refusal("bound", bound, "a name, a formula, a path, a callable or a dict")
    keys = dict(bound) if isinstance(bound, Mapping) else {"half_width": bound}
    function = keys.get("half_width")
    name = getattr(function, "__name__", "<lambda>")
    if not callable(function):
        return _native.Bound.of_keys({"name": f"formula{suffix}", **plain("bound", keys)})
    rest = {"name": f"callable{suffix}" if name == "<lambda>" else name, **plain("bound", keys | {"half_width": ""})}
    return _native.Bound.of_callable(rest, function, half_widths)


def bounds_of(bounds: Bounds, guests: list[Guest]) -> list[_native.Bound]:
    """Each that is running code joins the `guests`."""

    def one(bound: BoundLike | Implementation, suffix: str = "") -> _native.Bound:
        if not isinstance(bound, Implementation):
            return bound_of(bound, suffix)
        guests.append(Guest(bound))
        name = bound.name or f"code{suffix}"
        return _native.Bound.of_code(guests[-1], name, list(bound.claim.values()), bound.kernels)

    if isinstance(bounds, str | Mapping) or not isinstance(bounds, Iterable):
        return [one(bounds)]
    if not (listed := list(bounds)):
        raise refusal("bounds", listed, "one or more bounds")
    return [one(bound, f"-{place}" if len(listed) > 1 else "") for place, bound in enumerate(listed, 1)]


def half_widths(returned: Any, count: int) -> Array:
    """What a callable returned, where one number stands for all points."""
    if returned is None:
        raise refusal("half_width", None, "returned by the callable")
    widths = column("half_width", returned)
    return np.full(count, widths[0]) if np.ndim(returned) == 0 else widths


def keys_of(study: object) -> dict[str, Any]:
    if not isinstance(study, Mapping):
        raise refusal("study", study, "a path, or a dict with the keys of a study file")
    return dict(study)


def study_of(study: StudyLike, bound: BoundLike | None) -> _native.Study:
    if (file := path(study)) is not None:
        return _native.Study(file, None if bound is None else bound_of(bound), None)
    keys = keys_of(study)
    own, candidates = keys.pop("bound", None), keys.pop("candidates", None)
    # A file is left to the study, which knows that it may be the table of experiments.
    if (file := path(candidates)) is not None:
        keys["candidates"], candidates = file, None
    keys, bound = plain("study", keys), own if bound is None else bound
    return _native.Study(keys, None if bound is None else bound_of(bound), candidates_of(keys, candidates))


def candidates_of(keys: dict[str, Any], candidates: Any) -> Table | None:
    if candidates is None:
        return None
    inputs, where = keys.get("input"), keys.get("where")
    if not isinstance(inputs, list) or not all(isinstance(table, dict) and "name" in table for table in inputs):
        raise refusal("input", inputs, "a list of dicts, each with a `name`")
    names = [str(table["name"]) for table in inputs]
    return points("candidates", candidates, names, sorted(where) if isinstance(where, dict) else ())


def data_for(study: _native.Study, data: Any) -> Table:
    return columns("data", data, study.inputs, dict(study.selection), study.outputs)


def lists_of(key: str, sweep: object) -> list[tuple[str, Any]]:
    """The lists of a sweep in their order, each with its dotted key."""
    if isinstance(sweep, Mapping):
        return [own for part, item in sweep.items() for own in lists_of(f"{key}.{text('a key', part)}", item)]
    if not key or not isinstance(values := sweep if isinstance(sweep, str) else plain(key, sweep), list):
        raise refusal(f"sweep{key}", sweep, "a list" if key else "a dict of lists")
    return [(key[1:], values)]


def audit_of(study: StudyLike | None, bounds: Bounds | None, sweep: object, guests: list[Guest]) -> dict[str, Any]:
    """The audit, and the bounds that replace its own. Those that a file could not name are taken out of a dict."""
    document: object = path(study)
    candidates = None
    sweeps = [] if sweep is None else [lists_of("", sweep)]
    if study is not None and document is None:
        keys = keys_of(study)
        table = keys["audit"] = dict(keys["audit"]) if isinstance(keys.get("audit"), Mapping) else keys.get("audit")
        own = None if is_named(keys.get("bound")) else keys.pop("bound", None)
        if isinstance(table, dict) and (listed := table.get("bounds")) is not None:
            own = None if isinstance(listed, list) and all(map(is_named, listed)) else table.pop("bounds")
        if isinstance(table, dict) and (swept := table.pop("sweep", None)) is not None:
            sweeps.insert(0, lists_of("", swept))
        listed = keys.pop("candidates", None)
        document, bounds = (keys := plain("study", keys)), own if bounds is None else bounds
        candidates = candidates_of(keys, listed)
    given = [] if bounds is None else bounds_of(bounds, guests)
    return {"study": document, "candidates": candidates, "bounds": given, "sweeps": sweeps}


def is_named(bound: object) -> bool:
    """Whether it is one word, or a file."""
    return (name := path(bound)) is not None and (name.replace("-", "").isalpha() or os.path.isfile(name))
