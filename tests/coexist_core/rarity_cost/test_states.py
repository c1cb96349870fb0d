"""Equilibria, outcomes and basins, against brute-force iteration of an independent map."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from coexist_core.rarity_cost import MODEL, equilibria, phase_plane, simplex, tipping_point
from tests.plain_model import iterate, rates, step

CORNERS = [
    {"b": 0},
    {"b1": 0},
    {"b2": 0, "lambda2": 300},
    {"rho": 0},
    {"rho": 0, "b": 0},
    {"b1": 0, "alpha12": 0},
    {"rho": 1},
    {"rho": 1.2},
    {"rho": 1.2, "b": 0},
    {"rho": 1, "b": 0, "lambda1": 120},
    {"lambda1": 0.5},
    {"lambda2": 0.5, "b1": 0},
    {"lambda": 0.5},
    {"lambda": 1.2},
    {"lambda": 0.8, "survival": 0.9, "b": 0.05},
    {"b1": 0.384},
    {"b1": 0.386},
    {"b": 1e-6},
    {
        "lambda1": 3000,
        "lambda2": 2000,
        "alpha11": 1e-4,
        "alpha21": 2e-5,
        "alpha12": 0.02,
        "alpha22": 0.1,
        "b1": 100,
        "b2": 1e-4,
    },
]


def with_corners(test):
    for corner in CORNERS:
        test = example(corner)(test)
    return settings(max_examples=150)(given(rates)(test))


def who_is_left(n1, n2):
    return np.array(["neither", "species1", "species2", "both"])[(n1 > 1e-7) + 2 * (n2 > 1e-7)]


def years_to_settle(p, states):
    """Enough for the slowest equilibrium; None if one is too near to neutral for brute force."""
    nearest = min(abs(v - 1) for e in states.equilibria for v in (e.eigenvalue1, e.eigenvalue2))
    for i, j in ((1, 2), (2, 1)):
        if getattr(states, f"capacity{i}") == 0 < p[f"survival{j}"] * p[f"b{j}"]:
            # Near the origin, a dying species and a blocked one race at these two rates.
            nearest = min(
                nearest, abs((p[f"lambda{i}"] + p[f"survival{i}"]) / p[f"survival{j}"] - 1)
            )
    return int(150 + 90 / min(nearest, 0.5)) if nearest > 0.01 else None


@with_corners
def test_every_equilibrium_is_a_fixed_point_with_the_jacobians_eigenvalues(values):
    p = MODEL.scenario(**values)
    for point in equilibria(p).equilibria:
        here = np.array([point.n1, point.n2])
        assert step(p, *here) == pytest.approx(here, rel=1e-9)
        if point.present == "both":
            nudges = np.diag(here * 1e-6)
            jacobian = [
                np.subtract(step(p, *here + h), step(p, *here - h)) / (2 * h.sum()) for h in nudges
            ]
            expected = sorted(np.linalg.eigvals(jacobian).real, reverse=True)
            assert [point.eigenvalue1, point.eigenvalue2] == pytest.approx(expected, abs=1e-5)
        if point.present != "neither" and abs(point.eigenvalue1 - 1) > 1e-6:
            assert point.stable == (point.eigenvalue1 < 1)


@with_corners
def test_brute_force_ends_at_the_stable_points_and_gives_the_outcome(values):
    p = MODEL.scenario(**values)
    states = equilibria(p)
    if (years := years_to_settle(p, states)) is None:
        return
    ratio = np.geomspace(1e-9, 1e9, 700) * (states.capacity1 or 1) / (states.capacity2 or 1)
    total = 0.5 * (min(states.capacity1, states.capacity2) or 1)
    n1, n2 = iterate(p, total * ratio / (1 + ratio), total / (1 + ratio), years)
    reached = set(who_is_left(n1, n2))
    assert reached == set(states.fates)
    alive = who_is_left(n1, n2) != "neither"
    stable = np.array([(e.n1, e.n2) for e in states.equilibria if e.stable])
    close = np.isclose(np.column_stack([n1, n2])[alive, None], stable, rtol=1e-4, atol=1e-6).all(
        axis=2
    )
    assert close.any(axis=1).all(), "an orbit ended somewhere that is not listed"
    assert not alive.any() or close.any(axis=0).all(), "a stable point was never reached"
    survivors = reached - {"neither"}
    if "both" in survivors:
        expected = "coexistence" if survivors == {"both"} else "contingent-coexistence"
    else:
        expected = ("both-lost", f"{min(survivors, default='')}-wins", "contingent-exclusion")[
            len(survivors)
        ]
    assert states.outcome == expected


@with_corners
def test_orbits_on_the_two_sides_of_a_border_meet_the_fates_shown(values):
    p = MODEL.scenario(**values)
    portrait = phase_plane(p)
    if (years := years_to_settle(p, portrait.states)) is None:
        return
    size = portrait.window.corners[1]
    for index, border in enumerate(portrait.borders):
        resolved = border[(border / size).min(axis=1) > 1e-3]
        for side, nudge in enumerate(([0.9999, 1.0001], [1.0001, 0.9999])):
            others = [b for i, b in enumerate(portrait.borders) if i != index]
            apart = [
                np.abs(b - resolved[:, None]).max(axis=2).min(axis=1) > 1e-3 * size.max()
                for b in others
            ]
            starts = resolved[np.all(apart, axis=0)] if others else resolved
            assert set(who_is_left(*iterate(p, *(starts * nudge).T, years))) <= {
                portrait.states.fates[index + side]
            }


@with_corners
def test_a_species_holds_steady_on_its_nullcline(values):
    p = MODEL.scenario(**values)
    portrait = phase_plane(p)
    for species, curve in enumerate((portrait.nullcline1, portrait.nullcline2)):
        visible = curve[(curve <= 2 * portrait.window.corners[1]).all(axis=1)]
        np.testing.assert_allclose(step(p, *visible.T)[species], visible[:, species], rtol=1e-9)


@settings(max_examples=300)
@given(st.floats(0.01, 1.5), st.floats(0, 1.2).map(lambda v: round(v, 6)), st.floats(1.01, 500))
def test_equal_species_meet_the_closed_form(b, rho, fecundity):
    margin = fecundity * (3 * rho * b + rho + b - 1) + (1 - rho) * (1 + b) ** 2
    point = equilibria(
        MODEL.scenario(b=b, rho=rho, lambda1=fecundity, lambda2=fecundity)
    ).coexistence
    if min(abs(margin), abs(fecundity - 1 - b)) > 1e-6:
        assert (point is not None) == (fecundity > 1 + b and margin < 0)
    if point:
        assert point.n1 == point.n2 == pytest.approx((fecundity - 1 - b) / (1 + b) / (1 + rho))


@pytest.mark.parametrize(
    "values",
    [{"rho": 1}, {"lambda1": 199, "alpha11": 0.6, "alpha12": 0.2, "alpha21": 0.3, "alpha22": 0.1}],
)
def test_a_line_of_equilibria_is_neutral(values):
    p = MODEL.scenario(b=0, **values)
    states = equilibria(p)
    on_line = (0.3 * states.capacity1, 0.7 * states.capacity2)
    assert states.outcome == "neutral"
    assert not any(e.stable for e in states.equilibria)
    assert step(p, *on_line) == pytest.approx(on_line)


def test_at_the_fold_two_equilibria_are_one():
    low, high = 0.25, 0.5
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if equilibria(MODEL.scenario(b1=middle)).coexistence else (low, middle)
        )
    states = equilibria(MODEL.scenario(b1=high))
    assert [e.kind for e in states.equilibria if e.present == "both"] == ["fold", "saddle"]
    assert states.equilibria[2].eigenvalue1 == pytest.approx(1, abs=1e-6)
    assert (states.outcome, states.fates) == (
        "contingent-exclusion",
        ("species2", "both", "species1"),
    )
    assert tipping_point(MODEL.scenario()).value == pytest.approx(high, abs=1e-10)


@pytest.mark.parametrize(
    ("values", "outcome"),
    [
        ({"lambda": 1}, "both-lost"),
        ({"lambda": 0.1, "survival": 0.9}, "both-lost"),
        ({"lambda1": 1}, "species2-wins"),
        ({"lambda": 1.25}, "contingent-exclusion"),
        ({"b": 0, "alpha12": 1}, "species2-wins"),  # species 1's invasion rate is exactly 0
        ({"b": 1e-100}, "contingent-coexistence"),
    ],
)
def test_exact_boundaries(values, outcome):
    assert equilibria(MODEL.scenario(**values)).outcome == outcome


def test_clicked_orbits_follow_the_map_and_an_absent_species_stays_absent():
    p = MODEL.scenario(orbits="5:20,0:10,0:0")
    mixed, alone, empty = phase_plane(p).orbits
    for year, n1, n2 in mixed:
        assert (n1, n2) == pytest.approx(iterate(p, 5, 20, int(year)))
    assert mixed[-1, 1:] == pytest.approx([65.8333, 65.8333], abs=1e-3)
    assert alone[-1, 1:] == pytest.approx([0, 99])
    assert not empty[:, 1:].any()


@pytest.mark.parametrize(
    "values", [{}, {"b1": 0.75}, {"b": 0, "lambda1": 3, "lambda2": 2}, {"survival": 0.8}]
)
def test_orbits_fall_onto_the_carrying_simplex(values):
    p = MODEL.scenario(**values)
    curve = simplex(p)
    n1, n2 = iterate(
        p,
        *np.random.default_rng(1).uniform(0.05, 1, (2, 200)) * curve.n1.max(),
        45 if "survival" in values else 12,
    )
    total = curve.n1 + curve.n2
    np.testing.assert_allclose(
        n1 + n2, np.interp(n1 / (n1 + n2), curve.n1 / total, total), rtol=2e-3
    )
