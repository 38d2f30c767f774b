import math
import traceback

import numpy as np
import pytest

import wiener_kernel as wk
from conftest import EXAMPLES, keys
from zoo import ENTRIES, as_callable

CLAIM = {"coverage": "one-point", "sampling": "fixed", "noise": "gaussian"}


@pytest.mark.filterwarnings("ignore::wiener_kernel.GuaranteeWarning")
@pytest.mark.parametrize(("entry", "standing"), ENTRIES, ids=[entry["name"] for entry, _ in ENTRIES])
def test_the_zoo_gets_its_standings(entry, standing):
    """A valid entry is refuted with probability 1e-6 at most."""
    assert wk.check(as_callable(entry))["standing"] == standing


@pytest.mark.filterwarnings("ignore::wiener_kernel.GuaranteeWarning")
def test_a_callable_is_refuted_for_its_own_rounding():
    """In floats, 1 - (1 - delta)**(1/N) can come out a tenth too large."""
    sidak = next(entry for entry, _ in ENTRIES if entry["name"] == "sidak")
    found = wk.check(as_callable(sidak, is_careful=False))["counterexample"]
    count = found["parameters"]["points"]
    assert -np.expm1(count * np.log((1 - found["delta"]) ** (1 / count))) > 1.01 * found["delta"]


@pytest.mark.filterwarnings("ignore::wiener_kernel.GuaranteeWarning")
def test_a_callable_is_not_backed_where_it_overflows():
    """With a tiny delta, b**2/delta is infinite where the theorem's width is not."""
    entry = next(entry for entry, _ in ENTRIES if entry["name"] == "second-moment")
    result = wk.check(as_callable(entry, is_careful=False))
    assert result["standing"] == "open" and "an overflow hides its value" in result["not_compared_because"]


def test_a_math_error_is_an_undefined_width():
    def as_printed(s):
        return s.b + math.sqrt(2 * math.log(2 * s.D / s.delta)) * s.sd_wk

    with pytest.warns(wk.GuaranteeWarning, match="from D = 1"):
        assert wk.check(as_printed, **CLAIM)["standing"] == "backed"
    # Only the comparison goes far enough for this to overflow.
    assert wk.check(lambda s: as_printed(s) + 0 * math.exp(s.N / 1e15) if s.D else s.b, **CLAIM)["passed"]
    with pytest.raises(ValueError, match="math domain error"):
        wk.check(lambda s: s.b + math.sqrt(s.B + 1 - s.D * s.R / 1e8) * s.sd_wk, **CLAIM)


def test_prove_passes_a_typed_formula_and_no_callable():
    typed = wk.check("b + sd_wk/delta", prove=True, **CLAIM)
    assert (typed["proved"], typed["passed"]) == (True, True) and typed["proof"][0].startswith("PROVED from")
    result = wk.check(lambda s: s.b + s.sd_wk / s.delta, prove=True, **CLAIM)
    assert [result[key] for key in ("standing", "proved", "proof", "passed")] == ["backed", False, None, False]


def test_strict_fails_an_open_claim():
    results = [wk.check("wiener-optimal", strict=strict) for strict in (False, True)]
    assert [(result["standing"], result["passed"]) for result in results] == [("open", True), ("open", False)]


@pytest.mark.parametrize(
    "symbol",
    [
        "B",
        "R",
        "lambda",
        "delta",
        "L",
        "D",
        "N",
        "log_det",
        "gamma",
        "k_xx",
        "k_max",
        "sd_gp",
        "sd_wk",
        "q_norm",
        "b",
        "pi",
    ],
)
def test_each_symbol_is_that_of_formulas(study, data, symbol):
    bounds = (symbol, lambda s: getattr(s, symbol))
    formula, own = (wk.predict(study, data, bound=bound)["outputs"]["y"] for bound in bounds)
    np.testing.assert_allclose(own["upper"] - own["mean"], formula["upper"] - formula["mean"], rtol=1e-8)


