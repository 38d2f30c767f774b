"""Gives `wkr suggest` and the safeopt package the same readings at the multiplier 2, step by step,
and counts where their safe sets and choices differ."""

import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import wkr
from others import gpy_model, safeopt

RUNS, STEPS = 10, 30


class Output(NamedTuple):
    truth: Callable[[np.ndarray], np.ndarray]
    sd: float
    lengthscale: float
    floor: float


class Problem(NamedTuple):
    """The first output is the objective. The origin is safe, and the noise is 5% of each `sd`."""

    name: str
    inputs: int
    points: int
    outputs: list[Output]


SLOPE = Output(lambda x: x[0] + 0.5 * np.sin(2 * x[1]), 1.0, 0.7, -np.inf)
BOWL = Output(lambda x: 1 - 1.5 * x[0] ** 2 - (x[1] - 0.2) ** 2, 1.0, 0.6, 0.0)


def saddle(unit: float) -> Output:
    return Output(lambda x: unit * (0.9 - x[0] * x[1] - 0.5 * x[1]), unit, 0.9, 0.0)


PROBLEMS = [
    Problem("one input, one output", 1, 201, [Output(lambda x: np.cos(2 * x[0] - 0.5) + 0.3 * x[0], 1.0, 0.4, 0.0)]),
    Problem("two inputs, one constraint", 2, 21, [SLOPE, BOWL]),
    Problem("two inputs, two constraints", 2, 21, [SLOPE, BOWL, saddle(1.0)]),
    Problem("the same, one constraint in units 20 times smaller", 2, 21, [SLOPE, BOWL, saddle(20.0)]),
]


def study_text(problem: Problem, strategy: str) -> str:
    lines = ["delta = 0.1", 'bound = "two-sigma"', f'strategy = "{strategy}"']
    for index in range(problem.inputs):
        lines += ["[[input]]", f'name = "x{index}"', "min = -1", "max = 1", f"points = {problem.points}"]
    for index, output in enumerate(problem.outputs):
        kernel = f'{{ type = "squared-exponential", sd = {output.sd}, lengthscale = {output.lengthscale} }}'
        lines += ["[[output]]", f'name = "y{index}"', f"noise_sd = {0.05 * output.sd}", "norm_bound = 9", f"kernel = {kernel}"]
        lines += ['goal = "maximize"'] * (index == 0) + [f"at_least = {output.floor}"] * (output.floor > -np.inf)
    return "\n".join(lines)


def judge(problem: Problem, ucb: bool, rows: np.ndarray, study: Path, data: Path) -> tuple[np.ndarray, list[str]]:
    """Our next action, and how the package's answer relates to it."""
    prediction, ours = wkr.result("predict", study, data), wkr.result("suggest", study, data)
    grid, action = np.array(list(prediction["points"].values())).T, np.array(list(ours["action"].values()))
    floors = [output.floor for output in problem.outputs]
    safe = np.all(np.array([ends["lower"] for ends in prediction["outputs"].values()]).T >= floors, axis=1)
    assert safe.sum() == ours["safe_size"]

    x, readings = rows[:, : problem.inputs], rows[:, problem.inputs :].T
    models = [gpy_model(x, y, out.sd, out.lengthscale, 0.05 * out.sd) for y, out in zip(readings, problem.outputs)]
    peer = safeopt.SafeOpt(models, grid, fmin=floors, beta=2.0)
    theirs = peer.optimize(ucb=ucb)
    widths = np.max((peer.Q[:, 1::2] - peer.Q[:, ::2]) / peer.scaling, axis=1)
    scores = peer.Q[:, 1] if ucb else widths
    own, other = (scores[np.all(grid == point, axis=1)][0] for point in (action, theirs))
    if np.array_equal(action, theirs):
        choice = "same choice"
    elif abs(own - other) < 1e-7:
        choice = "tie"
    else:
        choice = "ours more uncertain" if own > other else "theirs more uncertain"
    return action, ["same safe set" if np.array_equal(safe, peer.S) else "other safe set", choice]


def compare(problem: Problem, strategy: str, folder: Path) -> Counter[str]:
    study, counts = folder / "study.toml", Counter[str]()
    study.write_text(study_text(problem, strategy))
    names = [f"x{i}" for i in range(problem.inputs)] + [f"y{i}" for i in range(len(problem.outputs))]
    for run in range(RUNS):
        rng, action, rows = np.random.default_rng(run), np.zeros(problem.inputs), []
        for _ in range(STEPS):
            rows.append([*action, *(out.truth(action) + 0.05 * out.sd * rng.standard_normal() for out in problem.outputs)])
            data = wkr.write_table(folder / "data.csv", names, np.array(rows))
            action, verdicts = judge(problem, strategy == "safe-ucb", np.array(rows), study, data)
            counts.update(verdicts)
    return counts


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for each in PROBLEMS:
            for rule in ("safe-ucb", "safeopt"):
                print(f"{each.name}, {rule}: {dict(compare(each, rule, Path(scratch)))}", flush=True)
