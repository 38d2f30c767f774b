"""What Python's users expect of an object and of a table."""

import copy
import json
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import wiener_kernel as wk
from conftest import EXAMPLES, plain, python

LOOP = """
import numpy as np
def go_on(optimizer, steps):
    actions = []
    for step in steps:
        x = optimizer.ask()["action"]["x"]
        noise = 0.05 * np.random.default_rng(step).standard_normal()
        optimizer.tell(x, None if step in (5, 6) else np.exp(-2 * (x - 0.4) ** 2) + noise)
        actions.append(x)
    return actions
"""
exec(LOOP)  # noqa: S102


@pytest.mark.filterwarnings("ignore::wiener_kernel.StudyWarning")
@pytest.mark.parametrize("strategy", ["safe-ucb", "safeopt"])
def test_a_pickled_campaign_goes_on_in_a_new_process_as_an_unbroken_one(study, strategy, tmp_path):
    study["strategy"], study["input"][0]["points"] = strategy, 201
    unbroken, broken = (wk.Optimizer(study) for _ in range(2))
    expected = go_on(unbroken, range(20))  # noqa: F821
    go_on(broken, range(8))  # noqa: F821
    (tmp_path / "saved").write_bytes(pickle.dumps(broken))
    script = f"{LOOP}\nimport pickle\nprint(go_on(pickle.load(open('saved', 'rb')), range(8, 20)))"
    assert json.loads(python(script, cwd=tmp_path).communicate()[0]) == expected[8:] and len(set(expected)) > 3


def saved_campaign(folder):
    (folder / "points.csv").write_text("x\n0\n0.1\n0.2\n")
    (folder / "own.toml").write_bytes((EXAMPLES / "bounds/unit-noise.toml").read_bytes())
    (folder / "study.toml").write_text(
        'delta = 0.05\nbound = "own.toml"\ncandidates = "points.csv"\nwhere = { kind = "a" }\ninput = [{ name = "x" }]\n'
        '[[output]]\nname = "y"\ngoal = "maximize"\nat_least = -9\nnoise_sd = 0.5\nnorm_bound = 1\n'
        'kernel = { type = "matern-3/2", sd = 1, lengthscale = 0.1 }\n'
    )
    data = {"x": [0, 0.1, 0.2, 0.1, 0.1], "y": [0.4, None, 9, None, 0.7], "kind": ["a", "a", "b", "a", "b"]}
    return wk.Optimizer(folder / "study.toml", data)


@pytest.mark.filterwarnings("ignore::wiener_kernel.StudyWarning")
def test_a_pickle_needs_no_file_and_a_released_one_still_opens(tmp_path):
    optimizer = saved_campaign(tmp_path)
    pickles = [pickle.dumps(optimizer), (Path(__file__).parent / "optimizer-1.pickle").read_bytes()]
    for file in tmp_path.iterdir():
        file.unlink()
    for loaded in map(pickle.loads, pickles):
        assert plain(loaded.ask()) == plain(optimizer.ask()) and loaded.ask()["safe_size"] == 2
    assert b"numpy" not in pickles[0] and b"_optimizer" not in pickles[0]


@pytest.mark.filterwarnings("ignore::wiener_kernel.GuaranteeWarning")
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_has_readings_of_its_own(study, data, duplicate):
    original = wk.Optimizer(study, data, bound=lambda s: 3 * s.sd_gp)
    other = duplicate(original)
    assert plain(other.ask()) == plain(original.ask())
    other.tell(0.1, 0.8)
    assert repr(original) == "Optimizer(inputs=['x'], outputs=['y'], bound='callable', readings=4)"
    assert repr(other).endswith("readings=5)")


def test_a_failed_run_needs_a_proper_action(study):
    optimizer = wk.Optimizer(study | {"where": {"kind": "a"}})
    for action, readings in [([np.inf], None), (np.nan, np.nan), (1e200, None), ({"x": 0, "kind": "b"}, 1)]:
        with pytest.raises(ValueError, match="`"):
            optimizer.tell(action, readings)
    optimizer.tell({"x": 0, "kind": "a"}, 1)
    assert plain(optimizer.data) == {"x": [0], "y": [1], "kind": ["a"]}


