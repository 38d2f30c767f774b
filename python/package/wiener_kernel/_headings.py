"""Finds columns by name, in any kind of table.

A table may be a dict of columns, a data frame, a structured array, or *records*: a list of rows that
each have names. No library of data frames is imported, so each kind is known by its attributes.
In every function, `name` is what messages call the table.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._values import refusal


def headings(table: Any) -> list[Any] | None:
    """The names of a table's columns or of a row's cells, if they have names."""
    if isinstance(table, np.ndarray | np.void):
        fields = table.dtype.names
    else:
        fields = getattr(table, "_fields", None)  # a named tuple
    # Arrow has `column_names`, and keeps the values in `columns`, where pandas keeps the names.
    names = fields or getattr(table, "column_names", getattr(table, "columns", None))
    if names is None and callable(getattr(table, "keys", None)):
        names = table.keys()
    return None if names is None else list(names)


def is_records(table: object) -> bool:
    # A named tuple is one row.
    if not isinstance(table, list | tuple) or hasattr(table, "_fields"):
        return False
    return any(headings(row) for row in table)


def column_names(table: Any) -> list[Any] | None:
    """As `headings`, and for records those of the first row."""
    return headings(table[0] if is_records(table) else table)


def named_columns(name: str, table: Any, wanted: list[str]) -> list[Any]:
    """The `wanted` columns of any table, in that order."""
    if table is None or (isinstance(table, Mapping | list | tuple) and not table):
        return [[] for _ in wanted]
    if is_records(table):
        rows = [picked(f"{name}[{index}]", row, wanted) for index, row in enumerate(table)]
        return list(zip(*rows, strict=True))
    columns = picked(name, table, wanted)
    refuse_different_indexes(name, columns)
    return columns


def refuse_different_indexes(name: str, columns: list[Any]) -> None:
    """pandas would match such series by their indexes, whereas we match cells by position."""
    # A list has an `index` too, but that is a method, without `equals`.
    indexes = [values.index for values in columns if hasattr(getattr(values, "index", None), "equals")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError(f"the columns of `{name}` have different indexes; join them in one data frame")


def picked(name: str, table: Any, wanted: list[str]) -> list[Any]:
    """The `wanted` columns of a table that is not records, or the `wanted` cells of a row.

    As in files, a name matches whatever its case and padding, unless one matches exactly.
    """
    known = headings(table)
    if known is None:
        raise refusal(name, table, f"a path, or have the named columns {wanted}")
    by_plain_name: dict[str, list[Any]] = {}
    for heading in known:
        by_plain_name.setdefault(plain_name(heading), []).append(heading)

    found = []
    for key in wanted:
        alike = by_plain_name.get(plain_name(key), [])
        exact = [heading for heading in alike if heading == key]
        # A heading that is exactly another wanted name belongs to that one.
        matches = exact or [heading for heading in alike if heading not in wanted]
        if len(matches) != 1:
            raise ValueError(f"`{name}` has {len(matches) or 'no'} columns named `{key}`, among {known}")
        [heading] = matches
        found.append(table[known.index(heading)] if isinstance(table, tuple) else table[heading])
    return found


def plain_name(heading: object) -> str:
    return str(heading).strip().lower()
