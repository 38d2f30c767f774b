import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def plain(value):
    return json.loads(json.dumps(value, default=np.ndarray.tolist))


def keys(name):
    return tomllib.loads((EXAMPLES / name).read_text("utf-8"))


def wkr(*arguments):
    """The JSON of the binary that `cargo test` builds, or of the one that WKR names."""
    binary = os.environ.get("WKR", ROOT / "target/debug/wkr")
    run = subprocess.run([binary, "--format", "json", *map(str, arguments)], capture_output=True, check=False)
    assert run.returncode in (0, 1), run.stderr
    return json.loads(run.stdout)


def python(script, **options):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, **options)


@pytest.fixture
def study():
    kernel = {"type": "squared-exponential", "sd": 1, "lengthscale": 0.5}
    return {
        "delta": 0.01,
        "safe_action": {"x": 0},
        "input": [{"name": "x", "min": -1, "max": 1, "points": 41}],
        "output": [
            {"name": "y", "kernel": kernel, "noise_sd": 0.05, "norm_bound": 2, "goal": "maximize", "at_least": 0.3}
        ],
    }


@pytest.fixture
def data():
    return {"x": [-0.25, 0.0, 0.25, 0.5], "y": [0.5, 0.75, 1.0, 1.0]}
