"""A loop of experiments: `ask` for the next action, and `tell` its readings.

The optimizer only keeps the rows so far. The compiled half reads each new row as it would read a file,
and works out each suggestion afresh. A study's `where` keeps only the rows that have certain cells,
and the study lists those as its `selection`.
"""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bounds import BoundLike
from ._cells import as_text, column, floats_or_objects, has_text
from ._headings import headings, picked
from ._job import Progress, job
from ._messages import Note, raise_if_stopped, warn
from ._studies import StudyLike, data_for, study_of
from ._tables import Columns, Table, TableLike
from ._values import Whole, plain, refusal

Values: TypeAlias = Mapping[str, Any] | Sequence[float | str | None] | ArrayLike

# The version of what a pickle holds.
FORMAT_VERSION = 1


class Admitted(NamedTuple):
    """The rows of a table that the study is about, and the warnings that no later `ask` would give."""

    rows: NDArray[Any]
    notes: list[Note]


class Optimizer:
    """A study with the readings so far, starting from `data`. Its choices are those of `suggest`.

    It can be copied and pickled. A pickle holds the study and the data, and needs no other file.
    """

    # Pickles name the class by this, wherever its code is moved.
    __module__ = "wiener_kernel"

    def __init__(
        self,
        study: StudyLike,
        data: TableLike | None = None,
        *,
        bound: BoundLike | None = None,
        threads: Whole | None = None,
        progress: Progress = None,
    ) -> None:
        self._study = study_of(study, bound)
        self._threads = threads
        self._progress = progress
        self._names = self._study.inputs + self._study.outputs
        self._callable_bound = callable_bound(study, bound)
        admitted = self._admit("data", data_for(self._study, data))
        # Appending to a list is atomic, so several threads may tell.
        self._rows: list[NDArray[Any]] = list(admitted.rows)
        self._warned_of: set[Note] = set()
        warn(admitted.notes)

    def __repr__(self) -> str:
        study = self._study
        return (
            f"Optimizer(inputs={study.inputs}, outputs={study.outputs}, "
            f"bound={study.bound!r}, readings={len(self._rows)})"
        )

    def __copy__(self) -> "Optimizer":
        """The study never changes, so the two share it."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._rows = list(self._rows)
        twin._warned_of = set(self._warned_of)
        return twin

    def __deepcopy__(self, _memo: dict[int, Any]) -> "Optimizer":
        return copy.copy(self)

    def __getstate__(self) -> dict[str, Any]:
        study = plain("study", self._study.keys())
        if self._callable_bound is not None:
            study["bound"] = self._callable_bound
        data = {name: values.tolist() for name, values in self.data.items()}
        return {"format_version": FORMAT_VERSION, "study": study, "data": data}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format_version"] > FORMAT_VERSION:
            raise refusal("format_version", state["format_version"], f"{FORMAT_VERSION}; install a later wiener-kernel")
        Optimizer.__init__(self, state["study"], state["data"])

    @property
    def data(self) -> dict[str, NDArray[Any]]:
        """A copy of all readings, by column. Save it, and a new optimizer goes on from there."""
        return self._by_name(self._columns())

    def ask(self) -> dict[str, Any]:
        """What `suggest` returns, with the next `action`. Asking changes nothing.

        Raises `ModelRefutedError` if the readings refute the model, show a drift, or leave no action.
        """
        with job("ask", self._threads, self._progress) as how:
            suggestion, notes = self._study.suggest(self._table(self._columns()), how)
        raise_if_stopped(suggestion)
        # Each warning is given once, but evidence against the model is repeated.
        warn(
            (concern, text)
            for concern, text in notes
            if concern == "Evidence" or (concern, text) not in self._warned_of
        )
        self._warned_of.update(notes)
        return dict(suggestion)

    def tell(self, action: Values, readings: Values | None) -> None:
        """Adds one reading for each output, taken at any `action`.

        Both are by name, or in the study's order. NaN or None is a failed reading, and text such as
        ">20" or "pending" is read as in a file. If anything is refused, nothing is added.
        """
        inputs = in_order("action", action, self._study.inputs)
        outputs = in_order("readings", readings, self._study.outputs, may_be_text=True)
        self._refuse_outside_selection(action, readings)
        # The reader skips a row whose readings all failed, and would not see a bad input in it.
        # So the inputs are first tried with readings of 0.
        self._admit_row([*inputs, *[0.0] * len(outputs)])
        self._rows.extend(self._admit_row([*inputs, *outputs]).rows)

    def _refuse_outside_selection(self, action: Values, readings: Values | None) -> None:
        """`tell` need not be given the columns of the study's `where`. If it is, they must agree with that."""
        for name, wanted in self._study.selection:
            for given in (action, readings):
                if name not in (headings(given) or ()):
                    continue
                [cell] = picked("tell", given, [name])
                if not self._selects(name, as_text([cell], missing="")):
                    raise refusal(name, cell, f"{wanted!r}, as the study's `where` says")

    def _selects(self, name: str, cells: list[str]) -> bool:
        """Whether the study keeps a row with these `cells` in the column `name`. A made-up row is tried."""
        # The row has 1 for each input and output. Its labels are its cells in the columns of `where`,
        # and all but the one under test are as wanted.
        numbers = [np.ones(1) for _ in self._names]
        labels = [cells if heading == name else [wanted] for heading, wanted in self._study.selection]
        return len(self._admit("tell", Columns(numbers, labels)).rows) > 0

    def _admit_row(self, row: list[Any]) -> Admitted:
        return self._admit("tell", self._table([floats_or_objects([cell]) for cell in row]))

    def _admit(self, name: str, table: Table) -> Admitted:
        """Has the study read the `table`, which messages call `name`. It adds nothing to the optimizer."""
        with job(name, threads=1, progress=self._progress) as how:
            runs, notes = self._study.read(name, table, how)
        # Each of the `runs` is a kept row: its inputs, then its readings, with None if failed.
        cells = floats_or_objects(np.nan if cell is None else cell for run in runs for cell in run)
        rows = cells.reshape(-1, len(self._names))
        # If the table is plain numbers and no row was dropped, the next `ask` reads the same rows and
        # warns of their failed readings itself. So the notes are left out here.
        if isinstance(table, Columns) and len(rows) == len(table.numbers[0]):
            return Admitted(rows, notes=[])
        return Admitted(rows, notes)

    def _columns(self) -> list[NDArray[Any]]:
        """A copy of the inputs and the outputs so far."""
        # Another thread may add a row meanwhile.
        rows = list(self._rows)
        columns = np.reshape(rows, (-1, len(self._names))).T
        if has_text(columns):
            return [floats_or_objects(cells) for cells in columns]
        return list(columns.copy())

    def _table(self, columns: list[NDArray[Any]]) -> Table:
        # Text such as ">20" must go through the reader of files, which `data_for` arranges.
        if any(has_text(cells) for cells in columns):
            return data_for(self._study, self._by_name(columns))
        return Columns(columns, labels=[])

    def _by_name(self, columns: list[NDArray[Any]]) -> dict[str, NDArray[Any]]:
        """It adds the columns of the study's `where`, so that the study would keep every row."""
        by_name = dict(zip(self._names, columns, strict=True))
        for name, wanted in self._study.selection:
            if name not in by_name:
                by_name[name] = np.full(len(columns[0]), wanted)
        return by_name


def callable_bound(study: StudyLike, bound: BoundLike | None) -> BoundLike | None:
    """The bound in use, if it is or has a callable. Any other can be read back from the study for a pickle."""
    if bound is None and isinstance(study, Mapping):
        bound = study.get("bound")
    if isinstance(bound, Mapping):
        return copy.copy(bound) if callable(bound.get("half_width")) else None
    return bound if callable(bound) else None


def in_order(name: str, values: Any, keys: list[str], *, may_be_text: bool = False) -> NDArray[Any]:
    """One cell for each of the `keys`, from `values` that are by name or in that order already."""
    requirement = f"one value for each of {keys}"
    if headings(values) is None:
        cells = column(name, [None] * len(keys) if values is None else values, may_be_text=may_be_text)
        if len(cells) != len(keys):
            raise refusal(name, values, requirement)
        return cells

    by_key = zip(keys, picked(name, values, keys), strict=True)
    columns = [column(key, value, may_be_text=may_be_text) for key, value in by_key]
    if any(len(cells) != 1 for cells in columns):
        raise refusal(name, values, requirement)
    return floats_or_objects(cell for [cell] in columns)
