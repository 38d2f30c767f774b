"""Runs the release binary, and writes the files that it reads."""

import json
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BINARY = ROOT / "target/release/wkr"
AUDIT = ROOT / "examples/audit.toml"


def command(*arguments: object, threads: int = 1) -> list[str]:
    return [str(BINARY), *map(str, arguments), "--format", "json", "--threads", str(threads)]


def result(*arguments: object) -> Any:
    return json.loads(subprocess.run(command(*arguments), check=True, capture_output=True).stdout)


def seconds(*arguments: object, threads: int = 1) -> float:
    """The whole process: start-up, reading the files and printing the JSON included."""
    start = time.perf_counter()
    subprocess.run(command(*arguments, threads=threads), check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def race(job: str, first: Callable[[], object], second: Callable[[], object], rounds: int) -> None:
    """The two take turns, and the best time of each counts."""

    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    own, other = np.min([(timed(first), timed(second)) for _ in range(rounds)], axis=0)
    print(f"{job}: {own:.3f} s beside {other:.3f} s, {own / other:.2f}x as long, {other / own:.2f}x as fast", flush=True)


def write_table(path: Path, names: list[str], rows: np.ndarray) -> Path:
    np.savetxt(path, rows, delimiter=",", header=",".join(names), comments="")
    return path


def write_regression(folder: Path, observations: int, points: int) -> tuple[Path, Path, np.ndarray, np.ndarray]:
    """The study of examples/audit.toml with so many points, and data at distinct inputs."""
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, observations)
    y = 0.3 * np.sin(3 * x) + 0.5 * rng.standard_normal(observations)
    study = folder / "study.toml"
    study.write_text(AUDIT.read_text().replace("points = 1000", f"points = {points}"))
    return study, write_table(folder / "data.csv", ["x", "y"], np.c_[x, y]), x, y
