"""`wkr init` beside scikit-learn's best of 21 starts, and how often its `noise_sd` is too low."""

import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Array = NDArray[np.float64]
WKR = Path(__file__).resolve().parents[2] / "target/release/wkr"


def init(x: Array, y: Array) -> tuple[dict[str, Any], str]:
    """The study's output table, and the messages."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        header = ",".join([f"x{index}" for index in range(x.shape[1])] + ["y"])
        np.savetxt(path, np.column_stack([x, y]), delimiter=",", header=header, comments="")
        run = subprocess.run([WKR, "init", path, "--output", "y"], capture_output=True, text=True, check=True)
    return tomllib.loads(run.stdout)["output"][0], run.stderr


def data(rng: np.random.Generator, rows: int, inputs: int, periods: float, noise_sd: float) -> tuple[Array, Array]:
    """So many periods along the first input, and a smooth effect of each other one."""
    x = rng.uniform(1, 2, (rows, inputs))
    smooth = np.sin(x[:, 1:] * rng.uniform(0, 5, inputs - 1) + rng.uniform(0, 6, inputs - 1)).sum(1)
    y = np.sin(2 * np.pi * periods * x[:, 0] + rng.uniform(0, 6)) + smooth
    return x, y + noise_sd * rng.standard_normal(rows)


def likelihoods() -> None:
    """scikit-learn scores the study's kernel: at its likeliest noise, and with the `noise_sd` that errs high."""
    within = np.zeros(2, int)
    for seed in range(30):
        inputs, periods, rows = 1 + seed % 4, [0.5, 2, 5, 10, 20][seed % 5], [60, 120, 200][seed % 3]
        x, y = data(np.random.default_rng(seed), rows, inputs, periods, [0.05, 0.2][seed // 15])
        output, messages = init(x, y)
        kernel = ConstantKernel() * Matern([1.0] * inputs, (1e-3, 1e3), nu=2.5) + WhiteKernel(0.1, (1e-6, 10))
        peer = GaussianProcessRegressor(kernel, n_restarts_optimizer=20, random_state=0).fit(x, y - y.mean())
        own = [output["kernel"]["sd"] ** 2, *output["kernel"]["lengthscale"]]
        noises = output["noise_sd"] * np.geomspace(1, 0.1, 100)
        scores = [peer.log_marginal_likelihood(np.log([*own, noise_sd**2])) for noise_sd in noises]
        gaps = peer.log_marginal_likelihood_value_ - np.array([max(scores), scores[0]])
        within += gaps <= 1
        warned = "explains little" in messages or "limit of the search" in messages
        print(f"{inputs} inputs, {periods:4} periods, {rows:3} rows: {gaps.round(2)} below{', warned' * warned}")
    print(f"of 30, within 1 at the likeliest noise: {within[0]}; as written: {within[1]}")


def noise() -> None:
    for rows in (8, 20, 60):
        sets = (data(np.random.default_rng(seed), rows, 1, 0.5 + seed % 3 / 2, 0.1) for seed in range(200))
        ratios = np.array([init(x, y)[0]["noise_sd"] / 0.1 for x, y in sets])
        print(
            f"{rows} readings: noise_sd is below the truth in {(ratios < 1).mean():.1%} of fits, "
            f"below half of it in {(ratios < 0.5).mean():.1%}; median {np.median(ratios):.2f} times"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    noise()
    likelihoods()
