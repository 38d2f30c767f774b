"""A user's data or points, in a form that the compiled half takes.

A file is passed on as its path, and numbers as `Columns`. A table with text such as ">20" is passed on
as `CsvText`, so that the reader of files decides what the text means.

A study's `where` keeps only the rows that have certain cells. The columns that it looks at are
`choosing` the rows, and their cells are *labels*. `name` is what messages call the table.
"""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._cells import Array, as_text, column, has_text, refuse_too_many, unmasked
from ._headings import column_names, headings, is_records, named_columns, plain_name
from ._values import path, refusal

# Data frames have no type in common.
TableLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]] | Any


@dataclass(frozen=True)
class Columns:
    # The inputs and then any outputs, in the study's order.
    numbers: list[Array]
    # One list for each column of `where`. Without any lists, every row is kept.
    labels: list[list[str]]


@dataclass(frozen=True)
class CsvText:
    csv: str


Table: TypeAlias = str | Columns | CsvText


def table_of(
    name: str, table: Any, inputs: list[str], *, outputs: Sequence[str] = (), choosing: Sequence[str] = ()
) -> Table:
    """The columns of these names. Others are ignored. Only the `outputs` may have text."""
    if (file := path(table)) is not None:
        return file
    measured = [*inputs, *outputs]
    found = named_columns(name, table, [*measured, *choosing])
    numbers = [column(key, values, may_be_text=key in outputs) for key, values in zip(measured, found, strict=False)]
    labels = [as_text(values, missing="") for values in found[len(measured) :]]
    if not any(has_text(values) for values in numbers):
        return Columns(numbers, labels)

    # The reader of files skips rows that look like totals, unless their first cell is an identifier
    # such as "row 3". So each row gets one, under a heading that no other column can have.
    unused_heading = "_".join(["row", *measured, *choosing])
    row_labels = [f"row {row}" for row in range(len(numbers[0]))]
    by_heading = dict(zip([*choosing, *measured], labels + numbers, strict=True))
    return as_csv(name, {unused_heading: row_labels} | by_heading)


def as_csv(name: str, table: Any) -> CsvText:
    """All columns, for the reader of files to sort out."""
    known = column_names(table)
    if known is None:
        raise refusal(name, table, "a path, or have named columns")
    header = [str(heading) for heading in known]
    columns = [as_text(values, missing="NaN") for values in named_columns(name, table, header)]
    if len({len(cells) for cells in columns}) > 1:
        raise ValueError(f"the columns of `{name}` have different lengths")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *zip(*columns, strict=True)])
    return CsvText(text.getvalue())


def points_of(name: str, table: Any, inputs: list[str], *, choosing: Sequence[str] = ()) -> Table:
    """Points may also be a plain array, with a row for each and the inputs in the study's order."""
    refuse_too_many(name, table)
    if path(table) is not None or is_records(table) or has_named_columns(table):
        # Unlike data, points need not have the columns that choose rows.
        return table_of(name, table, inputs, choosing=choosing if has_all(table, choosing) else ())
    if len(inputs) == 1:
        return Columns([column(name, table)], labels=[])
    # As objects, the cells of a list stay as they are until `column` has looked at them.
    array = np.asarray(unmasked(table), dtype=None if isinstance(table, np.ndarray) else object)
    if array.ndim != 2 or array.shape[1] != len(inputs):
        raise ValueError(f"`{name}` has the shape {array.shape}, but must have one column for each of {inputs}")
    return Columns([column(key, values) for key, values in zip(inputs, array.T, strict=True)], labels=[])


def has_named_columns(table: Any) -> bool:
    names = headings(table)
    if names is None:
        return False
    # A series of pandas is one point if its index has names, and otherwise a list of points.
    is_series = hasattr(table, "keys") and getattr(table, "ndim", None) == 1
    return not is_series or any(isinstance(name, str) for name in names)


def has_all(table: Any, wanted: Iterable[str]) -> bool:
    present = {plain_name(heading) for heading in column_names(table) or ()}
    return all(name.lower() in present for name in wanted)
