"""Orbits without noise, and where they end.

The system is competitive, so once one species is rising and the other falling they stay so, and
the orbit ends at the next equilibrium in that direction. That settles most fates in a few steps.
"""

import math

import numpy as np

from coexist_core.mortality.equations import LINEAR, TINY, Species, growth
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.two_species.solver import KEPT, LOST, UNKNOWN

_MOST_STEPS = 4000


@compiled
def _rates(one: Species, two: Species, n1: float, n2: float) -> tuple[float, float]:
    """An absent species has none."""
    return growth(one, n1, n2) if n1 > 0 else 0.0, growth(two, n2, n1) if n2 > 0 else 0.0


@compiled
def _grown(n: float, logarithm: float) -> float:
    return max(n * math.exp(min(logarithm, 50.0)), TINY) if n > 0 else 0.0


@compiled
def _step(
    one: Species, two: Species, n1: float, n2: float, f1: float, f2: float, h: float, error: float
) -> tuple[float, float, float, float, float, float]:
    """One Bogacki–Shampine step in log density: (n1, n2, f1, f2, the step, the next step)."""
    while True:
        a1, a2 = _rates(one, two, _grown(n1, h * f1 / 2), _grown(n2, h * f2 / 2))
        b1, b2 = _rates(one, two, _grown(n1, 0.75 * h * a1), _grown(n2, 0.75 * h * a2))
        m1, m2 = (
            _grown(n1, h * (2 * f1 + 3 * a1 + 4 * b1) / 9),
            _grown(n2, h * (2 * f2 + 3 * a2 + 4 * b2) / 9),
        )
        c1, c2 = _rates(one, two, m1, m2)
        off = (
            h
            * max(abs(-5 * f1 + 6 * a1 + 8 * b1 - 9 * c1), abs(-5 * f2 + 6 * a2 + 8 * b2 - 9 * c2))
            / 72
        )
        # A sharp threshold could be stepped over unseen, so no density may change too much at once.
        off = max(off / error, (h * max(abs(f1) * (n1 > 1e-30), abs(f2) * (n2 > 1e-30)) / 1.5) ** 3)
        factor = min(4.0, max(0.1, 0.85 / max(off, 1e-9) ** (1 / 3)))
        if not off > 1:
            return m1, m2, c1, c2, h, h * factor
        h *= factor


@compiled
def _first_step(f1: float, f2: float) -> float:
    return 0.2 / max(1.0, abs(f1), abs(f2))


@compiled
def orbit(one: Species, two: Species, floor: float, n1: float, n2: float) -> Floats:
    """(time, n1, n2) rows until it is at rest, or all that still moves is below `floor`."""
    path = np.empty((400, 3))
    f1, f2 = _rates(one, two, n1, n2)
    time, h, count = 0.0, _first_step(f1, f2), 0
    for _ in range(_MOST_STEPS):
        last = path[max(count - 1, 0)]
        still = (abs(f1) < 1e-4 or (f1 < 0 and n1 < floor)) and (
            abs(f2) < 1e-4 or (f2 < 0 and n2 < floor)
        )
        if (
            count == 0
            or still
            or abs(n1 - last[1]) > 0.04 * max(n1, floor)
            or abs(n2 - last[2]) > 0.04 * max(n2, floor)
        ):
            count = min(count + 1, len(path))
            path[count - 1, 0], path[count - 1, 1], path[count - 1, 2] = time, n1, n2
        if still and time > 20:
            break
        n1, n2, f1, f2, taken, h = _step(one, two, n1, n2, f1, f2, min(h, 1.5), 1e-5)
        time += taken
    return path[:count]


@compiled
def series(one: Species, two: Species, n1: float, n2: float, times: Floats) -> Floats:
    """[species, time]: the densities at the given times, which start at 0."""
    densities = np.empty((2, len(times)))
    f1, f2 = _rates(one, two, n1, n2)
    time, h = 0.0, _first_step(f1, f2)
    for index, until in enumerate(times):
        while until - time > 1e-12 * until:
            n1, n2, f1, f2, taken, hope = _step(
                one, two, n1, n2, f1, f2, min(h, until - time), 1e-7
            )
            time, h = time + taken, hope
        densities[0, index], densities[1, index] = n1, n2
    return densities


