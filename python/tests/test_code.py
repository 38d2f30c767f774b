"""Running code. Each check refutes right code with probability 1e-6 at most."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from statistics import NormalDist

import numpy as np
import pytest

import wiener_kernel as wk
from conftest import EXAMPLES, ROOT, keys, python, wkr

POINT = {"coverage": "one-point", "sampling": "fixed", "noise": "gaussian"}
ANYTIME = {"coverage": "all-times", "sampling": "adaptive", "noise": "sub-gaussian"}
BOUNDED = {"coverage": "all-points", "sampling": "fixed", "noise": "bounded"}
SEEDS = range(1, 1 + int(os.environ.get("WKR_DEPTH", "1")))


def fit(x, at, model, ridge):
    """The weights and σ_GP², by an explicit inverse, which rounds worst."""
    k = model.kernel(x, at)
    q = np.linalg.inv(model.kernel(x, x) + ridge * np.eye(len(x))) @ k
    return q, np.maximum(np.diag(model.kernel(at, at)) - (k * q).sum(0), 0)


def quantile(factor=1.0, ridge=None, delta_share=1.0):
    def intervals(x, y, at, model):
        own = ridge or model.lambda_
        q, variance = fit(x, at, model, own)
        squares = (q * q).sum(0)
        z = -NormalDist().inv_cdf(delta_share * model.delta / 2)
        width = model.B * np.sqrt(np.maximum(variance - own * squares, 0)) + factor * z * model.R * np.sqrt(squares)
        return y @ q - width, y @ q + width

    return intervals


def intersection(x, y, at, model):
    ends = [quantile(ridge=scale * model.lambda_, delta_share=0.5)(x, y, at, model) for scale in (1, 10)]
    return np.maximum(ends[0][0], ends[1][0]), np.minimum(ends[0][1], ends[1][1])


def sure(size):
    def intervals(x, y, at, model):
        q, variance = fit(x, at, model, model.lambda_)
        width = model.B * np.sqrt(variance) + model.R * size(q)
        return y @ q - width, y @ q + width

    return intervals


def coin(factor):
    """No regression at all: everything or nothing."""
    generator = np.random.default_rng(0)

    def intervals(x, y, at, model):
        end = np.full(len(at), -1.0 if generator.random() < factor * model.delta else np.inf)
        return -end, end

    return intervals


RIGHT = {
    "quantile": (quantile(), POINT),
    "intersection": (intersection, POINT),
    "sure": (sure(lambda q: np.abs(q).sum(0)), BOUNDED),
    "coin": (coin(1), POINT),
}
WRONG = {
    "shaved": (quantile(0.95), POINT),
    "one-tail": (quantile(delta_share=1.9), POINT),
    "signed-weights": (sure(lambda q: np.abs(q.sum(0))), BOUNDED),
    "inputs-sorted": (lambda x, y, at, model: quantile()(np.sort(x, 0), y, at, model), POINT),
    "readings-clipped": (lambda x, y, at, model: quantile()(x, np.clip(y, -10, 10), at, model), POINT),
    "too-strong": (quantile(), POINT | {"sampling": "adaptive"}),
    "coin": (coin(30), POINT),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", RIGHT)
def test_right_code_stays_open(name, seed):
    code, claim = RIGHT[name]
    result = wk.check(wk.Implementation(code), seed=seed, **claim)
    assert result["standing"] == "open" and result["calls"] > 5000, result["counterexample"]["text"]


@pytest.mark.parametrize("name", WRONG)
def test_wrong_code_is_refuted_by_a_call_that_replays(name):
    code, claim = WRONG[name]
    found = wk.check(wk.Implementation(code), **claim)["counterexample"]
    call, point = found["call"], found["point"]
    lower, upper = code(call["x"], call["y"], call["at"], call["model"])
    assert name == "coin" or not lower[point] <= call["truth"][point] <= upper[point]
    assert len(call["y"]) <= 10 or claim["sampling"] == "adaptive"


@pytest.mark.parametrize("name", WRONG)
def test_a_budget_of_2000_calls_is_enough_for_it(name):
    code, claim = WRONG[name]
    result = wk.check(wk.Implementation(code, **claim), calls=2000)
    assert result["standing"] == "refuted" and result["calls"] <= 2000


def short_kernel(x, y, at, model):
    """The mixture bound with exp(-r²) in place of exp(-r²/2)."""
    matrix = model.kernel(x, x) ** 2 / model.sd**2 + model.lambda_ * np.eye(len(x))
    k = model.kernel(x, at) ** 2 / model.sd**2
    q = np.linalg.solve(matrix, k)
    log_det = np.linalg.slogdet(matrix / model.lambda_)[1]
    beta = np.sqrt(model.B**2 + model.R**2 / model.lambda_ * (log_det - 2 * np.log(model.delta)))
    width = beta * np.sqrt((model.sd**2 - (q * k).sum(0)).clip(0))
    return y @ q - width, y @ q + width


def test_a_kernel_that_is_too_short_is_refuted_in_many_dimensions():
    found = wk.check(wk.Implementation(short_kernel, kernels=["squared-exponential"]), **ANYTIME)["counterexample"]
    call, point = found["call"], found["point"]
    lower, upper = short_kernel(call["x"], call["y"], call["at"], call["model"])
    assert not lower[point] <= call["truth"][point] <= upper[point]


def test_an_open_result_says_whether_the_centre_is_the_mean():
    request = {"kernels": ["squared-exponential"], "assume": ["dimension = 1"], "calls": 1000}
    short = wk.check(wk.Implementation(short_kernel), **request, **ANYTIME)
    assert short["standing"] == "open" and short["centre_differs"]
    assert short["other_centre"]["centre"] != pytest.approx(short["other_centre"]["mean"], rel=0.01)
    right = wk.check(wk.Implementation(quantile()), **request, **POINT)
    assert right["standing"] == "open" and not right["centre_differs"] and right["other_centre"] is None


def test_an_exception_in_some_calls_is_kept_while_the_check_goes_on():
    def fussy(x, y, at, model):
        assert np.abs(y).max() < 20 * model.sd
        return quantile()(x, y, at, model)

    with pytest.warns(wk.GuaranteeWarning, match="AssertionError"):
        result = wk.check(wk.Implementation(fussy), calls=500, **POINT)
    assert result["standing"] == "open" and result["failed_call"]["x"].shape[0] == 1


def wiener(x, y, at, model):
    q, variance = fit(x, at, model, model.lambda_)
    squares = (q * q).sum(0)
    bias = model.B * np.sqrt(np.maximum(variance - model.lambda_ * squares, 0))
    width = bias + model.R * np.sqrt(2 * np.log(2 / model.delta) * squares)
    return y @ q - width, y @ q + width


def test_a_numpy_copy_of_wiener_has_its_misses_width_and_regret():
    study = keys("sweep.toml")
    study["input"][0]["points"], study["audit"]["truth"]["count"] = 60, 2
    designs = [{"type": "even", "size": 8}, study["audit"]["design"], {"type": "safe-ucb", "steps": 5}]
    bounds = [wk.Implementation(wiener, name="mine", **POINT), "wiener"]
    results = wk.audit(study, bounds=bounds, sweep={"delta": np.array([0.5]), "design": designs}, trials=30)["results"]
    assert [list(own["sweep"]) for own in results] == [["delta", "truth.noise_sd", "design"]] * 12
    assert sum(own["misses"] for own in results) > 50
    for mine, theirs in zip(results[::2], results[1::2]):
        assert mine["bound"] == "mine" and np.array_equal(mine["miss_rate_by_truth"], theirs["miss_rate_by_truth"])
        assert all(mine[key] == pytest.approx(theirs[key]) for key in ["mean_width", "regret_mean"])

    mine, theirs = wk.reproduce(bounds=bounds, runs=2, steps=30)["bounds"]
    assert np.array_equal(mine["regret_by_run"], theirs["regret_by_run"]) and not mine["promised"]


def test_an_exception_in_an_audit_is_the_cause_of_its_error():
    with pytest.raises(ValueError, match="The call was") as raised:
        wk.audit(EXAMPLES / "audit.toml", bounds=wk.Implementation(lambda *_: 1 // 0))
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


def test_served_code_answers_as_it_does_when_called_and_outlives_an_exception():
    script = f"""import sys; sys.path.insert(0, {str(EXAMPLES / "code")!r})
