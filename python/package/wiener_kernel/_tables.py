"""Data and points, as one array of floats for each column."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._values import path, real, refusal

Array: TypeAlias = NDArray[np.float64]
# Data frames have no type in common.
TableLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]] | Any
# A path; or the columns of numbers and the cells of those that choose the rows; or the text of a file.
Table: TypeAlias = str | tuple[list[Array], list[list[str]]] | dict[str, str]
MOST_ROWS = 4_000_000


def refuse_too_many(name: str, values: Any) -> None:
    """Before anything is copied."""
    shape = getattr(values, "shape", None)
    rows = max(shape, default=1) if isinstance(shape, tuple) else len(values) if isinstance(values, Sized) else 1
    if rows > MOST_ROWS:
        raise ValueError(f"`{name}` has {rows} rows, which is more than the limit of {MOST_ROWS}")


def column(name: str, values: Any, may_be_text: bool = False) -> NDArray[Any]:
    """A copy as floats, with NaN for whatever stands for a missing value. Any text makes them objects."""
    refuse_too_many(name, values)
    values = unmasked(values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise refusal(name, values, "a list of numbers") from None
    if array.size != max(array.shape, default=1) and array.size > 0:
        raise ValueError(f"`{name}` has the shape {array.shape}, but must have one number for each row")
    if array.dtype.kind in "biuf":
        return array.astype(np.float64).ravel()
    if array.dtype.kind in "mM":
        raise refusal(name, values, "numbers, not times")
    # NumPy turns a list with any text in it into text throughout.
    cells = (np.array(values, dtype=object) if isinstance(values, list | tuple) else array).ravel().tolist()
    texts = [cell for cell in cells if isinstance(cell, str)]
    # One "0.5" among numbers is a slip. Beside a word, it is what pandas makes of a file.
    has_numbers = any(isinstance(cell, int) or (isinstance(cell, float) and not np.isnan(cell)) for cell in cells)
    is_text = may_be_text and not (has_numbers and all(cell.replace(".", "").isdigit() for cell in texts))
    found = [
        cell if is_text and isinstance(cell, str) else np.nan if is_missing(cell) else real(f"{name}[{row}]", cell)
        for row, cell in enumerate(cells)
    ]
    return narrowed(found)


def narrowed(cells: Iterable[Any]) -> NDArray[Any]:
    listed = list(cells)
    if not any(isinstance(cell, str) for cell in listed):
        return np.array(listed, dtype=np.float64)
    return np.array([cell if isinstance(cell, str) else float(cell) for cell in listed], dtype=object)


def unmasked(values: Any) -> Any:
    """NumPy drops the masks of arrays that it converts, and keeps the numbers behind them. It
    does the same to the nulls of an Arrow dictionary."""
    if hasattr(values, "to_pylist") and hasattr(values, "null_count") and values.null_count:
        return values.to_pylist()
    if getattr(getattr(values, "dtype", None), "pyarrow_dtype", None) is not None and values.isna().any():
        return [None if is_null else value for value, is_null in zip(values.tolist(), values.isna(), strict=True)]
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind not in "mM":
        return values.tolist()
    if isinstance(values, list | tuple) or (isinstance(values, np.ndarray) and values.dtype == object and values.ndim):
        return [unmasked(value) for value in values]
    return values


def is_missing(cell: object) -> bool:
    return cell is None or type(cell).__name__ == "NAType"


def headings(table: Any) -> list[Any] | None:
    """The names of the columns, if they have names."""
    fields = table.dtype.names if isinstance(table, np.ndarray | np.void) else getattr(table, "_fields", None)
    names = fields or getattr(table, "column_names", getattr(table, "columns", None))
    if names is None and callable(getattr(table, "keys", None)):
        names = table.keys()
    return None if names is None else list(names)


def columns(name: str, table: Any, inputs: list[str], choosing: Iterable[str] = (), outputs: Sequence[str] = ()) -> Table:
    """The `inputs` and `outputs`, and as text the columns `choosing` the rows. Others are ignored."""
    if (file := path(table)) is not None:
        return file
    wanted = [*inputs, *outputs]
    found = cells_of(name, table, [*wanted, *choosing])
    numbers = [column(key, values, key in outputs) for key, values in zip(wanted, found, strict=False)]
    labels = [as_text(values, "") for values in found[len(wanted) :]]
    if all(own.dtype != object for own in numbers):
        return numbers, labels
    # A row with a label is never taken for a total, as no row of numbers is.
    first = {"_".join(["row", *wanted, *choosing]): [f"row {row}" for row in range(len(numbers[0]))]}
    return {"csv": as_csv(name, first | dict(zip([*choosing, *wanted], labels + numbers, strict=True)))}


def cells_of(name: str, table: Any, wanted: list[str]) -> list[Any]:
    if table is None or (isinstance(table, Mapping | list | tuple) and not table):
        return [[] for _ in wanted]
    if is_records(table):
        return list(zip(*(picked(f"{name}[{index}]", row, wanted) for index, row in enumerate(table)), strict=True))
    found = picked(name, table, wanted)
    indexes = [values.index for values in found if hasattr(getattr(values, "index", None), "equals")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError(f"the columns of `{name}` have different indexes; join them in one data frame")
    return found


def as_text(values: Any, missing: str) -> list[str]:
    cells = np.array(unmasked(values), dtype=object).ravel().tolist()
    is_nan = [isinstance(cell, float | np.floating) and np.isnan(cell) for cell in cells]
    return [
        missing if nan or is_missing(cell) else " ".join(str(cell).splitlines()) for cell, nan in zip(cells, is_nan)
    ]


def as_csv(name: str, table: Any) -> str:
    """All columns, for the reader of files to sort out."""
    if (known := headings(table[0] if is_records(table) else table)) is None:
        raise refusal(name, table, "a path, or have named columns")
    names = [str(own) for own in known]
    found = [as_text(values, "NaN") for values in cells_of(name, table, names)]
    if len({len(cells) for cells in found}) > 1:
        raise ValueError(f"the columns of `{name}` have different lengths")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([names, *zip(*found, strict=True)])
    return text.getvalue()


def points(name: str, table: Any, inputs: list[str], choosing: Iterable[str] = ()) -> Table:
    """Points may also be a plain array, with a row for each and the inputs in the study's order."""
    refuse_too_many(name, table)
    names, is_series = headings(table), hasattr(table, "keys") and getattr(table, "ndim", None) == 1
    is_named = names is not None and (not is_series or any(isinstance(own, str) for own in names))
    if path(table) is not None or is_records(table) or is_named:
        present = {str(own).strip().lower() for own in (headings(table[0]) if is_records(table) else names) or ()}
        choosing = list(choosing)
        return columns(name, table, inputs, choosing if all(own.lower() in present for own in choosing) else ())
    if len(inputs) == 1:
        return [column(name, table)], []
    array = np.asarray(unmasked(table), dtype=None if isinstance(table, np.ndarray) else object)
    if array.ndim != 2 or array.shape[1] != len(inputs):
        raise ValueError(f"`{name}` has the shape {array.shape}, but must have one column for each of {inputs}")
    return [column(key, values) for key, values in zip(inputs, array.T, strict=True)], []


def is_records(table: object) -> bool:
    return isinstance(table, list | tuple) and not hasattr(table, "_fields") and any(map(headings, table))


def picked(name: str, table: Any, wanted: list[str]) -> list[Any]:
    """As in files, a name matches whatever its case and padding, unless one matches exactly."""
    if (known := headings(table)) is None:
        raise refusal(name, table, f"a path, or have the named columns {wanted}")

    by_plain_name: dict[str, list[Any]] = {}
    for own in known:
        by_plain_name.setdefault(str(own).strip().lower(), []).append(own)

    def one(key: str) -> Any:
        alike = by_plain_name.get(key.strip().lower(), [])
        matches = [own for own in alike if own == key] or [own for own in alike if own not in wanted]
        if len(matches) != 1:
            raise ValueError(f"`{name}` has {len(matches) or 'no'} columns named `{key}`, among {known}")
        return table[known.index(matches[0])] if isinstance(table, tuple) else table[matches[0]]

    return [one(key) for key in wanted]
