"""Times long runs, SafeOpt and `init` beside their peers, taking turns, and prints the ratios of the best times."""

import subprocess
import tempfile
import warnings
from functools import partial
from pathlib import Path

import features
import fits
import numpy as np
import wkr
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

STUDY = """
delta = 0.05
strategy = "{strategy}"
safe_action = {{ a = 0.4, b = 0.5, c = 0.5 }}
input = [{inputs}]
[[output]]
name = "gain"
goal = "maximize"
noise_sd = 0.002
norm_bound = 10
kernel = {{ type = "squared-exponential", sd = 1, lengthscale = 1.5 }}
[[output]]
name = "load"
at_most = 0.81
noise_sd = 0.002
norm_bound = 3
kernel = {{ type = "squared-exponential", sd = 1, lengthscale = [2, 20, 20] }}
"""


def safeopt(folder: Path) -> None:
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 1, (100, 3))
    y = np.c_[-np.square(x - 0.6).sum(1), x[:, 0]] + 0.002 * rng.standard_normal((100, 2))
    data = wkr.write_table(folder / "data.csv", ["a", "b", "c", "gain", "load"], np.c_[x, y])
    inputs = ", ".join(f'{{ name = "{name}", min = 0, max = 1, points = 31 }}' for name in "abc")
    for strategy in ("safeopt", "safe-ucb"):
        (folder / strategy).write_text(STUDY.format(strategy=strategy, inputs=inputs))
    ours, peer = (partial(wkr.seconds, "suggest", folder / name, data) for name in ("safeopt", "safe-ucb"))
    wkr.race("safeopt beside safe-ucb, 29,791 candidates", ours, peer, 7)


def init(folder: Path) -> None:
    x, y = fits.data(np.random.default_rng(0), 800, 20, 1, 0.1)
    data = wkr.write_table(folder / "wide.csv", [*(f"x{index}" for index in range(20)), "y"], np.c_[x, y])
    command: list[str | Path] = [wkr.BINARY, "init", data, "--output", "y", "--threads", "1"]
    kernel = ConstantKernel() * Matern([1.0] * 20, (1e-3, 1e3), nu=2.5) + WhiteKernel(0.1, (1e-6, 10))
    peer = GaussianProcessRegressor(kernel, n_restarts_optimizer=3, random_state=0)
    ours = partial(subprocess.run, command, check=True, capture_output=True)
    wkr.race("init beside scikit-learn, 800 x 20, four starts", ours, lambda: peer.fit(x, y - y.mean()), 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("regrets:", features.reproduce(100), [own["regret_mean"] for own in wkr.result("reproduce")["bounds"]])
    for steps in (100, 1000):
        ours = partial(wkr.seconds, "reproduce", "--steps", steps)
        wkr.race(f"reproduce beside NumPy, {steps} steps", ours, partial(features.reproduce, steps), 7)
    with tempfile.TemporaryDirectory() as scratch:
        safeopt(Path(scratch))
        init(Path(scratch))
