"""Equilibria, outcomes and basins, against closed forms, brute force and SciPy."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar, root

from coexist_core import mortality as mo
from coexist_core.mortality.equations import COLUMNS
from coexist_core.mortality.solver import _solve_rows
from tests.plain_mortality import end_of_orbit, growth

DEFAULT, preset = mo.MODEL.scenario(), mo.MODEL.preset


def eq_1(d, s, alpha):
    """Species 1's density, what it leaves of species 2's growth, and the fold's discriminant."""
    n1 = (s - 1 + np.sqrt((s - 1) ** 2 + 4 * s * (1 - d))) / (2 * s)
    c = 1 - alpha * n1
    return n1, c, (s * c - 1) ** 2 + 4 * s * (c - d)


@pytest.mark.parametrize("d", [0.1, 0.5, 0.9])
def test_eq_1_has_its_closed_form_over_the_whole_map(d):
    result = mo.regions(DEFAULT, d=d)
    alpha, s = np.meshgrid(result.x, result.y)
    _, c, discriminant = eq_1(d, s, alpha)
    local = (s * c > 1) & (discriminant > 0)
    expected = np.where(
        c > d, "coexistence", np.where(local, "contingent-coexistence", "species1-wins")
    )
    np.testing.assert_array_equal(result.outcome, expected)
    together = expected != "species1-wins"
    n2 = (s * c - 1 + np.sqrt(np.abs(discriminant))) / (2 * s)
    np.testing.assert_allclose(result.weaker_density[together], n2[together], rtol=1e-7)


def test_the_borders_of_figure_5():
    fold = brentq(lambda s: eq_1(0.9, s, 0.5)[2], 5, 10, xtol=1e-13)
    assert fold == pytest.approx(7.5183, abs=2e-4)
    changes = mo.bifurcation(DEFAULT).changes
    assert [(c.kind, c.value) for c in changes] == [
        ("boundary", pytest.approx(0.625, rel=1e-8)),
        ("fold", pytest.approx(fold, rel=1e-8)),
    ]
    outcomes = [mo.equilibria(DEFAULT, s=s).outcome for s in (0.6249, 0.625, 7.5184, 7.5185)]
    assert outcomes == ["coexistence", "species1-wins", "species1-wins", "contingent-coexistence"]


@pytest.mark.parametrize("d", [0.5, 0.9])
def test_s_helps_from_where_the_closed_form_is_narrowest(d):
    def widest(s):
        return (1 - (2 * np.sqrt(d / s) - 1 / s if s * d > 1 else d)) / eq_1(d, s, 0)[0]

    waist = minimize_scalar(widest, bounds=(0.5, 50), method="bounded").x
    assert mo.regions(DEFAULT, d=d).s_helps_above == pytest.approx(waist, rel=0.02)
    assert mo.regions(DEFAULT, d=d, x="s", y="alpha21").s_helps_above == pytest.approx(
        waist, rel=0.02
    )


def _hundredths(high, *corners):
    return st.integers(1, round(100 * high)).map(lambda k: k / 100) | st.sampled_from(corners)


scenarios = st.fixed_dictionaries(
    {
        "d": _hundredths(0.99, 0.9, 0.98),
        "s": st.integers(-20, 40).map(lambda k: 10 ** (k / 10)),
        "alpha12": _hundredths(1.2, 0.0, 0.03),
        "alpha21": _hundredths(1.2, 0.0, 0.03),
        "delta": _hundredths(0.9, 0.0),
        "b1": _hundredths(0.3, 0.0) | st.just(0.0),
        "b2": _hundredths(0.3, 0.0) | st.just(0.0),
        "gamma": st.sampled_from([1.0, 1.0, 0.0, 0.5, 2.0, 3.5, 5.0]),
        "shape": st.sampled_from(["hyperbolic", "hyperbolic", "linear"]),
    }
)
CORNERS = [
    {"s": 10_000},
    {"s": 10_000, "b2": 0.001, "alpha": 0},
    {"s": 10_000, "gamma": 4, "d": 0.99, "alpha12": 0.05, "alpha21": 0.1},
    {"s": 10_000, "gamma": 5, "d": 0.98, "alpha": 0},
    {"s": 10_000, "gamma": 12, "alpha": 0.3, "b": 0.02},
    {"s": 50, "gamma": 0.3},
    {"s": 2.0001, "shape": "linear"},
    {"s": 7.52},
    {"s": 0, "alpha": 0.5, "delta": 0.2},
    {"d": 0, "alpha": 1.2},
    {"alpha12": 0.5, "alpha21": 1e-13},
]


def with_corners(examples):
    def decorate(test):
        for corner in CORNERS:
            test = example(corner)(test)
        return settings(max_examples=examples)(given(scenarios)(test))

    return decorate


