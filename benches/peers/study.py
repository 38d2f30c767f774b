"""Times a coverage study beside NumPy, and ten δ beside one. It needs GNU time."""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import wkr
from numpy.typing import NDArray

ROUNDS = 5
TRIALS = 10_000
STUDY = ["audit", wkr.ROOT / "examples/sweep.toml", "--bounds", "wiener", "--sweep", "truth.noise_sd=0.5"]
TEN_DELTAS = [0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.003, 0.002, 0.001, 0.0005]


def plain_study(trials: int) -> NDArray[np.float64]:
    """The same study in NumPy, with one product for all truths. Gives the pooled miss rate at each δ."""
    rng, grid = np.random.default_rng(0), np.linspace(-1, 1, 1000)
    gram = np.exp(-((grid[:, None] - grid) ** 2) / (2 * 0.2**2))
    betas = np.sqrt(2 * np.log(2 / np.array([0.5, 0.1, 0.01, 0.001])))
    weights = rng.standard_normal((50, 1000)) * (rng.random((50, 1000)) < 0.015)
    truths = 2 * weights @ gram / np.sqrt(((weights @ gram) * weights).sum(1))[:, None]
    misses = np.zeros(len(betas))
    for _ in range(trials):
        sites = rng.integers(1000, size=50)
        k = gram[sites]
        q = np.linalg.inv(k[:, sites] + 0.25 * np.eye(50)) @ k
        variance = 0.25 * (q * q).sum(0)
        errors = np.abs((truths[:, sites] + 0.5 * rng.standard_normal(50)) @ q - truths)
        beyond_bias = ((errors - 2 * np.sqrt(1 - (k * q).sum(0) - variance)) / np.sqrt(variance)).max(1)
        misses += (beyond_bias[:, None] > betas).mean(0)
    return misses / trials


def plain_seconds() -> float:
    start = time.perf_counter()
    plain_study(TRIALS)
    return time.perf_counter() - start


def compare(job: str, first: Callable[[], float], second: Callable[[], float]) -> None:
    one, other = np.min([[first(), second()] for _ in range(ROUNDS)], axis=0)
    print(f"{job}: {one:.2f} s and {other:.2f} s, {other / one:.2f}x")


def compare_deltas(deltas: list[float]) -> None:
    def seconds(some: list[float]) -> float:
        return float(wkr.seconds("audit", wkr.AUDIT, "--trials", 10**6, "--sweep", f"delta={str(some)[1:-1]}"))

    compare(f"δ = {deltas[0]} alone, and ten from there down", lambda: seconds(deltas[:1]), lambda: seconds(deltas))


def megabytes(trials: int) -> float:
    with tempfile.NamedTemporaryFile("r") as report:
        timer = ["/usr/bin/time", "--format", "%M", "--output", report.name]
        subprocess.run([*timer, *wkr.command(*STUDY, "--trials", trials)], check=True, stdout=subprocess.DEVNULL)
        return int(Path(report.name).read_text()) / 1000


if __name__ == "__main__":
    compare("the study in wkr and in NumPy", lambda: wkr.seconds(*STUDY, "--trials", TRIALS), plain_seconds)
    print(f"its memory: {megabytes(1000):.0f} MB for 1000 trials, {megabytes(30_000):.0f} MB for 30,000")
    compare_deltas(TEN_DELTAS)
    compare_deltas([0.5, *TEN_DELTAS[:-1]])
