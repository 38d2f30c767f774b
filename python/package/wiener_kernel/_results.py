"""Results of `audit` or `reproduce` that the user passes to `diff`."""

import json
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ._values import path, refusal

ResultLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def saved(name: str, result: object) -> str | dict[str, str]:
    """The path of a result, or `{"json": text}`, as the compiled half takes it."""
    if (file := path(result)) is not None:
        return file
    if not isinstance(result, Mapping):
        raise refusal(name, result, "a result of `audit` or `reproduce`, or the path of one")

    def without_numpy(value: object) -> Any:
        """`json` calls this for each value that it cannot write."""
        if not isinstance(value, np.ndarray | np.generic):
            raise refusal(f"a value in {name}", value, "a number, text, a list or a dict")
        return value.tolist()

    return {"json": json.dumps(dict(result), default=without_numpy)}
