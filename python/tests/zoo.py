"""The zoo's formulas as NumPy callables. Run it to time them beside the formulas."""

import re
import sys
import time
from pathlib import Path
from statistics import NormalDist

import numpy as np

import wiener_kernel as wk

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FOLDER = Path(__file__).resolve().parents[2] / "tests/check"
ZOO = tomllib.loads("\n".join((FOLDER / name).read_text("utf-8") for name in ["zoo.toml", "hard.toml"]))
ENTRIES = [
    (entry, "open" if "open" in entry else standing)
    for kind, standing in [("invalid", "refuted"), ("valid", "backed")]
    for entry in ZOO[kind]
    # In floats, one of these loses its bias to rounding, and the other is infinity times 0.
    if "allowance" not in entry and entry["name"] not in ("cancelling-constants", "bonferroni-z-underflow")
]
SYMBOL = re.compile(r"\b(B|R|lambda_|delta|L|D|N|log_det|gamma|k_xx|k_max|sd_gp|sd_wk|q_norm|b|pi)\b")
# Equal expressions, of which the first is rounded off or overflows in floats.
CAREFUL = {
    "1 - (1 - delta)**(1/N)": "-expm1(log1p(-delta)/N)",
    "sqrt((b**2 + sd_wk**2)/delta)": "sqrt(b**2 + sd_wk**2)/sqrt(delta)",
}
FUNCTIONS = {"sqrt": np.sqrt, "ln": np.log, "exp": np.exp, "abs": np.abs, "min": np.minimum, "max": np.maximum}


def z(p):
    if np.ndim(p):
        return np.array([z(one) for one in p])
    return -NormalDist().inv_cdf(p) if 0 < p < 1 else {0: np.inf, 1: -np.inf}.get(p, np.nan)


def as_callable(entry, is_careful=True):
    """Python evaluates the formula's own text, so no parser of the library has a part in it."""
    source = entry["half_width"].replace("^", "**").replace("lambda", "lambda_")
    for plain, careful in CAREFUL.items() if is_careful else []:
        source = source.replace(plain, careful)
    source = SYMBOL.sub(r"s.\g<0>", source)
    return {key: value for key, value in entry.items() if key != "open"} | {
        "half_width": eval(f"lambda s: {source}", FUNCTIONS | {"z": z, "expm1": np.expm1, "log1p": np.log1p})
    }


def seconds(bound):
    start = time.perf_counter()
    wk.check(bound)
    return time.perf_counter() - start


if __name__ == "__main__":
    times = np.array(
        [
            [seconds(as_callable(entry) | {"half_width": entry["half_width"]}), seconds(as_callable(entry))]
            for entry, _ in ENTRIES
        ]
    )
    formulas, callables = times.sum(0)
    print(
        f"{len(times)} entries: {formulas:.1f} s as formulas, {callables:.1f} s as callables, {callables / formulas:.1f}x"
    )
    print(f"the worst entry: {(times[:, 1] / times[:, 0]).max():.1f}x")
