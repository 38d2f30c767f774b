"""Python stops where the command does, and an optimizer chooses as `suggest` does."""

import math
import pickle

import numpy as np
import pytest

import wiener_kernel as wk
from conftest import ROOT, plain, wkr

CASES = ROOT / "tests/cli/laboratory"
CLAIM = {"coverage": "all-times", "sampling": "adaptive", "noise": "sub-gaussian"}
DATA = {"x": [5.0, 4.0], "y": [-2.6, -1.9]}


def outcome(call):
    try:
        result, is_stopped = call(), False
    except wk.ModelRefutedError as error:
        result, is_stopped = error.result, True
    return is_stopped, result["action"], result["safe_size"], result["guaranteed"]


def test_a_shift_raises_in_suggest_and_in_ask():
    study, data = CASES / "shift.toml", CASES / "shift.csv"
    for call in (lambda: wk.suggest(study, data), wk.Optimizer(study, data).ask):
        with pytest.raises(wk.ModelRefutedError, match="the order of the rows") as caught:
            call()
        assert plain(caught.value.result) == wkr("suggest", study, data)


def test_predict_raises_with_its_result():
    with pytest.raises(wk.ModelRefutedError, match="REFUTED") as caught:
        wk.predict(CASES / "cubic.toml", {"x": [0, 0], "y": [0, 40]})
    assert len(pickle.loads(pickle.dumps(caught.value)).result["outputs"]["y"]["lower"]) == 1001


@pytest.mark.parametrize("half_width", [lambda s: 0.01 * s.sd_gp, lambda s: math.sqrt(s.B - 2) * s.sd_gp])
def test_a_callable_that_fails_its_check_certifies_nothing(half_width):
    bound = {"half_width": half_width, **CLAIM}
    with pytest.raises(ValueError, match="certifies nothing"):
        wk.Optimizer(CASES / "cubic.toml", DATA, bound=bound).ask()
    with pytest.warns(wk.GuaranteeWarning):
        assert wk.predict(CASES / "cubic.toml", DATA, bound=bound)["guarantee"] is None


def test_a_callable_that_is_backed_is_guaranteed():
    bound = {"half_width": lambda s: (s.B + s.R * np.sqrt((s.log_det + 2 * s.L) / s.lambda_)) * s.sd_gp, **CLAIM}
    assert wk.suggest(CASES / "cubic.toml", DATA, bound=bound)["guaranteed"]


@pytest.mark.filterwarnings("ignore::wiener_kernel.StudyWarning")
def test_data_and_a_pickle_tell_a_due_result_from_a_failed_one():
    study, data = CASES / "short.toml", CASES / "pending.csv"
    optimizer = wk.Optimizer(study, data)
    assert optimizer.ask()["action"] == wkr("suggest", study, data)["action"]
    optimizer.tell(2, [4.4, None])
    optimizer.tell(3, ["", "TBD"])
    for own in (optimizer, pickle.loads(pickle.dumps(optimizer))):
        assert str(own.data["yield"].tolist()) == "[1.2, 'pending', 'pending', nan, 'pending']"


@pytest.mark.filterwarnings("ignore::wiener_kernel.StudyWarning")
def test_ask_and_suggest_agree_on_the_action_and_on_stopping(tmp_path):
    study, file, outcomes = CASES / "short.toml", tmp_path / "data.csv", []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        shift, told, lines = rng.choice([0, 0, 0.7]), wk.Optimizer(study), ["x,heat,yield"]
        for row in range(rng.integers(1, 30)):
            x = rng.integers(0, 3)
            values = np.array([3.1 + 0.5 * x + shift * (row > 12), 1.2 + x]) + 0.2 * rng.standard_normal(2)
            words = rng.choice(["failed", "pending", "", ">20"], 2, p=[0.4, 0.4, 0.15, 0.05])
            cells = [str(word) if rng.random() < 0.3 else float(value) for word, value in zip(words, values)]
            told.tell(x, [None if cell == "failed" else cell for cell in cells])
            lines.append(",".join(map(str, [x, *cells])))
        file.write_text("\n".join(lines))
        expected = outcome(lambda: wk.suggest(study, file))
        for optimizer in (told, wk.Optimizer(study, file), pickle.loads(pickle.dumps(told))):
            assert outcome(optimizer.ask) == expected, seed
        outcomes.append(expected)
    assert {own[0] for own in outcomes} == {True, False} and len({str(own[1]) for own in outcomes}) >= 3
