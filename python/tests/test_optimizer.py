import pickle
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import wiener_kernel as wk
from conftest import plain


def test_it_chooses_as_suggest_does(study, data):
    optimizer = wk.Optimizer(study)
    assert optimizer.ask()["action"] == {"x": 0} and not optimizer.ask()["certified"]
    for told in [({"x": -0.25}, {"y": 0.5}), (0, 0.75), ([0.25], [1]), (np.array([[0.5]]), np.array([[1]]))]:
        optimizer.tell(*told)
    assert plain(optimizer.data) == data
    assert plain(optimizer.ask()) == plain(wk.suggest(study, data)) == plain(wk.Optimizer(study, data).ask())
    assert optimizer.ask()["certified"]


def test_names_count_more_than_order(study):
    study["output"].append(study["output"][0] | {"name": "z", "goal": None})
    optimizer = wk.Optimizer(study)
    for readings in (namedtuple("Readings", "z y")(2, 1), pd.Series({"z": 2, "y": 1}), {"z": np.array([2]), "y": 1}):
        optimizer.tell(0, readings)
    optimizer.tell(0, None)
    optimizer.tell(0, {"y": np.ma.array([9.0], mask=[1]), "z": 2})
    np.testing.assert_equal(optimizer.data, {"x": [0] * 5, "y": [1, 1, 1, np.nan, np.nan], "z": [2, 2, 2, np.nan, 2]})


def test_no_reading_is_lost_among_threads(study):
    optimizer = wk.Optimizer(study)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda reading: optimizer.tell(0, reading), range(4000)))
    assert sorted(optimizer.data["y"]) == list(range(4000))


def test_what_is_refused_is_not_added(study, data):
    optimizer = wk.Optimizer(study, data)
    for told in [(np.nan, 1), (0, np.inf), ([0, 1], 1), ({"z": 0}, 1), (0, "high"), (0, [])]:
        with pytest.raises(ValueError, match="`"):
            optimizer.tell(*told)
    optimizer.data["y"][:] = 0
    assert plain(optimizer.data) == data


def test_a_failed_reading_is_kept_and_spoken_of_once(study, data):
    optimizer = wk.Optimizer(study, data)
    optimizer.tell(0.5, None)
    with pytest.warns(wk.StudyWarning, match="row 4"):
        optimizer.ask()
    assert optimizer.ask()["action"] == wk.suggest(study, data)["action"]
    assert np.isnan(optimizer.data["y"][4])


def test_a_refuted_model_stops_the_loop(study, data):
    optimizer = wk.Optimizer(study, data)
    optimizer.tell(0.5, -3)
    for _ in range(2):
        with pytest.raises(wk.ModelRefutedError, match="REFUTED for `y`") as caught:
            optimizer.ask()
    suggestion = pickle.loads(pickle.dumps(caught.value)).suggestion
    assert suggestion["action"] == {"x": 0} and not suggestion["certified"]
    with pytest.raises(wk.ModelRefutedError, match="REFUTED for `y`"):
        wk.suggest(study, optimizer.data)


def test_so_does_an_unsafe_safe_action(study):
    with pytest.raises(wk.ModelRefutedError, match="NOT SAFE") as caught:
        wk.Optimizer(study, {"x": [0, 0, 0], "y": [-0.5, -0.52, -0.49]}).ask()
    assert caught.value.suggestion["action"] is None
