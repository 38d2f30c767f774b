"""A study, given as a path or as a dict, as the compiled half takes it.

A dict is read as the TOML file that it stands for. Its `bound` may be a callable and its `candidates` a
table, which TOML cannot hold. So those two are taken out, and passed on by themselves.
"""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from . import _native
from ._bounds import BoundLike, bound_of
from ._tables import Table, points_of, table_of
from ._values import path, plain, refusal

StudyLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def study_of(study: StudyLike, bound: BoundLike | None) -> _native.Study:
    """The `bound` replaces the study's."""
    if (file := path(study)) is not None:
        return _native.Study(file, None if bound is None else bound_of(bound), None)

    keys = keys_of(study)
    bound_of_study = keys.pop("bound", None)
    if bound is None:
        bound = bound_of_study
    candidates = keys.pop("candidates", None)
    # A path goes back among the keys. Only there may it name the table of experiments, in which a run
    # that is due can lack an input.
    if (file := path(candidates)) is not None:
        keys["candidates"] = file
        candidates = None
    keys = plain("study", keys)
    return _native.Study(keys, None if bound is None else bound_of(bound), candidates_of(keys, candidates))


def keys_of(study: object) -> dict[str, Any]:
    """A copy, from which keys may be taken."""
    if not isinstance(study, Mapping):
        raise refusal("study", study, "a path, or a dict with the keys of a study file")
    return dict(study)


def candidates_of(keys: dict[str, Any], candidates: Any) -> Table | None:
    """The `candidates` of a study that has not been read yet, and has these other `keys`."""
    if candidates is None:
        return None
    inputs = keys.get("input")
    if not isinstance(inputs, list) or not all(isinstance(entry, dict) and "name" in entry for entry in inputs):
        raise refusal("input", inputs, "a list of dicts, each with a `name`")
    names = [str(entry["name"]) for entry in inputs]
    where = keys.get("where")
    return points_of("candidates", candidates, names, choosing=sorted(where) if isinstance(where, dict) else ())


def data_for(study: _native.Study, data: Any) -> Table:
    return table_of("data", data, study.inputs, outputs=study.outputs, choosing=choosing_columns(study))


def points_for(study: _native.Study, at: Any) -> Table:
    return points_of("at", at, study.inputs, choosing=choosing_columns(study))


def choosing_columns(study: _native.Study) -> list[str]:
    """Those that the study's `where` looks at."""
    return [name for name, _cell in study.selection]
