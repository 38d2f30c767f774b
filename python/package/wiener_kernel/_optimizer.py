"""Ask and tell."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._job import Progress, job
from ._messages import raise_if_stopped, warn
from ._studies import BoundLike, StudyLike, data_for, study_of
from ._tables import Table, TableLike, as_text, column, headings, narrowed, picked
from ._values import Whole, plain, refusal

Values: TypeAlias = Mapping[str, Any] | Sequence[float | str | None] | ArrayLike


# Of what a pickle holds.
FORMAT_VERSION = 1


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
        self._study, self._threads, self._progress = study_of(study, bound), threads, progress
        self._names = self._study.inputs + self._study.outputs
        given = study.get("bound") if bound is None and isinstance(study, Mapping) else bound
        is_code = callable(given.get("half_width") if isinstance(given, Mapping) else given)
        # Only a callable cannot be read back from the study.
        self._callable = copy.copy(given) if is_code and isinstance(given, Mapping) else given if is_code else None
        rows, notes = self._admitted("data", data_for(self._study, data))
        # Appending to a list is atomic, so several threads may tell.
        self._rows: list[NDArray[Any]] = list(rows)
        self._said: set[tuple[str, str]] = set()
        warn(notes)

    def __repr__(self) -> str:
        study = self._study
        return f"Optimizer(inputs={study.inputs}, outputs={study.outputs}, bound={study.bound!r}, readings={len(self._rows)})"

    def __copy__(self) -> "Optimizer":
        """The study never changes, so the two share it."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), _rows=self._rows[:], _said=set(self._said))
        return other

    def __deepcopy__(self, _memo: dict[int, Any]) -> "Optimizer":
        return copy.copy(self)

    def __getstate__(self) -> dict[str, Any]:
        study = plain("study", self._study.keys())
        study["bound"] = study["bound"] if self._callable is None else self._callable
        data = {name: values.tolist() for name, values in self.data.items()}
        return {"format_version": FORMAT_VERSION, "study": study, "data": data}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format_version"] > FORMAT_VERSION:
            raise refusal("format_version", state["format_version"], f"{FORMAT_VERSION}; install a later wiener-kernel")
        Optimizer.__init__(self, state["study"], state["data"])

    @property
    def data(self) -> dict[str, NDArray[Any]]:
        """A copy of all readings, by column. Save it, and a new optimizer goes on from there."""
        return self._named(self._columns())

    def ask(self) -> dict[str, Any]:
        """What `suggest` returns, with the next `action`. Asking changes nothing.

        Raises `ModelRefutedError` if the readings refute the model, show a drift, or leave no action.
        """
        with job("ask", self._threads, self._progress) as how:
            suggestion, notes = self._study.suggest(self._table(self._columns()), how)
        raise_if_stopped(suggestion)
        warn(note for note in notes if note not in self._said or note[0] == "Evidence")
        self._said.update(notes)
        return dict(suggestion)

    def tell(self, action: Values, readings: Values | None) -> None:
        """Adds one reading for each output, taken at any `action`.

        Both are by name, or in the study's order. NaN or None is a failed reading, and text such as
        ">20" or "pending" is read as in a file. If anything is refused, nothing is added.
        """
        x = in_order("action", action, self._study.inputs)
        row = [*x, *in_order("readings", readings, self._study.outputs, may_be_text=True)]
        for name, cell in self._study.selection:
            for given in (action, readings):
                if name in (headings(given) or ()) and not self._is_about(
                    name, as_text(picked("tell", given, [name]), "")
                ):
                    raise refusal(name, picked("tell", given, [name])[0], f"{cell!r}, as the study's `where` says")
        # The inputs of a run without a result are not looked at, so they are tried with one too.
        self._admitted("tell", self._table([narrowed([value]) for value in [*x, *[0.0] * (len(row) - len(x))]]))
        self._rows.extend(self._admitted("tell", self._table([narrowed([value]) for value in row]))[0])

    def _columns(self) -> list[NDArray[Any]]:
        table = np.reshape(self._rows[:], (-1, len(self._names))).T
        return [narrowed(own) for own in table] if table.dtype == object else list(table.copy())

    def _table(self, cells: list[NDArray[Any]]) -> Table:
        is_plain = all(own.dtype != object for own in cells)
        return (cells, []) if is_plain else data_for(self._study, self._named(cells))

    def _named(self, cells: list[NDArray[Any]]) -> dict[str, NDArray[Any]]:
        chosen = {name: np.full(len(cells[0]), cell) for name, cell in self._study.selection if name not in self._names}
        return dict(zip(self._names, cells, strict=True)) | chosen

    def _is_about(self, name: str, cells: list[str]) -> bool:
        labels = [cells if own == name else [cell] for own, cell in self._study.selection]
        return len(self._admitted("tell", ([np.ones(1) for _ in self._names], labels))[0]) > 0

    def _admitted(self, name: str, table: Table) -> tuple[NDArray[Any], list[tuple[str, str]]]:
        """The rows that the study is about, and what only their reader can say of them."""
        with job(name, 1, self._progress) as how:
            runs, notes = self._study.read(name, table, how)
        cells = narrowed(np.nan if cell is None else cell for run in runs for cell in run)
        rows = cells.reshape(-1, len(self._names))
        # If every row of some arrays is kept, the next `ask` speaks of their failed readings.
        is_whole = isinstance(table, tuple) and len(rows) == len(table[0][0])
        return rows, [] if is_whole else notes


def in_order(name: str, values: Any, names: list[str], may_be_text: bool = False) -> NDArray[Any]:
    if headings(values) is not None:
        found = [column(key, own, may_be_text) for key, own in zip(names, picked(name, values, names), strict=True)]
        ordered = narrowed([own[0] for own in found] if all(len(own) == 1 for own in found) else [])
    else:
        ordered = column(name, [None] * len(names) if values is None else values, may_be_text)
    if len(ordered) != len(names):
        raise refusal(name, values, f"one value for each of {names}")
    return ordered