@compiled
def _cannot_recover(me: Species, you: Species, own: float, other: float, rate: float) -> bool:
    """Whether a species with next to no mates stays so, though the other is declining too.

    With a mortality of 1, the other's rate is never below −n, so the gap between them only widens.
    Steps cannot show that, since such a decline slows down for ever.
    """
    without_competition = rate + me.competition * other
    return (
        you.mortality == 1
        and own < 1e-12 * me.interference * other
        and without_competition < -2 * other
    )


@compiled
def _alone_below(equilibria: Floats, species: int, density: float) -> int:
    """The row at which a lone species ends if it declines from this density."""
    own, other = equilibria[:, species], equilibria[:, 1 - species]
    return int(np.argmax(np.where((other == 0) & (own <= density), own, -1.0)))


@compiled
def _end(one: Species, two: Species, n1: float, n2: float, equilibria: Floats, fine: bool) -> int:
    """The row of `equilibria`, which are (n1, n2), at which the orbit from (n1, n2) ends.

    It is −1 if the steps run out. A picture need not be `fine`, but a stated threshold must
    tell very close equilibria apart.
    """
    error, still, slack = (1e-6, 1e-12, 1e-9) if fine else (1e-4, 1e-7, 1e-4)
    steps = _MOST_STEPS // (2 if fine else 10)
    if fine and one.power == LINEAR:
        # A step's estimate of its own error is poor across the kink.
        error, steps = 1e-8, 10 * steps
    # At a mortality of 1, the sparser a community is, the longer the steps that it needs.
    sparse = TINY if fine else 0.01
    f1, f2 = _rates(one, two, n1, n2)
    h = _first_step(f1, f2)
    for _ in range(steps):
        # At a mortality of 1, a rare species' rate is as small as its density, yet not at rest.
        pace1 = f1 / min(1.0, 1 - one.mortality + n1 + TINY)
        pace2 = f2 / min(1.0, 1 - two.mortality + n2 + TINY)
        for way in (1, -1):
            lead, lag = way * pace1, -way * pace2
            if min(lead, lag) >= -still and max(lead, lag) > still:
                best, nearest = -1, math.inf
                for k in range(len(equilibria)):
                    e1, e2 = equilibria[k, 0], equilibria[k, 1]
                    onward = way * (e1 - n1) >= -slack * n1 and way * (e2 - n2) <= slack * n2
                    # The ratio tells apart equilibria that differ only at a tiny density.
                    rank = way * (math.log(e1 + TINY) - math.log(e2 + TINY))
                    if onward and rank < nearest:
                        best, nearest = k, rank
                if best >= 0:
                    return best
        if _cannot_recover(one, two, n1, n2, f1) and growth(two, n2, 0.0) < 0:
            return _alone_below(equilibria, 1, n2)
        if _cannot_recover(two, one, n2, n1, f2) and growth(one, n1, 0.0) < 0:
            return _alone_below(equilibria, 0, n1)
        if max(f1, f2) < 0 and max(growth(one, n1, 0.0), growth(two, n2, 0.0)) < 0:
            # Each would decline even alone. If it would then die out, it does so here too.
            below = _alone_below(equilibria, 0, n1)
            if below == _alone_below(equilibria, 1, n2):
                return below
        if max(abs(pace1), abs(pace2)) <= still:
            return int(np.argmin(np.abs(equilibria[:, 0] - n1) + np.abs(equilibria[:, 1] - n2)))
        n1, n2, f1, f2, _, h = _step(
            one, two, n1, n2, f1, f2, min(h, 1.5 / max(n1, n2, sparse)), error
        )
    return -1


@compiled
def are_kept(
    one: Species, two: Species, equilibria: Floats, species: Ints, starts: Floats, fine: bool
) -> Ints:
    """A `LossTest`."""
    ends = np.full(len(species), UNKNOWN)
    for k in range(len(species)):
        end = _end(one, two, starts[k, 0], starts[k, 1], equilibria, fine)
        if end >= 0:
            ends[k] = KEPT if equilibria[end, species[k]] > 0 else LOST
    return ends
