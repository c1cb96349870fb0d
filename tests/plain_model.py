"""The rarity-cost model written again from the paper, in plain float64 NumPy, to test against."""

import numpy as np
from hypothesis import strategies as st


@np.errstate(all="ignore")
def iterate(p, n1, n2, years, luck1=1.0, luck2=1.0):
    def one(n, m, lam, b, own, other, s):
        mated = np.where(n > 0, n / (n + b * m), 0.0)
        return n * (lam * mated / (1 + own * n + other * m) + s)

    first = p["lambda1"] * luck1, p["b1"], p["alpha11"], p["alpha12"], p["survival1"]
    second = p["lambda2"] * luck2, p["b2"], p["alpha22"], p["alpha21"], p["survival2"]
    n1, n2 = np.float64(n1), np.float64(n2)
    for year in range(1, years + 1):
        before, (n1, n2) = (n1, n2), (one(n1, n2, *first), one(n2, n1, *second))
        # Once not a digit changes, none ever will.
        if year % 20 == 0 and np.array_equal(before, (n1, n2)):
            break
    return n1, n2


def step(p, n1, n2, luck1=1.0, luck2=1.0):
    return iterate(p, n1, n2, 1, luck1, luck2)


def noisy(p, start, normals):
    """[year, species, run], from normals indexed [year, species, run]."""
    z = normals.astype(float)
    z[:, 1] = p["r"] * z[:, 0] + np.sqrt(1 - p["r"] ** 2) * z[:, 1]
    n = np.repeat(np.array(start, float)[:, None], z.shape[2], axis=1)
    history, environment = [np.where(n < p["threshold"], 0, n)], z[0]
    for year in range(p["years"]):
        if year:
            environment = p["tau"] * environment + np.sqrt(1 - p["tau"] ** 2) * z[year]
        luck = np.exp(p["sigma1"] * environment[0]), np.exp(p["sigma2"] * environment[1])
        n = np.array(step(p, *history[-1], *luck))
        history.append(np.where(n < p["threshold"], 0, n))
    return np.array(history)


def _round(low, high, *corners):
    grid = st.integers(round(100 * low), round(100 * high)).map(lambda k: k / 100)
    return st.one_of(grid, grid, st.sampled_from(corners))


def _for_both(name, strategy):
    return {name.format(i=i, j=3 - i): strategy for i in (1, 2)}


rates = st.fixed_dictionaries(
    _for_both("lambda{i}", st.one_of(_round(60, 140, 100.0), _round(0.2, 8, 0.5, 1.0, 2.0)))
    | _for_both("b{i}", st.one_of(_round(0.01, 0.4, 0.0), _round(0, 3, 0.0)))
    | _for_both("alpha{i}{i}", _round(0.5, 2, 1.0))
    | _for_both("alpha{i}{j}", st.one_of(_round(0.01, 0.4, 0.0), _round(0, 2, 0.0, 1.0)))
    | _for_both("survival{i}", st.one_of(st.just(0.0), _round(0, 0.9, 0.5)))
)
"""Parameters of the map without noise, with the corners well represented."""
