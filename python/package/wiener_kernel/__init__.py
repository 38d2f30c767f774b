"""Error bounds for kernel regression, checks of their coverage, and safe Bayesian optimization.

Each function is the `wkr` command of its name, and returns that command's JSON as a dict, with
NumPy arrays for lists of numbers.

- A **bound** is a built-in name, a formula, the path of a bound file, a callable from `Symbols` to
  half-widths, or a dict with a bound file's keys, whose `half_width` may be such a callable.
- A **study** is a path, or a dict with the TOML file's keys.
- **Data** are a path, a dict of arrays, a data frame or a list of dicts. NaN is a failed reading.

Bad input raises `ValueError`. `threads` limits the threads. `progress` is a function of the share
that is done, or else says whether to show it on standard error, which by default a terminal or a
notebook does.
"""

from ._bounds import BoundLike
from ._calls import audit, check, diff, init, predict, reproduce, suggest
from ._code import Implementation, Model
from ._messages import EvidenceWarning, GuaranteeWarning, ModelRefutedError, StudyWarning
from ._native import VERSION, Symbols
from ._optimizer import Optimizer
from ._studies import StudyLike

__version__ = VERSION
__all__ = [
    "BoundLike",
    "EvidenceWarning",
    "GuaranteeWarning",
    "Implementation",
    "Model",
    "ModelRefutedError",
    "Optimizer",
    "StudyLike",
    "StudyWarning",
    "Symbols",
    "audit",
    "check",
    "diff",
    "init",
    "predict",
    "reproduce",
    "suggest",
]
