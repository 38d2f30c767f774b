"""Ask and tell."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._job import Progress, job
from ._messages import ModelRefutedError, warn
from ._studies import BoundLike, StudyLike, data_for, study_of
from ._tables import Array, Table, TableLike, as_text, column, headings, picked
from ._values import Whole, plain, refusal

Values: TypeAlias = Mapping[str, Any] | Sequence[float | None] | ArrayLike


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
        self._rows: list[Array] = list(rows)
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
        numbers = self._columns()
        cells = {
            name: np.full(len(numbers[0]), cell) for name, cell in self._study.selection if name not in self._names
        }
        return dict(zip(self._names, numbers, strict=True)) | cells

    def ask(self) -> dict[str, Any]:
        """What `suggest` returns, with the next `action`. Asking changes nothing.

        Raises `ModelRefutedError` if the readings refute the model, or leave no action.
        """
        with job("ask", self._threads, self._progress) as how:
            suggestion, notes = self._study.suggest((self._columns(), []), how)
        if suggestion["model_refuted"] or suggestion["action"] is None:
            raise ModelRefutedError(suggestion)
        warn(note for note in notes if note not in self._said or note[0] == "Evidence")
        self._said.update(notes)
        return dict(suggestion)

    def tell(self, action: Values, readings: Values | None) -> None:
        """Adds one reading for each output, taken at any `action`.

        Both are by name, or in the study's order. NaN or None is a failed reading. If anything is
        refused, nothing is added.
        """
        row = [*in_order("action", action, self._study.inputs), *in_order("readings", readings, self._study.outputs)]
        for name, cell in self._study.selection:
            for given in (action, readings):
                if name in (headings(given) or ()) and not self._is_about(
                    name, as_text(picked("tell", given, [name]), "")
                ):
                    raise refusal(name, picked("tell", given, [name])[0], f"{cell!r}, as the study's `where` says")
        # The inputs of a run without a result are not looked at, so they are tried with one too.
        with_result = [*row[: len(self._study.inputs)], *[0.0] * len(self._study.outputs)]
        for tried in (row, with_result) if np.isnan(row[len(self._study.inputs) :]).all() else (row,):
            self._admitted("tell", ([np.array([value]) for value in tried], []))
        self._rows.append(np.array(row))

    def _columns(self) -> list[Array]:
        return list(np.reshape(self._rows[:], (-1, len(self._names))).T.copy())

    def _is_about(self, name: str, cells: list[str]) -> bool:
        labels = [cells if own == name else [cell] for own, cell in self._study.selection]
        return len(self._admitted("tell", ([np.ones(1) for _ in self._names], labels))[0]) > 0

    def _admitted(self, name: str, table: Table) -> tuple[Array, list[tuple[str, str]]]:
        """The rows that the study is about, and what only their reader can say of them."""
        with job(name, 1, self._progress) as how:
            read, notes = self._study.read(name, table, how)
        rows = np.array(read, dtype=np.float64).T
        if isinstance(table, str) or len(rows) < len(table[0][0]):
            return rows, notes
        # They stay in their order. The next `ask` speaks of failed readings, with their true rows.
        return np.array(table[0]).T, []


def in_order(name: str, values: Any, names: list[str]) -> Array:
    listed = [None] * len(names) if values is None else values
    if headings(values) is not None:
        found = [column(key, value) for key, value in zip(names, picked(name, values, names), strict=True)]
        listed = found if all(len(own) == 1 for own in found) else []
    if len(ordered := column(name, listed)) != len(names):
        raise refusal(name, values, f"one value for each of {names}")
    return ordered