import l1_bound, wiener_kernel as wk
def intervals(x, y, at, model):
    print("chatter")
    assert len(y) != 3
    return l1_bound.intervals(x, y, at, model)
mine = wk.Implementation(intervals)
"""
    names, request = {}, BOUNDED | {"kernels": "squared-exponential", "calls": 300, "coverage": "one-point"}
    exec(script, names)  # noqa: S102
    with pytest.warns(wk.GuaranteeWarning, match="the code failed"):
        served = wk.check(program=[sys.executable, "-c", script + "mine.serve()"], **request)
    with pytest.warns(wk.GuaranteeWarning, match="the code failed"):
        called = wk.check(names["mine"], **request)
    assert all(served[key] == called[key] for key in ["standing", "settings", "failed_calls", "closest_call"])


@pytest.mark.skipif(os.name != "posix", reason="it needs a Unix shell")
def test_sigterm_ends_a_hung_program_too():
    program = ["sh", "-c", "echo $$ >&2; exec sleep 600"]
    script = f"import wiener_kernel as wk; wk.check(program={program}, time_limit=600, **{POINT})"
    with python(script, stderr=subprocess.PIPE) as process:
        pid = process.stderr.readline().strip()
        process.terminate()
        assert process.wait(60) == -signal.SIGTERM
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True, check=False).stdout
    assert pid.isdigit() and state.strip()[:1] in ("", "Z")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (lambda x, y, at, model: 1 // 0, "ZeroDivisionError"),
        (lambda x, y, at, model: None, "must return `lower, upper`"),
        (lambda x, y, at, model: (np.zeros(len(at) + 1),) * 2, "must return `lower, upper`"),
        (lambda x, y, at, model: (np.full(len(at), np.nan),) * 2, "NaN"),
        (lambda x, y, at, model: (np.full(len(at), 1j),) * 2, "complex"),
    ],
)
def test_no_answer_is_an_error_with_its_call(code, words):
    with pytest.raises(ValueError, match=f'(?s){words}.*The call was.*"lengthscale"') as raised:
        wk.check(wk.Implementation(code), **POINT)
    assert isinstance(raised.value.__cause__, ZeroDivisionError) == (words == "ZeroDivisionError")


def test_side_conditions_are_keywords_and_keys():
    keys = {"half_width": lambda s: s.b + np.sqrt(2 * s.L) * s.q_norm, "assume": ["R <= 1"], "sides": "one"}
    claim = POINT | {"noise": "sub-gaussian"}
    assert wk.check(keys, **claim)["standing"] == "backed"
    assert wk.check(keys, sides="two", **claim)["standing"] == "refuted"
    assert wk.check("b + √(2·L)·‖q‖", assume="R <= 1.1", sides="one", **claim)["standing"] == "refuted"


@pytest.mark.skipif(not shutil.which("octave"), reason="it needs Octave, which .ci/run installs")
def test_the_octave_program_survives_as_the_manual_runs_it_and_falls_with_a_slip(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/auditing/code.md").read_text("utf-8")
    line = next(line for line in page.splitlines() if line.startswith("wkr check"))
    words = shlex.split(line)
    assert wkr(*words[1:])["standing"] == "open"
    slip = tmp_path / "slip.m"
    slip.write_bytes((EXAMPLES / "code/intervals.m").read_bytes().replace(b"sd_gp = sqrt(", b"sd_gp = ("))
    program = [*words[words.index("--program") + 1 : -1], slip]
    assert wk.check(program=program, kernels="squared-exponential", **ANYTIME)["standing"] == "refuted"
