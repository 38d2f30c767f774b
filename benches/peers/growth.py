"""Time and peak memory of wkr on one thread as each size grows tenfold. It needs GNU time."""

import subprocess
import tempfile
from pathlib import Path

import wkr


def show(label: str, *arguments: object) -> None:
    measured = ["time", "--format", "%e %M", *wkr.command(*arguments)]
    run = subprocess.run(measured, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    seconds, kilobytes = run.stderr.split()[-2:]
    print(f"{label}: {seconds} s, {int(kilobytes) / 1024:.0f} MB", flush=True)


def main(folder: Path) -> None:
    for steps in (100, 1000):
        show(f"reproduce, {steps} steps", "reproduce", "--steps", steps)
    for trials, points in ((10**6, 1000), (10**7, 1000), (10**6, 10_000)):
        audit = wkr.write_regression(folder, 1, points)[0]
        show(f"audit, {trials} trials, {points} candidates", "audit", audit, "--trials", trials)
    for observations, points in ((2000, 10**4), (2000, 10**5), (2000, 10**6), (10_000, 10**4)):
        study, data, *_ = wkr.write_regression(folder, observations, points)
        show(f"predict, {observations} observations, {points} points", "predict", study, data)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
