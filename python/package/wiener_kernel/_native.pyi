from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]
_Table: TypeAlias = str | tuple[list[_Array], list[list[str]]] | dict[str, str]
_Job: TypeAlias = tuple[int, Callable[[float], object]]
_Reply: TypeAlias = tuple[Any, list[tuple[str, str]]]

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
    def __new__(cls, study: str | dict[str, Any], bound: Bound | None, candidates: _Table | None) -> Study: ...
    def keys(self) -> dict[str, Any]: ...
    def read(self, name: str, data: _Table, job: _Job) -> _Reply: ...
    def predict(self, data: _Table, at: _Table | None, job: _Job) -> _Reply: ...
    def suggest(self, data: _Table, job: _Job) -> _Reply: ...

def before_exit() -> None: ...
def check(request: dict[str, Any], job: _Job) -> _Reply: ...
def audit(request: dict[str, Any], job: _Job) -> _Reply: ...
def reproduce(request: dict[str, Any], job: _Job) -> _Reply: ...
def diff(old: str | dict[str, str], new: str | dict[str, str], job: _Job) -> _Reply: ...
def init(request: dict[str, Any], job: _Job) -> _Reply: ...
