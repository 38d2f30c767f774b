"""Results pass or fail as they do on the command line, and a sweep keeps its finished cells."""

import json

import numpy as np
import pytest

import wiener_kernel as wk
from conftest import EXAMPLES, keys, plain, wkr

AUDIT = EXAMPLES / "audit.toml"
CLAIM = {"coverage": "all-times", "sampling": "adaptive", "noise": "sub-gaussian"}


def mixture(factor=1.0, **rest):
    def half_width(s):
        return factor * np.sqrt(s.B**2 + s.R**2 / s.lambda_ * (s.log_det + 2 * s.L)) * s.sd_gp

    return {"name": "mine", "half_width": half_width} | CLAIM | rest


def audit(bound, **options):
    return wk.audit(AUDIT, bounds=bound, trials=200, **options)


def reproduce(bound):
    return wk.reproduce(bounds=bound, runs=10, steps=30, allowance=0.09)


def statuses(diff):
    return {change["status"] for change in diff["changes"]}


@pytest.mark.parametrize("run", [audit, reproduce])
def test_a_broken_promise_does_not_pass_and_its_cure_does(run):
    sound, broken = run(mixture()), run(mixture(0.05))
    assert sound["passed"] and not broken["passed"]
    assert wk.diff(broken, sound)["passed"] and not wk.diff(sound, broken)["passed"]


def test_strict_fails_any_verdict_but_holds():
    assert audit("two-sigma")["passed"] and not audit("two-sigma", strict=True)["passed"]
    assert audit("mixture", strict=True)["passed"]


@pytest.mark.parametrize("run", [audit, reproduce])
def test_diff_fails_a_callable_that_is_wider_or_claims_less(run):
    old = run(mixture())
    assert statuses(wk.diff(old, old)) == {"same"}
    for bound, status in [
        (mixture(3), "wider"),
        (mixture(assume="R <= 1"), "lost-claim"),
        (mixture(ridge="R^2"), "lost-claim"),
        (mixture(noise="gaussian"), "lost-claim"),
        (mixture(name="other"), "removed"),
    ]:
        diff = wk.diff(old, run(bound))
        assert not diff["passed"] and status in statuses(diff)


def test_diff_takes_dicts_and_files_as_the_command_does(tmp_path):
    old, new = (wk.audit(EXAMPLES / "regret.toml", trials=trials) for trials in (200, 300))
    paths = [tmp_path / "old.json", tmp_path / "new.json"]
    paths[0].write_text(json.dumps(wkr("audit", EXAMPLES / "regret.toml")))
    paths[1].write_text(json.dumps(new, default=np.ndarray.tolist))
    expected = wkr("diff", *paths)
    for pair in [(old, new), paths, (str(paths[0]), new)]:
        assert plain(wk.diff(*pair)) == expected


def test_what_cannot_be_compared_raises():
    result = audit("mixture")
    for other, words in [
        (reproduce("mixture"), "`new` of the kind `reproduction`"),
        ({"a": 1}, "`new`: this is not a result"),
        (result | {"a": object()}, "`a value in new`"),
        (3, "`new` is 3"),
    ]:
        with pytest.raises(ValueError, match=words):
            wk.diff(result, other)


@pytest.mark.parametrize(("raised", "caught"), [(KeyboardInterrupt, KeyboardInterrupt), (KeyError, ValueError)])
def test_the_exception_of_a_sweep_has_its_finished_cells(raised, caught):
    late_calls = []

    def intervals(x, y, at, model):
        late_calls.extend([0] if model.delta == 0.1 else [])
        if len(late_calls) == 3:
            raise raised
        return -np.ones(len(at)), np.ones(len(at))

    options = {"bounds": wk.Implementation(intervals), "sweep": {"delta": [0.3, 0.2, 0.1]}, "trials": 4}
    with pytest.raises(caught) as failure:
        wk.audit(AUDIT, **options)
    partial = failure.value.partial
    late_calls.append(0)
    whole = wk.audit(AUDIT, **options)
    assert plain(partial["results"]) == plain(whole["results"][:2]) and not partial["passed"]
    with pytest.raises(ValueError, match="audit-partial"):
        wk.diff(whole, partial)


def test_a_sweep_may_replace_the_studys_list_and_may_not_drop_its_own():
    study = keys("audit.toml")
    study["audit"]["sweep"] = {"delta": [0.1, 0.2]}
    assert [own["delta"] for own in wk.audit(study, sweep={"delta": [0.3]}, trials=2)["results"]] == [0.3]
    for sweep, words in [
        ({"design": {"size": [3]}, "design.size": [4]}, "swept twice"),
        ({"norm_bound": [1, 1.0]}, "all different"),
        ({"design" + ".a" * 100_000: [1]}, "100001 parts"),
    ]:
        with pytest.raises(ValueError, match=words):
            wk.audit(AUDIT, sweep=sweep)