def test_a_callable_enters_audits_and_the_experiment():
    def own(s):
        return s.b + np.sqrt(2 * np.log(2 / s.delta)) * s.sd_wk

    bounds = ["wiener", own, "b + sqrt(2*ln(2/delta))*sd_wk", {"half_width": lambda s: own(s), **CLAIM}]
    audit = keys("audit.toml")
    audit["audit"]["bounds"] = bounds
    results = wk.audit(audit, trials=2000)["results"]
    assert [result["bound"] for result in results] == ["wiener", "own", "formula-3", "callable-4"]
    assert results[0]["misses"] > 100 and len({result["misses"] for result in results}) == 1
    regrets = [result["regret_mean"] for result in wk.reproduce(bounds=bounds, runs=3, steps=20)["bounds"]]
    assert regrets == pytest.approx([regrets[0]] * 4)


def test_a_built_in_name_lends_a_callable_no_guarantee(study, data):
    claim = {"coverage": "all-times", "sampling": "adaptive", "noise": "gaussian"}
    with pytest.raises(ValueError, match="the claim of `mixture` is false"):
        wk.suggest(study | {"bound": {"name": "mixture", "half_width": lambda s: s.sd_gp, **claim}}, data)
    with pytest.warns(wk.GuaranteeWarning, match="promises nothing"):
        assert not wk.suggest(study, data, bound=lambda s: s.sd_gp)["guaranteed"]


class MistakeError(Exception):
    pass


def faulty(s):
    raise MistakeError("mine")


def test_an_exception_comes_back_with_its_traceback(study, data):
    calls = [
        lambda: wk.check(faulty, **CLAIM),
        # The search would pass over a fault of a formula there.
        lambda: wk.check(lambda s: faulty(s) if s.delta > 0.9 else s.b, **CLAIM),
        lambda: wk.audit(EXAMPLES / "audit.toml", bounds=faulty),
        lambda: wk.reproduce(bounds=faulty),
        lambda: wk.predict(study, data, bound=faulty),
        wk.Optimizer(study, data, bound=faulty).ask,
    ]
    for call in calls:
        with pytest.raises(MistakeError, match="mine") as caught:
            call()
        assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "faulty"


@pytest.mark.parametrize(
    ("bound", "message"),
    [
        (lambda s: -s.sd_gp, "negative half-width"),
        (lambda s: np.sqrt(-s.sd_gp), "undefined half-width"),
        (lambda s: np.ma.sqrt(-s.sd_gp), "undefined half-width"),
        (lambda s: s.sd_gp[:1], "of length 1, but must be of length 41"),
        (lambda s: s.sd_gp + 1j, "must be a number"),
        (lambda s: np.outer(s.b, s.b), r"shape \(41, 41\)"),
        (lambda s: None, "None"),
    ],
)
def test_what_is_no_half_width_is_refused(study, data, bound, message):
    with pytest.raises(ValueError, match=message):
        wk.predict(study, data, bound=bound)


@pytest.mark.parametrize("reduce", [np.min, np.mean, lambda sd: np.full_like(sd, sd.min()), np.sort])
def test_a_width_that_is_narrower_among_other_points_passes_nowhere(study, data, reduce):
    def bound(s):
        return np.sqrt(s.B**2 + s.R**2 / s.lambda_ * (s.log_det + 2 * s.L)) * reduce(s.sd_gp)

    with pytest.raises(ValueError, match="each point by itself"):
        wk.predict(study, data, bound=bound)
    with pytest.raises(ValueError, match="each point by itself"):
        wk.check({"half_width": bound, "ridge": "2*R", **CLAIM})


def test_changing_an_array_changes_no_other(study, data):
    def doubled(s):
        width = s.sd_gp
        width *= 0
        return 2 * s.sd_gp

    own, expected = (wk.predict(study, data, bound=bound)["outputs"]["y"]["upper"] for bound in (doubled, "two-sigma"))
    np.testing.assert_allclose(own, expected)
