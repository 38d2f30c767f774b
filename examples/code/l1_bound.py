"""A bound for noise within ±R: Hoeffding's term, or the sure R·‖q‖₁ where that is smaller."""

import numpy as np
import wiener_kernel as wk
from numpy.typing import NDArray

Array = NDArray[np.float64]


def intervals(x: Array, y: Array, at: Array, model: wk.Model) -> tuple[Array, Array]:
    k = model.kernel(x, at)
    q = np.linalg.solve(model.kernel(x, x) + model.lambda_ * np.eye(len(x)), k)
    squares = (q * q).sum(0)
    gap = model.sd**2 - (k * q).sum(0) - model.lambda_ * squares
    hoeffding = np.sqrt(2 * np.log(2 / model.delta) * squares)
    half_width = model.B * np.sqrt(gap.clip(0)) + model.R * np.minimum(hoeffding, np.abs(q).sum(0))
    return y @ q - half_width, y @ q + half_width


if __name__ == "__main__":
    wk.Implementation(intervals).serve()
