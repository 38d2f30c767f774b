"""Running code, which is called as a black box."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._tables import Array
from ._values import refusal, text, texts

# Each is of the distance in lengthscales.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "squared-exponential": lambda r: np.exp(-r * r / 2),
    "matern-1/2": lambda r: np.exp(-r),
    "matern-3/2": lambda r: (1 + 3**0.5 * r) * np.exp(-(3**0.5) * r),
    "matern-5/2": lambda r: (1 + 5**0.5 * r + 5 * r * r / 3) * np.exp(-(5**0.5) * r),
}


@dataclass(frozen=True)
class Model:
    """What an `Implementation` is told of. The prior mean is 0."""

    B: float
    R: float
    lambda_: float
    delta: float
    N: int
    kernel_type: str
    sd: float
    lengthscale: float

    def kernel(self, a: ArrayLike, b: ArrayLike) -> Array:
        """The matrix between two arrays of points, each with a row for each point."""
        left, right = (np.atleast_2d(np.asarray(points, float)) for points in (a, b))
        if self.kernel_type == "linear":
            return np.asarray(self.sd**2 * (left @ right.T))
        gaps = left[:, None] - right
        return self.sd**2 * SHAPES[self.kernel_type](np.sqrt((gaps * gaps).sum(2)) / self.lengthscale)


class Implementation:
    """A function `intervals(x, y, at, model)` that returns `lower, upper`, for `check`, `audit` and `reproduce`.

    `x` is (D, d), `y` is (D,), `at` is (P, d), and each end is (P,). `kernels` are those that it
    takes; by default all. `coverage`, `sampling` and `noise` are its claim, without which it promises nothing.
    """

    def __init__(
        self,
        intervals: Callable[[Array, Array, Array, Model], Any],
        kernels: str | Iterable[str] | None = None,
        *,
        name: str | None = None,
        coverage: str | None = None,
        sampling: str | None = None,
        noise: str | None = None,
    ) -> None:
        if not callable(intervals):
            raise refusal("intervals", intervals, "a function of x, y, at and model")
        self.intervals = intervals
        self.kernels = None if kernels is None else texts("kernels", kernels)
        self.name = None if name is None else text("name", name)
        parts = {"coverage": coverage, "sampling": sampling, "noise": noise}
        self.claim = {part: text(part, value) for part, value in parts.items() if value is not None}
        if 0 < len(self.claim) < len(parts):
            raise refusal("claim", self.claim, "all of `coverage`, `sampling` and `noise`, or none")

    def serve(self) -> None:
        """Answers the calls of `wkr --program` until they end. What the function prints goes to standard error."""
        guest = Guest(self)
        for call in map(json.loads, sys.stdin):
            x, y, at = (np.array(call[name], dtype=float) for name in ["x", "y", "at"])
            with redirect_stdout(sys.stderr):
                ends = guest(x, y, at, tuple(call["model"].values()))
                if isinstance(ends, str):
                    print(f"the code failed: {ends}")
                    ends = ([np.nan] * len(at), [np.nan] * len(at))
            print(json.dumps({"lower": ends[0], "upper": ends[1]}), flush=True)

    def __repr__(self) -> str:
        return f"Implementation({getattr(self.intervals, '__name__', self.intervals)}, kernels={self.kernels})"


class Guest:
    """What the compiled half calls. It keeps the last exception, as the cause of the error that follows."""

    def __init__(self, code: Implementation) -> None:
        self.intervals = code.intervals
        self.exception: Exception | None = None

    def __call__(self, x: Array, y: Array, at: Array, fields: tuple[Any, ...]) -> str | tuple[Any, Any]:
        x = x.reshape(len(y), -1)
        at = at.reshape(-1, x.shape[1])
        count = len(at)
        try:
            returned = self.intervals(x, y, at, Model(*fields))
        except Exception as exception:  # noqa: BLE001
            self.exception = exception
            return f"it raised {type(exception).__name__}: {exception}"
        try:
            lower, upper = (np.ma.filled(end, np.nan) for end in returned)
            if np.iscomplexobj(lower) or np.iscomplexobj(upper):
                return "it answered with complex numbers"
            return lower.astype(float).reshape(count).tolist(), upper.astype(float).reshape(count).tolist()
        except (TypeError, ValueError, RuntimeError) as mistake:
            return f"it must return `lower, upper`, each with a number for each of the {count} points ({mistake})"


@contextmanager
def blaming(guests: list[Guest]) -> Iterator[None]:
    """Gives an error of the compiled half the exception of a guest as its cause."""
    try:
        yield
    except ValueError as error:
        raise error from next((guest.exception for guest in guests if guest.exception), error.__cause__)


def with_arrays(call: dict[str, Any]) -> dict[str, Any]:
    """A call as JSON has it, made into the arguments that the function takes."""
    model = Model(**{key.replace("lambda", "lambda_"): value for key, value in call["model"].items()})
    return call | {"x": np.array(call["x"]), "at": np.array(call["at"]), "model": model}
