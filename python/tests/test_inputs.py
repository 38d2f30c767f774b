import copy
import pickle
import re
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import wiener_kernel as wk
from conftest import ROOT, plain

CASES = ROOT / "tests/cli/cases"

LAYOUTS = [
    tuple,
    pd.Series,
    lambda values: np.array(values, np.float16),
    lambda values: np.array(values, ">f8"),
    lambda values: np.array(values, np.longdouble),
    lambda values: np.array(values, object),
    lambda values: np.array(values)[:, None],
    lambda values: np.repeat(values, 2)[::2],
    lambda values: np.array(values[::-1])[::-1],
    lambda values: np.frombuffer(b"\0" + np.array(values).tobytes(), offset=1),
    lambda values: pd.array(values, "Float64"),
    lambda values: [Decimal(value) for value in values],
    lambda values: [Fraction(value) for value in values],
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_and_number_type(study, data, layout):
    own = wk.predict(study, {name: layout(values) for name, values in data.items()}, layout(data["x"]))
    assert plain(own) == plain(wk.predict(study, data, {"x": data["x"]}))


def test_any_kind_of_table(study, data):
    frame = pd.DataFrame({"note": list("abcd"), " Y": data["y"], "x": data["x"]}, index=[9, 3, 5, 1])
    for table in (frame, frame.to_dict("records"), frame.to_records()):
        assert plain(wk.predict(study, table)) == plain(wk.predict(study, data))
    assert plain(wk.predict(study, {"x": np.arange(2, dtype=np.uint8), "y": [True, False]})) == plain(
        wk.predict(study, {"x": [0.0, 1.0], "y": [1.0, 0.0]})
    )


def test_points_of_several_inputs(study):
    study["input"] = [{"name": "x"}, {"name": "a"}]
    study["safe_action"] = None
    rows = np.asfortranarray([[0.0, 1.0], [2.0, 3.0], [4.0, 5.0]])
    frame = pd.DataFrame({"a": rows[:, 1], "x": rows[:, 0]})
    named_rows = [list(frame.itertuples()), [row for _, row in frame.iterrows()], list(frame.to_records())]
    for given in (rows, rows.tolist(), frame, *named_rows):
        for result in (
            wk.predict(study | {"candidates": given}, None),
            wk.predict(study | {"candidates": [[0, 0]]}, {}, given),
        ):
            assert plain(result["points"]) == {"x": [0, 2, 4], "a": [1, 3, 5]}
    with pytest.raises(ValueError, match=r"`candidates` has the shape \(2, 3\)"):
        wk.predict(study | {"candidates": rows.T}, None)


def test_a_row_of_a_data_frame_is_one_point(study, data):
    assert plain(wk.predict(study, data, pd.DataFrame(data).iloc[0])["points"]) == {"x": [-0.25]}


def test_a_study_may_hold_numpy_values_and_stays_as_it_was(study, data):
    own = copy.deepcopy(study) | {"delta": np.float64(0.01), "bound": "mixture"}
    own["input"][0]["points"], own["output"][0]["kernel"]["lengthscale"] = np.int32(41), np.array([0.5])
    assert plain(wk.predict(own, data)) == plain(wk.predict(study, data))
    assert own["bound"] == "mixture"


@pytest.mark.parametrize(
    "readings",
    [
        [0.5, np.nan, 1, 1],
        [0.5, None, 1, 1],
        pd.array([0.5, pd.NA, 1, 1], "Float64"),
        pd.Series([0.5, pd.NA, 1, 1]),
        np.ma.array([0.5, 99, 1, 1], mask=[0, 1, 0, 0]),
        [0.5, np.ma.masked, 1, 1],
        [[0.5], np.ma.array([99], mask=[1]), [1], [1]],
    ],
)
def test_a_failed_reading_is_skipped_with_a_warning(study, data, readings):
    with pytest.warns(wk.StudyWarning, match="row 1: no value for `y`") as caught:
        own = wk.predict(study, data | {"y": readings})
    assert caught[0].filename == __file__
    rest = {name: np.delete(values, 1) for name, values in data.items()}
    assert plain(own["outputs"]) == plain(wk.predict(study, rest)["outputs"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [0, np.nan, 1, 1]}, "row 1, column `x`"),
        ({"y": [0, 1, np.inf, 1]}, "row 2, column `y`: inf"),
        ({"y": [0, 1, "0.5", 1]}, "`y[2]` is '0.5'"),
        ({"y": [0, 1, 10**400, 1]}, "`y[2]`"),
        ({"y": np.ones(4) * 1j}, "`y[0]` is 1j"),
        ({"y": [np.timedelta64(1, "s"), None, 1, 1]}, "`y[0]`"),
        ({"y": [0, 1, 1]}, "`y` is of length 3"),
        ({"y": np.ones((2, 2))}, "`y` has the shape (2, 2)"),
        ({"y": [[0], [1, 2], [1], [1]]}, "`y` is [[0], [1, 2]"),
        ({"x": np.arange(4).astype("datetime64[ns]")}, "not times"),
        ({"x": pd.Series([0, 1, 2, 3]), "y": pd.Series([0, 1, 2, 3])[::-1]}, "different indexes"),
    ],
)
def test_bad_data_are_named(study, data, change, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        wk.predict(study, data | change)


def test_bad_arguments_are_named(study, data):
    calls = {
        "no columns named `y`": lambda: wk.predict(study, {"x": [1]}),
        "2 columns named `y`": lambda: wk.predict(study, pd.DataFrame([[0, 1, 2]], columns=list("xyy"))),
        "named columns": lambda: wk.predict(study, np.ones((3, 2))),
        "`data` is <pandas": lambda: wk.predict(study, pd.DataFrame(data).groupby("x")),
        "`guaranteed` is 'no'": lambda: wk.reproduce(guaranteed="no"),
        "`study` is 3": lambda: wk.predict(3, data),
        "`delta` is 2": lambda: wk.predict(study | {"delta": 2}, data),
        "`delta` is NaN": lambda: wk.predict(study | {"delta": np.nan}, data),
        "did you mean `delta`": lambda: wk.predict(study | {"detla": 0.1}, data),
        "`bound` is 3": lambda: wk.check(3),
        "did you mean `mixture`": lambda: wk.check("mixtrue"),
        "position 5": lambda: wk.check("b + sd"),
        '`noise` is "normal"': lambda: wk.check("b", noise="normal"),
        "`seed` is -1": lambda: wk.check("wiener", seed=-1),
        "`runs` is 2.5": lambda: wk.reproduce(runs=2.5),
        "`runs` is 0": lambda: wk.reproduce(runs=0),
        "`threads` is 0": lambda: wk.reproduce(threads=0),
        "`bounds` is []": lambda: wk.audit(bounds=[]),
        "no `[audit]` table": lambda: wk.audit(study),
    }
    for message, call in calls.items():
        with pytest.raises(ValueError, match=re.escape(message)):
            call()
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        wk.predict(study, "absent.csv")


def test_messages_name_keywords_and_leave_file_names_alone(study, tmp_path):
    for keyword in ("ridge", "assume"):
        with pytest.raises(ValueError, match=f"^`{keyword}`: "):
            wk.check("wiener", **{keyword: "R +"})
    table = tmp_path / "run--input.csv"
    table.write_text("y\n1\n2\n3\n4\n5\n")
    with pytest.raises(ValueError, match=r"run--input\.csv: .* with `input`$"):
        wk.init(table, "y")


@pytest.mark.parametrize("kind", ["str", object, list])
def test_a_column_of_text_is_read_as_its_file_is(tmp_path, kind):
    study, table = CASES / "off-scale.toml", tmp_path / "data.csv"
    table.write_text((CASES / "off-scale.csv").read_text() + "9.5,failed,Error\n9.5,failed,failed\n3,2.2,<0.1\n")
    frame = pd.read_csv(table)
    frame = frame.to_dict("list") if kind is list else frame.astype({"gain": kind, "loss": kind})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        optimizer = wk.Optimizer(study, frame)
        told = wk.Optimizer(study)
        for row in pd.DataFrame(frame).to_dict("records"):
            told.tell(row, row)
        results = [wk.suggest(study, table), wk.suggest(study, frame), told.ask()]
        results += [own.ask() for own in (optimizer, pickle.loads(pickle.dumps(optimizer)), wk.Optimizer(study, table))]
    for result in results:
        assert (result["action"], result["safe_size"], result["guaranteed"]) == ({"x": 9.0}, 19, False)
        assert result["intervals"] == results[0]["intervals"]
    with pytest.raises(ValueError, match="row 1, column `loss`.*`oops`"):
        wk.suggest(study, {"x": [0, 1], "gain": [0, 1], "loss": ["0.7", "oops"]})
