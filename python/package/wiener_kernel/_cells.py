"""One column of a table, from a list or from an array of NumPy, pandas or Arrow.

A column becomes an array of floats, with NaN for a missing value. A column of readings may also have
text, such as ">20" or "pending". It then becomes an array of objects.
"""

from collections.abc import Iterable, Sized
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._values import real, refusal

Array: TypeAlias = NDArray[np.float64]

# The same limit as for a file. A larger table is refused before it is copied.
MOST_ROWS = 4_000_000
# NumPy's letters for the kinds of an array: booleans, integers and floats; durations and dates.
NUMBER_KINDS = "biuf"
TIME_KINDS = "mM"


def column(name: str, values: Any, *, may_be_text: bool = False) -> NDArray[Any]:
    """A copy of the `values`. Messages call the column `name`."""
    refuse_too_many(name, values)
    values = unmasked(values)
    array = as_array(name, values)
    if array.dtype.kind in NUMBER_KINDS:
        return array.astype(np.float64).ravel()
    if array.dtype.kind in TIME_KINDS:
        raise refusal(name, values, "numbers, not times")
    if isinstance(values, list | tuple):
        # NumPy turns a list with any text in it into text throughout.
        array = np.array(values, dtype=object)
    return cell_by_cell(name, array.ravel().tolist(), may_be_text=may_be_text)


def refuse_too_many(name: str, values: Any) -> None:
    rows = longest_side(values)
    if rows > MOST_ROWS:
        raise ValueError(f"`{name}` has {rows} rows, which is more than the limit of {MOST_ROWS}")


def longest_side(values: Any) -> int:
    shape = getattr(values, "shape", None)
    if isinstance(shape, tuple):
        longest: int = max(shape, default=1)
        return longest
    return len(values) if isinstance(values, Sized) else 1


def as_array(name: str, values: Any) -> NDArray[Any]:
    """It may have any shape in which the cells lie along one axis, such as (n,) or (n, 1)."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise refusal(name, values, "a list of numbers") from None
    if array.size > 0 and array.size != longest_side(array):
        raise ValueError(f"`{name}` has the shape {array.shape}, but must have one number for each row")
    return array


def cell_by_cell(name: str, cells: list[Any], *, may_be_text: bool) -> NDArray[Any]:
    # Text that is not kept goes to `real`, which refuses it. So ["0.5", 1.0] is refused as a slip,
    # whereas ["0.5", "pending"] stays text.
    keeps_text = may_be_text and not has_only_quoted_numbers_as_text(cells)
    checked: list[str | float] = []
    for row, cell in enumerate(cells):
        if keeps_text and isinstance(cell, str):
            checked.append(cell)
        elif is_missing(cell):
            checked.append(np.nan)
        else:
            checked.append(real(f"{name}[{row}]", cell))
    return floats_or_objects(checked)


def has_only_quoted_numbers_as_text(cells: list[Any]) -> bool:
    """Whether some cells are numbers, and every text cell, if there is any, is a number in quotes.

    With no numbers, or beside a word, quoted numbers are no slip: pandas reads such a column as text.
    """
    has_numbers = any(isinstance(cell, int) or (isinstance(cell, float) and not np.isnan(cell)) for cell in cells)
    texts = [cell for cell in cells if isinstance(cell, str)]
    return has_numbers and all(text.replace(".", "").isdigit() for text in texts)


def floats_or_objects(cells: Iterable[Any]) -> NDArray[Any]:
    """An array of floats, unless some cell is text."""
    listed = list(cells)
    if not any(isinstance(cell, str) for cell in listed):
        return np.array(listed, dtype=np.float64)
    return np.array([cell if isinstance(cell, str) else float(cell) for cell in listed], dtype=object)


def has_text(cells: NDArray[Any]) -> bool:
    """For an array from `column` or `floats_or_objects`."""
    return bool(cells.dtype == object)


def as_text(values: Any, *, missing: str) -> list[str]:
    """Each cell as one line of text, with `missing` for a missing value."""
    texts = []
    for cell in np.array(unmasked(values), dtype=object).ravel().tolist():
        is_nan = isinstance(cell, float | np.floating) and np.isnan(cell)
        if is_nan or is_missing(cell):
            texts.append(missing)
        else:
            texts.append(" ".join(str(cell).splitlines()))
    return texts


def is_missing(cell: object) -> bool:
    # pandas need not be installed, so its `NA` is known by name.
    return cell is None or type(cell).__name__ == "NAType"


def unmasked(values: Any) -> Any:
    """The `values` with None for each that is masked.

    NumPy drops the masks of arrays that it converts, and keeps the numbers behind them. It does the
    same to the nulls of an Arrow dictionary.
    """
    is_arrow = hasattr(values, "to_pylist") and hasattr(values, "null_count")
    if is_arrow and values.null_count:
        return values.to_pylist()

    dtype = getattr(values, "dtype", None)
    is_arrow_in_pandas = getattr(dtype, "pyarrow_dtype", None) is not None
    if is_arrow_in_pandas and values.isna().any():
        return [None if is_null else value for value, is_null in zip(values.tolist(), values.isna(), strict=True)]

    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind not in TIME_KINDS:
        return values.tolist()

    is_array_of_objects = isinstance(values, np.ndarray) and values.dtype == object and values.ndim > 0
    if isinstance(values, list | tuple) or is_array_of_objects:
        return [unmasked(value) for value in values]
    return values