@with_corners(120)
def test_every_equilibrium_that_a_fine_grid_finds_is_listed(values):
    p = DEFAULT.replace(**values)
    states = mo.equilibria(p)
    listed = np.array([(e.n1, e.n2) for e in states.equilibria])
    for point in states.equilibria:
        assert np.multiply(
            growth(p, point.n1, point.n2), [point.n1 > 0, point.n2 > 0]
        ) == pytest.approx([0, 0], abs=1e-8)
    if states.outcome == "neutral":
        return
    line = np.union1d(np.geomspace(1e-9, 1.05, 300), np.linspace(0.003, 1.05, 300))
    for species in (0, 1):
        alone = growth(p, *(line, 0 * line)[:: 1 - 2 * species])[species] > 0
        assert np.count_nonzero(np.diff(alone)) == sum(
            e.present == f"species{species + 1}" for e in states.equilibria
        )
    signs = np.array(growth(p, *np.meshgrid(line, line, indexing="ij"))) > 0
    corners = (
        signs[:, 1:, 1:].astype(int) + signs[:, :-1, 1:] + signs[:, 1:, :-1] + signs[:, :-1, :-1]
    )
    crossed = np.argwhere((corners % 4 > 0).all(axis=0))
    for cell in crossed[:: max(1, len(crossed) // 60)]:
        found = root(
            lambda x: growth(p, *np.exp(np.clip(x, -60, 5))), np.log(line[cell]), tol=1e-13
        )
        if np.abs(found.fun).max() < 1e-12 and found.x.min() > -25:
            assert np.isclose(listed, np.exp(found.x), rtol=1e-4, atol=0).all(axis=1).any(), np.exp(
                found.x
            )


@with_corners(60)
def test_stability_is_that_of_the_jacobian(values):
    p = DEFAULT.replace(**values)
    for point in mo.equilibria(p).equilibria:
        if point.present == "both" and point.kind in ("stable", "saddle", "source"):
            here = np.array([point.n1, point.n2])
            slopes = [
                np.subtract(growth(p, *here * (1 + h)), growth(p, *here * (1 - h))) / 2e-7
                for h in 1e-7 * np.eye(2)
            ]
            expected = sorted(np.linalg.eigvals(slopes).real, reverse=True)
            assert [point.eigenvalue1, point.eigenvalue2] == pytest.approx(expected, abs=1e-5)
            assert point.stable == (point.eigenvalue1 < 0)


@with_corners(25)
def test_scipy_ends_where_the_basins_say(values):
    p = DEFAULT.replace(overlays="log", **values)
    portrait = mo.phase_plane(p)
    if (
        min(abs(v) for e in portrait.states.equilibria for v in (e.eigenvalue1, e.eigenvalue2))
        < 0.002
    ):
        return
    for basin in portrait.basins:
        left, right = np.split(portrait.window.unit(basin.outline), 2)
        right = right[::-1]
        wide = np.flatnonzero(np.abs(right - left).max(axis=1) > 0.05)
        for line in wide[:: max(1, len(wide) // 3)]:
            for share in (0.02, 0.98):
                n1, n2 = end_of_orbit(
                    p, portrait.window.densities(left[line] + share * (right[line] - left[line]))
                )
                assert ("neither", "species1", "species2", "both")[
                    (n1 > 1e-14) + 2 * (n2 > 1e-14)
                ] == basin.fate


def test_steep_mortality_gives_nine_interior_equilibria():
    states = mo.equilibria(DEFAULT, s=10_000, gamma=5, d=0.98, alpha=0)
    kinds = sorted(e.kind for e in states.equilibria if e.present == "both")
    assert kinds == ["saddle"] * 4 + ["source"] + ["stable"] * 4


def test_two_equilibria_meet_at_the_linear_functions_kink():
    (_, kink) = mo.bifurcation(DEFAULT, shape="linear").changes[-2:]
    assert (kink.kind, kink.value, kink.n2) == ("fold", pytest.approx(2), pytest.approx(0.5))
    (point,) = [
        e for e in mo.equilibria(DEFAULT, shape="linear", s=2).equilibria if e.present == "both"
    ]
    assert (point.n2, point.stable) == (pytest.approx(0.5), False)


@pytest.mark.parametrize(
    ("values", "outcome"),
    [
        ({"alpha": 1, "s": 0}, "neutral"),
        ({"alpha": 1, "gamma": 0}, "neutral"),
        ({"d": 1, "s": 0.5}, "both-lost"),
        ({"delta": 1, "s": 0.5}, "species1-wins"),
        ({"alpha": 1}, "contingent-exclusion"),
        ({"alpha": 0, "b2": 1e-30}, "contingent-coexistence"),
    ],
)
def test_exact_boundaries(values, outcome):
    assert mo.equilibria(DEFAULT, **values).outcome == outcome


@pytest.mark.parametrize(
    "values", [{}, {"s": 0.2}, {"shape": "linear", "s": 5, "b": 0.05, "orbits": "0.02:2"}]
)
def test_the_time_series_is_scipys(values):
    p = DEFAULT.replace(**values)
    series = mo.time_series(p)
    for ours in (series.common, series.invasion):
        exact = solve_ivp(
            lambda _, n: n * growth(p, *n),
            (0, 100),
            ours[:, 0],
            "LSODA",
            series.time,
            rtol=1e-10,
            atol=1e-13,
        )
        np.testing.assert_allclose(ours, exact.y, atol=2e-4)


def test_the_presets_show_what_they_say():
    def outcome(name, **changes):
        return mo.equilibria(preset(name), **changes).outcome

    def rarer_gains_more(**changes):
        curve = mo.mortality_curve(preset("fig-3"), **changes)
        return (curve.levels[0] - curve.levels[1]).argmax() == curve.densities.argmin()

    assert [outcome(f"fig-5{panel}") for panel in "abc"] == [
        "coexistence",
        "species1-wins",
        "contingent-coexistence",
    ]
    assert {outcome(name) for name in ("eq-1", "eq-2", "eq-3", "steep", "linear")} == {
        "contingent-coexistence"
    }
    assert outcome("eq-2", s=1) == "species1-wins"
    assert (rarer_gains_more(), rarer_gains_more(s=11)) == (False, True)
    assert "contingent-coexistence" not in mo.regions(preset("null"), size=30).outcome
    for panel in "abcdef":
        result = mo.regions(preset(f"fig-6{panel}"), size=30)
        widths = (~np.isnan(result.frequency)).sum(axis=1)
        assert widths[-1] > widths[0]
        assert panel in "abc" or "coexistence" not in result.outcome[:, 1:]
    density = mo.regions(preset("fig-4f"), size=30).weaker_density
    assert (np.diff(density[15:], axis=0)[~np.isnan(np.diff(density[15:], axis=0))] > 0).all()


@pytest.mark.parametrize("values", [{}, {"s": 5000}, {"b": 0.1, "alpha": 0.1, "d": 0.5}])
def test_a_newcomer_lasts_only_above_its_threshold(values):
    scenario = DEFAULT.replace(**values)
    least = mo.newcomers(scenario).threshold2
    capacity = max(e.n1 for e in mo.equilibria(scenario).equilibria if e.n2 == 0)
    below, above = (end_of_orbit(scenario, (capacity, k * least))[1] for k in (0.98, 1.02))
    assert below < 1e-9 < 0.1 < above


def test_a_newcomer_may_need_nothing_or_have_no_chance():
    result = mo.newcomers(DEFAULT, gamma=5)
    assert result.threshold1 == 0
    assert np.isnan(result.threshold2)
    assert end_of_orbit(DEFAULT.replace(gamma=5), (0.96, 1))[1] < 1e-9


def test_two_points_that_leave_through_different_axes_are_no_fold():
    changes = mo.bifurcation(DEFAULT, s=10_000, gamma=5, alpha=0.5).changes
    kinds = [change.kind for change in changes if change.value == pytest.approx(390.625)]
    assert kinds == ["boundary"]


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-7])
def test_three_close_roots_at_the_kink_are_told_apart(gap):
    for alpha, d, delta in np.random.default_rng(1).uniform(0.05, 0.95, (40, 3)):
        p = DEFAULT.replace(
            shape="linear", alpha=alpha, d=d, delta=delta, s=(1 + alpha) * (1 + gap)
        )
        point = mo.equilibria(p).coexistence
        assert (point.n1, point.n2) == pytest.approx((1 / (1 + alpha),) * 2)


@pytest.mark.parametrize(("alpha", "d"), [(0.5, 0.9), (0.9, 0.3), (0.2, 0.99), (0.97, 0.6)])
def test_a_pitchfork_is_where_the_level_state_turns_stable(alpha, d):
    def imbalance(s):
        n = brentq(lambda n: 1 - (1 + alpha) * n - d / (1 + s * n), 1e-9, 1, xtol=1e-15)
        return d * s / (1 + s * n) ** 2 - (1 - alpha)

    last = mo.tipping_point(DEFAULT, alpha=alpha, d=d).ranges[-1]
    assert last.low == pytest.approx(brentq(imbalance, 1, 1e4, xtol=1e-12), rel=1e-6)


def test_equilibria_are_found_where_the_ratio_of_densities_turns_back():
    p = mo.MODEL.read(
        "d=0.365757&s=42.0425&alpha12=0.253543&alpha21=0.97492&delta=0.945944&b1=0.15267"
        "&b2=0.370253&gamma=1.9998"
    )
    inner = [e for e in mo.equilibria(p).equilibria if e.present == "both"]
    assert [e.kind for e in inner] == ["saddle", "source", "saddle"]
    assert max(abs(growth(p, e.n1, e.n2)).max() for e in inner) < 1e-9


def test_a_cell_has_the_same_equilibria_whichever_cell_comes_before_it():
    choices = dict.fromkeys(COLUMNS, (0, 1e-9, 0.3, 0.9, 1))
    choices |= {"s": (0, 1, 30, 1e4), "power": (-1, 0.5, 1, 4)}
    random, table = np.random.default_rng(1), np.ones((600, len(COLUMNS)))
    for cell, column in enumerate(random.integers(len(COLUMNS), size=len(table))):
        table[cell:, column] = random.choice(choices[COLUMNS[column]])
    apart = zip(*(_solve_rows(row[None]) for row in table), strict=True)
    for together, each in zip(_solve_rows(table), apart, strict=True):
        np.testing.assert_array_equal(together, np.concatenate(each))
