"""The same jobs with safeopt and GPy, scikit-learn, and SciPy."""

import collections
import collections.abc
from typing import Any

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel

from baseline import cubic, kernel

# safeopt predates the removal of these two names.
collections.Sequence = collections.abc.Sequence  # type: ignore[attr-defined]
np.float = float  # type: ignore[attr-defined]
import GPy  # noqa: E402
import safeopt  # noqa: E402

GRID = np.linspace(-5, 5, 1001)[:, None]
FLOOR = float(cubic(-4.5))
# About B + β₁ in the paper's example. The peers take a constant multiplier, and need no σ_WK.
MULTIPLIER = 8.0


def gpy_model(x: np.ndarray, y: np.ndarray, sd: float, lengthscale: float, noise_sd: float) -> Any:
    rbf = GPy.kern.RBF(x.shape[1], variance=sd**2, lengthscale=lengthscale)
    return GPy.models.GPRegression(x, y[:, None], rbf, noise_var=noise_sd**2)


def safeopt_run(noise: np.ndarray) -> None:
    model = gpy_model(GRID[-1:], cubic(GRID[-1]) + noise[0], 4.21, 3.59, 1.0)
    optimizer = safeopt.SafeOpt(model, GRID, fmin=[FLOOR], beta=MULTIPLIER)
    for error in noise[1:]:
        try:
            action = optimizer.optimize(ucb=True)
        except OSError:  # How the package reports an empty safe set.
            action = GRID[-1]
        optimizer.add_new_data_point(action, cubic(action) + error)


def sklearn_run(noise: np.ndarray) -> None:
    model = GaussianProcessRegressor(ConstantKernel(4.21**2) * RBF(3.59), alpha=1.0, optimizer=None)
    x, y = [GRID[-1]], [cubic(5.0) + noise[0]]
    for error in noise[1:]:
        mean, sd = model.fit(np.array(x), y).predict(GRID, return_std=True)
        safe = mean - MULTIPLIER * sd >= FLOOR
        x.append(GRID[np.argmax(np.where(safe, mean + MULTIPLIER * sd, -np.inf)) if safe.any() else -1])
        y.append(cubic(x[-1][0]) + error)


def scipy_upper_ends(x: np.ndarray, y: np.ndarray, at: np.ndarray) -> np.ndarray:
    """The Wiener bound for the model of examples/audit.toml, solving in place where SciPy can."""
    options = {"lower": True, "check_finite": False}
    factor = cholesky(kernel(x, x, 1.0, 0.2) + 0.25 * np.eye(len(x)), overwrite_a=True, **options)
    whitened = solve_triangular(factor, kernel(at, x, 1.0, 0.2).T, overwrite_b=True, **options)
    mean = solve_triangular(factor, y, **options) @ whitened
    variance_gp = 1 - np.einsum("ij,ij->j", whitened, whitened)
    weights = solve_triangular(factor, whitened, trans="T", overwrite_b=True, **options)
    variance_wk = 0.25 * np.einsum("ij,ij->j", weights, weights)
    return mean + 0.5 * np.sqrt(variance_gp - variance_wk) + np.sqrt(2 * np.log(20) * variance_wk)
