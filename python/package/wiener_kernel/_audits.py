"""The study of an audit, given as a path or as a dict, as the compiled half takes it.

A dict is read as the TOML file that it stands for. What would not survive that is taken out first:
bounds that a file could not name, a table of candidates, and the order of a sweep's keys.

A *sweep* has a list of values for each of some keys. The audit is repeated for every combination.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ._bounds import Bounds
from ._studies import StudyLike, candidates_of, keys_of
from ._tables import Table
from ._values import path, plain, refusal, text

# Each dotted key, such as "design.size", with its values.
Sweep: TypeAlias = list[tuple[str, list[Any]]]


@dataclass(frozen=True)
class AuditStudy:
    # A path, a dict that TOML can hold, or None for the built-in settings.
    document: str | dict[str, Any] | None
    # What was taken out of a dict.
    bounds: Bounds | None = None
    candidates: Table | None = None
    # None or one. `audit` appends the sweep of its own argument.
    sweeps: list[Sweep] = field(default_factory=list)


def audit_study_of(study: StudyLike | None) -> AuditStudy:
    if study is None or path(study) is not None:
        return AuditStudy(path(study))

    keys = keys_of(study)
    # The user's dict must stay as it is, so its table `audit` is copied too.
    audit_table: dict[str, Any] = {}
    if isinstance(keys.get("audit"), Mapping):
        audit_table = keys["audit"] = dict(keys["audit"])

    # A file can name only a built-in bound or a bound file. A formula, a callable, a dict or running
    # code is "unnamed", and this removes it from `keys` and `audit_table`.
    bounds = take_unnamed_bounds(keys, audit_table)
    sweep = audit_table.pop("sweep", None)
    sweeps = [] if sweep is None else [sweep_of(sweep)]
    candidates = keys.pop("candidates", None)
    # `plain` leaves only what TOML can hold: dicts, lists, text and numbers.
    document = plain("study", keys)
    return AuditStudy(document, bounds, candidates_of(document, candidates), sweeps)


def take_unnamed_bounds(keys: dict[str, Any], audit_table: dict[str, Any]) -> Any:
    """Removes the bounds that a file could not name, and returns them if they are the ones to audit.

    The audit's `bounds` take precedence over the study's `bound`.
    """
    bound_of_study = None if is_named(keys.get("bound")) else keys.pop("bound", None)
    listed = audit_table.get("bounds")
    if listed is None:
        return bound_of_study
    if isinstance(listed, list) and all(is_named(bound) for bound in listed):
        return None
    return audit_table.pop("bounds")


def is_named(bound: object) -> bool:
    """Whether a study file could name it: by letters and hyphens, as a built-in bound, or as a file."""
    name = path(bound)
    return name is not None and (name.replace("-", "").isalpha() or os.path.isfile(name))


def sweep_of(sweep: object) -> Sweep:
    """From a dict of lists. Its keys may be dotted, or it may be nested."""
    if not isinstance(sweep, Mapping):
        raise refusal("sweep", sweep, "a dict of lists")
    return lists_in(sweep, prefix="")


def lists_in(table: Mapping[Any, Any], prefix: str) -> Sweep:
    lists: Sweep = []
    for part, item in table.items():
        key = prefix + text("a key", part)
        if isinstance(item, Mapping):
            lists += lists_in(item, prefix=f"{key}.")
            continue
        values = plain(f"sweep.{key}", item)
        if not isinstance(values, list):
            raise refusal(f"sweep.{key}", item, "a list")
        lists.append((key, values))
    return lists
