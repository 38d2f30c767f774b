"""Warnings, and the exception that stops a loop."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

# A warning from the compiled half: what it concerns, such as "Evidence", and its text.
Note: TypeAlias = tuple[str, str]


class StudyWarning(UserWarning):
    """Something to know before trusting a result, such as a row that was skipped."""


class GuaranteeWarning(StudyWarning):
    """The bound promises less than its use needs."""


class EvidenceWarning(StudyWarning):
    """The readings speak against the model or the safe action."""


class ModelRefutedError(RuntimeError):
    """The readings refute the model, show a drift in an output with limits, or leave no action.

    `result` is what the call would have returned. From `suggest` and `ask` it is also called
    `suggestion`, and its `action` is the safe one, or None.
    """

    def __init__(self, result: dict[str, Any]) -> None:
        super().__init__(result)
        self.result = result
        self.suggestion = result

    def __str__(self) -> str:
        return str(self.result["reason"])


def raise_if_stopped(result: dict[str, Any]) -> None:
    """Raises where the command would end with status 1."""
    if result["model_refuted"] or result.get("must_stop"):
        raise ModelRefutedError(result)


# The class of a note's warning, by its concern. Any other concern gets a plain `StudyWarning`.
CATEGORIES: dict[str, type[StudyWarning]] = {"Guarantee": GuaranteeWarning, "Evidence": EvidenceWarning}


def warn(notes: Iterable[Note]) -> None:
    """Call it from a public function, so that the warnings point to the user's line."""
    for concern, text in notes:
        warnings.warn(text, CATEGORIES.get(concern, StudyWarning), stacklevel=3)
