"""Times wkr beside its peers, taking turns, and prints the ratios of the best times."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import baseline
import others
import wkr

ROUNDS = 7
# The slow peers do this many runs, and their time is scaled to wkr's 300.
PEER_RUNS = 2


def timed(job: Callable[[], object], scale: float = 1.0) -> Callable[[], float]:
    def seconds() -> float:
        start = time.perf_counter()
        job()
        return scale * (time.perf_counter() - start)

    return seconds


def compare(job: str, arguments: list[object], peers: dict[str, Callable[[], float]]) -> None:
    timers = [lambda: wkr.seconds(*arguments), lambda: wkr.seconds(*arguments, threads=2), *peers.values()]
    one, two, *theirs = np.min([[timer() for timer in timers] for _ in range(ROUNDS)], axis=0)
    print(f"{job}: {one:.3f} s on one thread, {two:.3f} s on two ({one / two:.2f}x)")
    for name, seconds in zip(peers, theirs):
        print(f"  {name}: {seconds:.2f} s, {seconds / one:.2f}x")


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    noise = rng.standard_normal((PEER_RUNS, 101))
    compare("reproduce, 3 bounds x 100 runs", ["reproduce"], {
        "NumPy": timed(lambda: baseline.reproduce(100, rng)),
        "safeopt with GPy": timed(lambda: [others.safeopt_run(run) for run in noise], 300 / PEER_RUNS),
        "scikit-learn": timed(lambda: [others.sklearn_run(run) for run in noise], 300 / PEER_RUNS),
    })
    compare("audit, 1,000,000 trials", ["audit", wkr.AUDIT, "--trials", 10**6], {
        "NumPy": timed(lambda: baseline.audit(10**6, rng)),
    })

    study, data, x, y = wkr.write_regression(folder, 2000, 10_000)
    at = np.linspace(-1, 1, 10_000)
    ours = wkr.result("predict", study, data)["outputs"]["y"]["upper"]
    np.testing.assert_allclose(ours, others.scipy_upper_ends(x, y, at), atol=1e-8)
    compare("predict, 2000 x 10,000", ["predict", study, data], {
        "SciPy": timed(lambda: others.scipy_upper_ends(x, y, at)),
    })
    square = rng.standard_normal((3000, 3000))
    print(f"OpenBLAS matrix product: {54 / min(timed(lambda: square @ square)() for _ in range(ROUNDS)):.0f} Gflop/s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
