"""How long a check of running code takes, right and with a gross slip. It needs the Python package."""

import statistics
import time
import warnings
from typing import Any

import numpy as np
import wiener_kernel as wk
from numpy.typing import NDArray
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel

Array = NDArray[np.float64]


def around(mean: Array, sd: Array, x: Array, model: wk.Model) -> tuple[Array, Array]:
    log_det = np.linalg.slogdet(np.eye(len(x)) + model.kernel(x, x) / model.lambda_)[1]
    width = sd * np.sqrt(model.B**2 + model.R**2 / model.lambda_ * (log_det - 2 * np.log(model.delta)))
    return mean - width, mean + width


def plain(x: Array, y: Array, at: Array, model: wk.Model) -> tuple[Array, Array]:
    k = model.kernel(x, at)
    q = np.linalg.solve(model.kernel(x, x) + model.lambda_ * np.eye(len(x)), k)
    return around(y @ q, np.sqrt(np.maximum(np.diag(model.kernel(at, at)) - (k * q).sum(0), 0)), x, model)


def scikit_learn(**slips: Any) -> wk.Implementation:
    def intervals(x: Array, y: Array, at: Array, model: wk.Model) -> tuple[Array, Array]:
        kernel = ConstantKernel(model.sd**2) * RBF(model.lengthscale)
        gp = GaussianProcessRegressor(kernel, **{"alpha": model.lambda_, "optimizer": None} | slips)
        mean, sd = gp.fit(x, y).predict(at, return_std=True)
        return around(mean, sd, x, model)

    return wk.Implementation(intervals, kernels=["squared-exponential"])


def measure(code: wk.Implementation, seed: int) -> tuple[float, int, str]:
    start = time.perf_counter()
    result = wk.check(code, coverage="all-times", sampling="adaptive", noise="sub-gaussian", seed=seed)
    return time.perf_counter() - start, result["calls"], result["standing"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    jobs = {
        "NumPy": wk.Implementation(plain),
        "scikit-learn": scikit_learn(),
        "its default alpha": scikit_learn(alpha=1e-10),
        "its kernel fitted": scikit_learn(optimizer="fmin_l_bfgs_b"),
    }
    for name, code in jobs.items():
        seconds, calls, standing = statistics.median_low(measure(code, seed) for seed in (1, 2, 3))
        print(f"{name}: {standing} in {seconds:.1f} s and {calls} calls")
