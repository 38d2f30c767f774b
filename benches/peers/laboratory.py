"""Times awkward laboratory files beside plain ones of the same size, on one thread."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import wiener_kernel as wk
import wkr

STUDY = """
delta = 0.05
safe_action = { x = 0.5 }
input = [{ name = "x", min = 0, max = 1, points = POINTS }]
[[output]]
name = "y"
goal = "maximize"
at_least = 0.2
noise_sd = 0.1
norm_bound = 2
kernel = { type = "squared-exponential", sd = 1, lengthscale = 0.3 }
"""


def wide(folder: Path, inputs: int) -> None:
    rng, names = np.random.default_rng(0), [f"x{index}" for index in range(inputs)]
    x, y = rng.uniform(0, 1, (200, inputs)).round(6), 0.1 * rng.standard_normal(200)
    table = folder / "wide.csv"
    np.savetxt(table, np.c_[x, y], "%.6f", ",", header=",".join([*names, "y"]), comments="")
    arrays = dict(zip(names, x.T, strict=True)) | {"y": y}
    kernel = {"type": "squared-exponential", "sd": 1, "lengthscale": inputs**0.5}
    output = {"name": "y", "noise_sd": 0.1, "norm_bound": 2, "kernel": kernel}
    study = {"delta": 0.05, "input": [{"name": name} for name in names], "output": [output], "candidates": arrays}
    from_file, from_arrays = (lambda data=data: wk.predict(study, data, threads=1) for data in (table, arrays))
    wkr.race(f"{inputs} inputs from a file, beside arrays", from_file, from_arrays, 5)


def suggest(folder: Path, name: str, x: np.ndarray, failed: float, points: int) -> Callable[[], object]:
    rng = np.random.default_rng(1)
    y = np.exp(-0.5 * ((x - 0.5) / 0.3) ** 2) + 0.1 * rng.standard_normal(len(x))
    y[rng.uniform(size=len(x)) < failed] = np.nan
    (folder / "study.toml").write_text(STUDY.replace("POINTS", str(points)))
    table = wkr.write_table(folder / name, ["x", "y"], np.c_[x, y])
    return lambda: subprocess.run(wkr.command("suggest", folder / "study.toml", table), check=True, capture_output=True)


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for inputs in (400, 4000):
        wide(folder, inputs)
    for rows, rounds in ((1000, 5), (10_000, 1)):
        x = rng.uniform(0, 1, rows)
        jobs = suggest(folder, "a.csv", x, 0.1, 10_001), suggest(folder, "b.csv", x, 0, 10_001)
        wkr.race(f"{rows} rows of which a tenth failed, beside none", *jobs, rounds)
    for rows, rounds in ((2000, 5), (20_000, 1)):
        jittered, spread = 0.5 + 1e-4 * rng.standard_normal(rows), rng.uniform(0, 1, rows)
        jobs = suggest(folder, "a.csv", jittered, 0, 101), suggest(folder, "b.csv", spread, 0, 101)
        wkr.race(f"{rows} rows at one jittered input, beside spread ones", *jobs, rounds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
