# The types of the compiled half, which is in python/src.

from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._job import Job
from ._messages import Note
from ._tables import CsvText, Table

_Array: TypeAlias = NDArray[np.float64]
# The result, and the warnings.
_Reply: TypeAlias = tuple[Any, list[Note]]

VERSION: str

@final
class Symbols:
    B: np.float64
    R: np.float64
    lambda_: np.float64
    delta: np.float64
    L: np.float64
    D: np.float64
    N: np.float64
    log_det: np.float64
    gamma: np.float64
    pi: float
    k_xx: _Array
    k_max: _Array
    sd_gp: _Array
    sd_wk: _Array
    q_norm: _Array
    b: _Array

@final
class Bound:
    @staticmethod
    def typed(text: str, name: str) -> Bound: ...
    @staticmethod
    def of_code(function: Callable[..., object], name: str, claim: list[str], kernels: list[str] | None) -> Bound: ...
    @staticmethod
    def of_keys(keys: dict[str, Any]) -> Bound: ...
    @staticmethod
    def of_callable(
        keys: dict[str, Any], function: Callable[[Symbols], object], coerce: Callable[[object, int], _Array]
    ) -> Bound: ...

@final
class Study:
    inputs: list[str]
    outputs: list[str]
    selection: list[tuple[str, str]]
    bound: str
    def __new__(cls, study: str | dict[str, Any], bound: Bound | None, candidates: Table | None) -> Study: ...
    def keys(self) -> dict[str, Any]: ...
    def read(self, name: str, data: Table, job: Job) -> _Reply: ...
    def predict(self, data: Table, at: Table | None, job: Job) -> _Reply: ...
    def suggest(self, data: Table, job: Job) -> _Reply: ...

def before_exit() -> None: ...
def check(subject: dict[str, Any], options: dict[str, Any], job: Job) -> _Reply: ...
def audit(
    study: str | dict[str, Any] | None,
    sweeps: list[list[tuple[str, list[Any]]]],
    replacements: dict[str, Any],
    strict: bool,
    job: Job,
) -> _Reply: ...
def reproduce(bounds: list[Bound] | None, options: dict[str, Any], job: Job) -> _Reply: ...
def diff(old: str | dict[str, str], new: str | dict[str, str], job: Job) -> _Reply: ...
def init(table: str | CsvText, inputs: list[str], outputs: list[str], kernel: str, job: Job) -> _Reply: ...
