"""Aubier's two-species model written again from the paper, in plain NumPy, to test against."""

import math

import numpy as np
from scipy.integrate import odeint


def growth(p, n1, n2):
    def one(n, m, d, alpha, b):
        dying = (
            (1 - p["s"] * n) * (p["s"] * n < 1)
            if p["shape"] == "linear"
            else 1 / (1 + p["s"] * n ** p["gamma"])
        )
        undisturbed = b * m <= 0
        return (n + undisturbed) / (n + b * m + undisturbed) - n - alpha * m - d * dying

    d2 = p["d"] + p["delta"] * (1 - p["d"])
    return np.array(
        [one(n1, n2, p["d"], p["alpha12"], p["b1"]), one(n2, n1, d2, p["alpha21"], p["b2"])]
    )


def end_of_orbit(p, start, time=30_000):
    p = dict(p)

    def slope(_, logs):
        return growth(p, *(math.exp(min(max(log, -200), 5)) for log in logs.tolist()))

    tight = {"rtol": 1e-8, "atol": 1e-8, "mxstep": 1_000_000}
    return np.exp(odeint(slope, np.log(start), (0, time), tfirst=True, **tight)[-1])
