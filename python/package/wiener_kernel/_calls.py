"""The commands of `wkr`, as functions.

Each checks its arguments, has `_native` do the work as a job, and raises the notes that come back as warnings.
"""

import os
from collections.abc import Iterable, Mapping
from typing import Any

# Three helpers do more than their names say:
# - `job` (_job.py) gives `how`, the threads and the progress function for one call of `_native`.
# - A `Guest` (_code.py) wraps the function of an `Implementation`, and keeps its last exception.
# - `blaming` (_code.py) makes that exception the cause of a `ValueError` from `_native`.
from . import _native
from ._audits import audit_study_of, sweep_of
from ._bounds import BoundLike, Bounds, bound_of, bounds_of
from ._code import Guest, Implementation, blaming, make_calls_replayable
from ._job import Progress, ending_program_on_sigterm, job
from ._messages import raise_if_stopped, warn
from ._results import ResultLike, saved
from ._studies import StudyLike, data_for, points_for, study_of
from ._tables import TableLike, as_csv
from ._values import Whole, command_line, flag, formula, optional, path, plain, real, refusal, text, texts, whole


def check(
    bound: BoundLike | Implementation | None = None,
    *,
    coverage: str | None = None,
    sampling: str | None = None,
    noise: str | None = None,
    ridge: str | float | None = None,
    assume: str | Iterable[str] = (),
    sides: str | None = None,
    allowance: float = 0.0,
    seed: Whole = 1,
    effort: Whole = 1,
    strict: bool = False,
    prove: bool = False,
    program: Iterable[str | os.PathLike[str]] | None = None,
    kernels: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    calls: Whole | None = None,
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Refutes a claim about a bound, backs it with a theorem, or leaves it open.

    `coverage`, `sampling` and `noise` state the claim, or replace the bound's own. With `ridge`, a
    formula of B and R, it is made at that ridge only. `assume` lists side conditions such as "R <= 1",
    and `sides="one"` claims each end by itself.

    The result has `standing` ("refuted", "backed" or "open"), and with it `counterexample`,
    `backed_by` or `nearest`. A typed formula that is backed may also be `proved`, and `proof` then has
    the lines of the derivation. `passed` is false for a refuted claim, with `strict` for an open one
    too, and with `prove` for any that is not proved.

    Where the claim is left open, or there is no `bound`, `results` has one such for each claim or
    each built-in bound.

    Running code is an `Implementation`, or a `program` as a list of words, which has `time_limit`
    seconds for each answer. It needs the whole claim, and is given only the `kernels`. It is called
    `calls` times at most.
    """
    # The keys are the fields of `study::Checks` in Rust.
    options = {
        "coverage": optional(text, "coverage", coverage),
        "sampling": optional(text, "sampling", sampling),
        "noise": optional(text, "noise", noise),
        "sides": optional(text, "sides", sides),
        "ridge": optional(formula, "ridge", ridge),
        "assume": texts("assume", assume),
        "allowance": real("allowance", allowance),
        "seed": whole("seed", seed),
        "effort": whole("effort", effort),
        "strict": flag("strict", strict),
        "prove": flag("prove", prove),
        "kernels": optional(texts, "kernels", kernels),
        "calls": optional(whole, "calls", calls),
    }
    subject: dict[str, Any] = {"bound": None, "function": None}
    guests = []
    if isinstance(bound, Implementation):
        if program is not None:
            raise refusal("program", program, "left out beside an Implementation")
        subject["function"] = Guest(bound)
        guests.append(subject["function"])
        options = with_defaults_of(bound, options)
    elif bound is not None:
        subject["bound"] = bound_of(bound)
    subject["program"] = optional(command_line, "program", program)
    subject["time_limit"] = optional(real, "time_limit", time_limit)

    given = {keyword: value for keyword, value in options.items() if value is not None}
    with (
        job("check", threads, progress) as how,
        blaming(guests),
        ending_program_on_sigterm(has_program=program is not None),
    ):
        result, notes = _native.check(subject, given, how)
    # In place, this turns any call of running code in the result into that function's arguments.
    make_calls_replayable(result)
    warn(notes)
    return dict(result)


def with_defaults_of(code: Implementation, options: dict[str, Any]) -> dict[str, Any]:
    """The code's own claim and kernels hold wherever the `options` leave them open."""
    defaults = {**code.claim, "kernels": optional(texts, "kernels", code.kernels)}
    return options | {keyword: value for keyword, value in defaults.items() if options[keyword] is None}


def audit(
    study: StudyLike | None = None,
    *,
    bounds: Bounds | None = None,
    sweep: Mapping[str, Any] | None = None,
    trials: Whole | None = None,
    seed: Whole | None = None,
    strict: bool = False,
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Measures miss rates in the setting of a study with an `audit` table, or else in ten built-in ones.

    `bounds`, `trials` and `seed` replace the study's. Each entry of `results` has `setting`, `bound`,
    `miss_rate`, `ci_low`, `ci_high`, `promised` and `verdict` ("holds", "violated" or "inconclusive").

    `sweep` has a list for each of some keys, as in `{"delta": [0.1, 0.01], "design.size": [10, 50]}`.
    Every combination is audited, and each result has its own values as `sweep`. If Ctrl-C or an error
    ends a sweep, the exception has the finished cells as `partial`, if there are any.

    `passed` is false if a promised setting is violated, and with `strict` unless every verdict is "holds".
    """
    trials = optional(whole, "trials", trials)
    seed = optional(whole, "seed", seed)
    guests: list[Guest] = []
    with job("audit", threads, progress) as how, blaming(guests):
        added_sweeps = [] if sweep is None else [sweep_of(sweep)]
        given = audit_study_of(study)
        if bounds is None:
            bounds = given.bounds
        replacements = {
            "candidates": given.candidates,
            "bounds": [] if bounds is None else bounds_of(bounds, guests),
            "trials": trials,
            "seed": seed,
        }
        sweeps = given.sweeps + added_sweeps
        result, notes = _native.audit(given.document, sweeps, replacements, flag("strict", strict), how)
    warn(notes)
    return dict(result)


def reproduce(
    *,
    bounds: Bounds | None = None,
    preset: str = "paper",
    strategy: str = "safe-ucb",
    runs: Whole = 100,
    steps: Whole = 100,
    seed: Whole = 1,
    allowance: float = 0.0,
    guaranteed: bool = False,
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Runs the paper's experiment, by default with its three bounds.

    `guaranteed` adds a run whose every assumption is true. Each entry of `bounds` has `name`,
    `regret_mean`, `regret_se`, `regret_by_run`, `violations` and `promised`.
    `passed` is false if a promised bound has more unsafe runs than its δ explains.
    """
    guests: list[Guest] = []
    compared = None if bounds is None else bounds_of(bounds, guests)
    # The keys are the fields of `study::Reproduce` in Rust.
    options = {
        "preset": text("preset", preset),
        "strategy": text("strategy", strategy),
        "runs": whole("runs", runs),
        "steps": whole("steps", steps),
        "seed": whole("seed", seed),
        "allowance": real("allowance", allowance),
        "guaranteed": flag("guaranteed", guaranteed),
    }
    with job("reproduce", threads, progress) as how, blaming(guests):
        result, notes = _native.reproduce(compared, options, how)
    warn(notes)
    return dict(result)


def diff(old: ResultLike, new: ResultLike, *, threads: Whole | None = None) -> dict[str, Any]:
    """Compares two results of `audit`, or two of `reproduce`. Each is a dict, or the path of its JSON.

    `passed` is false if anything got worse. Each entry of `changes` has `setting`, `bound`, `quantity`,
    `old`, `new` and `status`. Results that cannot be compared raise `ValueError`.
    """
    with job("diff", threads, progress=False) as how:
        result, notes = _native.diff(saved("old", old), saved("new", new), how)
    warn(notes)
    return dict(result)


def predict(
    study: StudyLike,
    data: TableLike,
    at: TableLike | None = None,
    *,
    bound: BoundLike | None = None,
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Intervals for each output's true value, at the study's candidates or the points `at`.

    `at` is a table, or an array with a row for each point. `outputs[name]` has the arrays `mean`,
    `sd_gp`, `sd_wk`, `lower` and `upper`. Raises `ModelRefutedError` if the data refute the model.
    """
    loaded = study_of(study, bound)
    table = data_for(loaded, data)
    points = None if at is None else points_for(loaded, at)
    with job("predict", threads, progress) as how:
        result, notes = loaded.predict(table, points, how)
    raise_if_stopped(result)
    warn(notes)
    return dict(result)


def suggest(
    study: StudyLike,
    data: TableLike,
    *,
    bound: BoundLike | None = None,
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """The next safe experiment after those in `data`.

    `action` maps each input to its value. Unless `certified` is true, it is the study's `safe_action`.
    Raises `ModelRefutedError` if the data refute the model, show a drift, or leave no action.
    """
    loaded = study_of(study, bound)
    with job("suggest", threads, progress) as how:
        result, notes = loaded.suggest(data_for(loaded, data), how)
    raise_if_stopped(result)
    warn(notes)
    return dict(result)


def init(
    data: TableLike,
    output: str | Iterable[str],
    *,
    input: str | Iterable[str] = (),
    kernel: str = "matern-5/2",
    threads: Whole | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """A starting study that is fitted to `data`, as a dict. Each doubt about it is a warning.

    `output` names the columns that were measured. By default all other columns of numbers are the `input`.
    The study has `estimated = True`, and so guarantees nothing until you delete that key.
    """
    file = path(data)
    table = as_csv("data", data) if file is None else file
    inputs = texts("input", input)
    outputs = texts("output", output)
    kernel = text("kernel", kernel)
    with job("init", threads, progress) as how:
        fitted, notes = _native.init(table, inputs, outputs, kernel, how)
    # A note is a pair of its concern and its text. This concern gives a plain `StudyWarning`.
    doubts = [("Setting", doubt) for doubt in fitted["doubts"]]
    warn(notes + doubts)
    return dict(plain("study", fitted["study"]))