@pytest.mark.parametrize(
    "column",
    [
        lambda cells: pa.array(cells).dictionary_encode(),
        lambda cells: pa.chunked_array([pa.array(cells).dictionary_encode()]),
        lambda cells: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(cells).dictionary_encode())),
        lambda cells: pd.Series(cells, dtype="category"),
    ],
)
def test_a_null_is_a_failed_reading(study, column):
    data = wk.Optimizer(study, {"x": [0, 0.1, 0.2], "y": column([0.7, None, 0.9])}).data
    np.testing.assert_equal(data["y"], [0.7, np.nan, 0.9])


@pytest.mark.parametrize(
    "grid", [np.arange(0, 0.31, 0.1), np.float32([0, 0.1, 0.3]), np.arange(0.3, -0.01, -0.1) - 1e-17]
)
def test_candidates_may_pass_their_range_by_rounding_alone(study, data, grid):
    study["input"] = [{"name": "x", "min": 0, "max": 0.3}]
    assert wk.suggest(study | {"candidates": grid}, data)["candidates"] == len(grid)
    with pytest.raises(ValueError, match="outside"):
        wk.suggest(study | {"candidates": grid * 1.0001}, data)


def test_an_audit_takes_candidates_as_predict_does(study):
    study |= {
        "audit": {
            "scope": "pointwise",
            "trials": 100,
            "truth": {"type": "zero"},
            "design": {"type": "random", "size": 3},
        }
    }
    grid = np.linspace(-1, 1, 41)
    listed = [
        wk.audit(study | {"candidates": own})["results"] for own in (grid, {"x": grid}, pd.DataFrame({"x": grid}))
    ]
    assert plain(listed[0]) == plain(listed[1]) == plain(listed[2])
    assert wk.audit(study | {"candidates": grid[:3]})["results"][0]["mean_width"] != listed[0][0]["mean_width"]


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (lambda study: study["output"][0].update(noise_sd="low"), r"output\[0\].noise_sd"),
        (lambda study: study["output"][0]["kernel"].update(sd=[1]), r"output\[0\].kernel.sd"),
        (lambda study: study["input"][0].update(points=2.5), r"input\[0\].points"),
        (lambda study: study["output"][0].pop("norm_bound"), "norm_bound"),
        (lambda study: study.update(strategy="ucb"), "strategy"),
        (lambda study: study.update(bound={"half_width": "b", "noise": "loud"}), "noise"),
    ],
)
def test_a_wrong_value_in_a_dict_is_named_by_its_key(study, data, change, key):
    change(study)
    with pytest.raises(ValueError, match=f"`{key}`") as raised:
        wk.predict(study, data)
    assert "TOML" not in str(raised.value) and "line" not in str(raised.value)


@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
@pytest.mark.parametrize(
    ("points", "call"),
    [
        (4_000_000, "wk.predict(study, data)"),
        (4_000_000, "wk.suggest(study, data)"),
        (2_000_000, "wk.predict(study, data)"),
        (3, "wk.predict(study, data, at=np.zeros(10**8))"),
        (3, "wk.predict(study, data, at=range(10**8))"),
        (3, "wk.predict(study, {'x': np.zeros(10**8, 'f4'), 'y': np.zeros(10**8, 'f4')})"),
    ],
)
def test_too_little_memory_is_an_exception(study, data, points, call):
    study["input"][0]["points"] = points
    script = f"""
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "2"
import numpy as np, wiener_kernel as wk
study, data = {study}, {data}
resource.setrlimit(resource.RLIMIT_AS, (1500 * 2**20,) * 2)
try:
    {call}
except (MemoryError, ValueError):
    pass
print("alive")
"""
    assert python(script).communicate()[0] == "alive\n"


def test_init_gives_the_study_of_the_command_from_any_table(tmp_path):
    rng = np.random.default_rng(1)
    a, b = rng.integers(5, 45, (2, 24))
    frame = pd.DataFrame({"a": a, "b": b, "c": 100 - a - b, "kind": ["oil", "water", "water"] * 8})
    frame["y"] = (a + 30 * (frame["kind"] == "oil") + rng.standard_normal(24)).round(2)
    frame.to_csv(tmp_path / "data.csv", index=False)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        studies = [wk.init(own, output="y") for own in (frame, frame.to_dict("records"), tmp_path / "data.csv")]
        predicted = wk.predict(studies[0], frame)
    assert studies[0] == studies[1] == studies[2] and json.dumps(studies[0]) and "`kind`" in str(heard[0].message)
    assert studies[0]["where"] == {"kind": "water"} and studies[0]["estimated"] is True
    assert predicted["rows_left_out"] == 8 and len(predicted["points"]["a"]) == 16
