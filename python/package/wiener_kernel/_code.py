"""Running code: a user's function from data to intervals, which is called as a black box.

The user wraps it in an `Implementation`. The compiled half calls it through a `Guest`.
"""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Array
from ._values import optional, refusal, text, texts

# The correlation of two points that are r lengthscales apart.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "squared-exponential": lambda r: np.exp(-r * r / 2),
    "matern-1/2": lambda r: np.exp(-r),
    "matern-3/2": lambda r: (1 + 3**0.5 * r) * np.exp(-(3**0.5) * r),
    "matern-5/2": lambda r: (1 + 5**0.5 * r + 5 * r * r / 3) * np.exp(-(5**0.5) * r),
}


@dataclass(frozen=True)
class Model:
    """What an `Implementation` is told of. The prior mean is 0."""

    # The norm bound, the noise scale and the ridge, as in the paper.
    B: float
    R: float
    lambda_: float
    delta: float
    # The number of candidates, which is at least the number of points that are asked for.
    N: int
    kernel_type: str
    # The kernel is sd² times that of its type.
    sd: float
    lengthscale: float

    def kernel(self, a: ArrayLike, b: ArrayLike) -> Array:
        """The matrix between two arrays of points, each with a row for each point."""
        left = np.atleast_2d(np.asarray(a, float))
        right = np.atleast_2d(np.asarray(b, float))
        if self.kernel_type == "linear":
            return np.asarray(self.sd**2 * (left @ right.T))
        gaps = left[:, None] - right
        distances = np.sqrt((gaps * gaps).sum(axis=2))
        return self.sd**2 * SHAPES[self.kernel_type](distances / self.lengthscale)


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
        self.kernels = optional(texts, "kernels", kernels)
        self.name = optional(text, "name", name)
        parts = {"coverage": coverage, "sampling": sampling, "noise": noise}
        self.claim = {part: text(part, value) for part, value in parts.items() if value is not None}
        if 0 < len(self.claim) < len(parts):
            raise refusal("claim", self.claim, "all of `coverage`, `sampling` and `noise`, or none")

    def serve(self) -> None:
        """Answers the calls of `wkr --program` until they end. What the function prints goes to standard error."""
        guest = Guest(self)
        for line in sys.stdin:
            with redirect_stdout(sys.stderr):
                answer = answer_to(json.loads(line), guest)
            print(json.dumps(answer), flush=True)

    def __repr__(self) -> str:
        return f"Implementation({getattr(self.intervals, '__name__', self.intervals)}, kernels={self.kernels})"


class Guest:
    """What the compiled half calls in place of the user's function.

    It keeps the last exception of that function, as the cause of the error that follows.
    """

    def __init__(self, code: Implementation) -> None:
        self.intervals = code.intervals
        self.exception: Exception | None = None

    def __call__(self, x: Array, y: Array, at: Array, fields: tuple[Any, ...]) -> str | tuple[Any, Any]:
        """The lower and the upper ends, or why there are none. `x` and `at` may be flat. `fields` make a `Model`."""
        x = x.reshape(len(y), -1)
        at = at.reshape(-1, x.shape[1])
        count = len(at)
        try:
            returned = self.intervals(x, y, at, Model(*fields))
        except Exception as exception:  # noqa: BLE001
            self.exception = exception
            return f"it raised {type(exception).__name__}: {exception}"
        return ends_of(returned, count)


def ends_of(returned: Any, count: int) -> str | tuple[Any, Any]:
    """What the user's function returned as two lists of `count` floats, or else what is wrong with it."""
    try:
        # Each end becomes a plain array, with NaN for any masked entry.
        lower, upper = (np.ma.filled(end, np.nan) for end in returned)
        if np.iscomplexobj(lower) or np.iscomplexobj(upper):
            return "it answered with complex numbers"
        return lower.astype(float).reshape(count).tolist(), upper.astype(float).reshape(count).tolist()
    except (TypeError, ValueError, RuntimeError) as mistake:
        return f"it must return `lower, upper`, each with a number for each of the {count} points ({mistake})"


def answer_to(call: dict[str, Any], guest: Guest) -> dict[str, list[float]]:
    """The answer to one call of `wkr --program`. Where the code fails, it is NaN."""
    x = np.array(call["x"], dtype=float)
    y = np.array(call["y"], dtype=float)
    at = np.array(call["at"], dtype=float)
    # A call lists the model's keys in the order of the fields of `Model`.
    ends = guest(x, y, at, tuple(call["model"].values()))
    if isinstance(ends, str):
        # `serve` sends this to standard error, so it is not taken for an answer.
        print(f"the code failed: {ends}")
        undefined = [np.nan] * len(at)
        return {"lower": undefined, "upper": undefined}
    lower, upper = ends
    return {"lower": lower, "upper": upper}


@contextmanager
def blaming(guests: list[Guest]) -> Iterator[None]:
    """Gives an error of the compiled half the exception of a guest as its cause."""
    try:
        yield
    except ValueError as error:
        exceptions = (guest.exception for guest in guests if guest.exception)
        raise error from next(exceptions, error.__cause__)


def make_calls_replayable(result: dict[str, Any]) -> None:
    """Turns the calls in the `result` of a check into arguments that the user's function takes."""
    if result.get("failed_call"):
        result["failed_call"] = as_arguments(result["failed_call"])
    counterexample = result.get("counterexample") or {}
    if "call" in counterexample:
        counterexample["call"] = as_arguments(counterexample["call"])


def as_arguments(call: dict[str, Any]) -> dict[str, Any]:
    fields = dict(call["model"])
    fields["lambda_"] = fields.pop("lambda")
    return call | {"x": np.array(call["x"]), "at": np.array(call["at"]), "model": Model(**fields)}
