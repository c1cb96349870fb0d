"""Each gallery model against its closed forms, and its orbits against SciPy."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from coexist_core import custom, sweep

preset = custom.MODEL.preset
R_STAR = 0.25 * 1 / (0.75 - 0.25)
KUNO = (1 / 1.1 - 0.2) / (0.008 * 1.2)


@pytest.mark.parametrize(
    ("name", "outcome", "kinds", "point"),
    [
        ("allee", "species1-wins", "point point", [100]),
        ("ricker", "species1-wins", "cycle", [100]),
        ("coexistence", "coexistence", "point", [40 / 0.7, 50 / 0.7]),
        ("first-wins", "species1-wins", "point", [100, 0]),
        ("second-wins", "species2-wins", "point", [0, 100]),
        ("priority", "contingent-exclusion", "point point", [50 / 1.1, 40 / 1.1]),
        ("kuno", "contingent-coexistence", "point point point", [KUNO, KUNO]),
        ("ricker-competition", "coexistence", "chaos", [0.6 / 0.88, 0.7 / 0.88]),
        ("lottery", "species1-wins", "point", [1, 0]),
        ("colonization", "coexistence", "point", [0.5, 1 - 0.5 - (0.1 + 0.2 * 0.5) / 0.8]),
        ("ring", "coexistence", "point", [1 / 2.8] * 3),
        ("ring-unstable", "some-lost", "heteroclinic", [1 / 3.1] * 3),
        ("plant-soil", "coexistence", "point", [0.75 * 0.625, 0.75 * 0.375, 0.625]),
        ("one-resource", "species1-wins", "point", [10 - R_STAR, 0, R_STAR]),
        ("two-resources", "coexistence", "point", [3, 2, 2, 2]),
        ("apparent", "some-lost", "point", [50, 0, (1 - 50 / 200) / 0.02]),
        ("predation", "coexistence", "cycle", [40, 20]),
        ("enrichment", "coexistence", "cycle", [25, 50 * (1 - 25 / 120)]),
        ("nicholson-bailey", "unbounded", "unbounded", [40 * math.log(2), 20 * math.log(2)]),
    ],
)
def test_outcomes_and_equilibria(name, outcome, kinds, point):
    states = custom.equilibria(preset(name))
    assert (states.outcome, [a.kind for a in states.attractors]) == (outcome, kinds.split())
    assert pytest.approx(point, rel=1e-9) in [list(e.densities) for e in states.equilibria]


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("ricker", {}, [("flip", 2)]),
        ("enrichment", {}, [("transcritical", 25), ("hopf", 25 + 2 * 25)]),
        ("colonization", {}, [("transcritical", 0.2**2 / 0.1)]),
        ("apparent", {}, [("transcritical", 25), ("transcritical", 125)]),
        ("one-resource", {}, [("transcritical", 0.65), ("transcritical", 12.5 / 16)]),
        ("allee", {"eq": "dN/dt = N (1 - N/7) - h; h = 1 [0.1, 3]"}, [("fold", 7 / 4)]),
        (
            "allee",
            {"eq": "N(t+1) = r N (1 - M); M(t+1) = N; r = 1.5 [1.1, 2.2]"},
            [("neimark-sacker", 2)],
        ),
    ],
)
def test_bifurcations(name, changes, expected):
    found = custom.bifurcation(preset(name), **changes)
    pairs = list(zip(found.change_kind, found.change_value, strict=True))
    assert pairs == [(kind, pytest.approx(value, rel=1e-5)) for kind, value in expected]


@pytest.mark.parametrize(
    ("r", "kind", "period"),
    [
        (1.99, "point", 0),
        (2.52, "cycle", 2),
        (2.53, "cycle", 4),
        (2.66, "cycle", 8),
        (3, "chaos", 0),
    ],
)
def test_the_ricker_map_doubles_its_period_where_may_found(r, kind, period):
    (attractor,) = custom.equilibria(preset("ricker"), p_r=r).attractors
    assert (attractor.kind, attractor.period) == (kind, period)


def test_eigenvalues():
    centre = custom.equilibria(preset("predation")).equilibria[-1]
    assert (centre.form, max(centre.imaginary)) == ("centre", pytest.approx(math.sqrt(1 * 0.5)))
    spiral = custom.equilibria(preset("nicholson-bailey")).equilibria[-1]
    assert spiral.eigenvalues[0] ** 2 + spiral.imaginary[0] ** 2 == pytest.approx(2 * math.log(2))
    alone = custom.equilibria(preset("coexistence")).equilibria[-1]
    assert alone.eigenvalues == pytest.approx((0.8 * (1 - 0.5), -1))


def test_the_map_of_lotka_volterra_has_its_four_cases_and_one_neutral_cell():
    found = custom.regions(preset("coexistence"), xmin=0.2, xmax=1.8, ymin=0.2, ymax=1.8, size=5)
    names = np.array(["coexistence", "species2-wins", "species1-wins", "contingent-exclusion"])
    expected = names[(found.x > 1) + 2 * (found.y[:, None] > 1)]
    off = (found.x != 1) & (found.y[:, None] != 1)
    assert (found.outcome[off] == expected[off]).all()
    assert np.argwhere(found.outcome == "neutral").tolist() == [[2, 2]]


def test_the_map_marks_cycles_past_the_hopf_line():
    found = custom.regions(preset("enrichment"), ymin=0.15, size=12)
    prey = found.y[:, None] / (0.04 * (0.5 - found.y[:, None]) + 1e-12)
    clear = np.abs(found.x / (25 + 2 * prey) - 1) > 0.03
    assert ((found.outcome == "coexistence") == (found.x > prey)).all()
    assert (found.cycles == (found.x > 25 + 2 * prey))[clear].all()


def test_two_resources_give_a_wedge_in_which_the_start_may_decide():
    found = custom.regions(preset("two-resources"), xmin=3.1, ymin=3.2, size=6)
    slope = (found.y[:, None] - 2) / (found.x - 2)
    assert ((found.outcome == "coexistence") == ((slope > 0.5) & (slope < 2))).all()
    assert custom.equilibria(preset("two-resources"), p_c=0.5).outcome == "contingent-exclusion"
    # Here the equilibrium lies right on the corner of a min().
    assert custom.equilibria(preset("two-resources"), p_S1=8, p_S2=4).outcome == "species1-wins"


def test_noise_keeps_the_weaker_species_in_the_lottery():
    risks = [custom.extinction(preset("lottery"), p_σ=sigma).p_loss2 for sigma in (0, 1)]
    assert (risks[0], risks[1] < 0.1) == (1, True)


def _enrichment(_, y):
    eaten = 0.04 * y[0] / (1 + 0.04 * y[0])
    return [y[0] * (1 - y[0] / 120) - eaten * y[1], (0.5 * eaten - 0.25) * y[1]]


def _chemostat(_, y):
    growth = np.array([0.75 * y[2] / (1 + y[2]), 1.25 * y[2] / (6 + y[2])])
    return [*(y[:2] * (growth - 0.25)), 0.25 * (10 - y[2]) - growth @ y[:2]]


@pytest.mark.parametrize(
    ("name", "slope"),
    [
        ("enrichment", _enrichment),
        ("one-resource", _chemostat),
        ("predation", lambda _, y: [y[0] * (1 - 0.05 * y[1]), y[1] * (0.0125 * y[0] - 0.5)]),
        ("allee", lambda _, y: 0.1 * y * (y / 20 - 1) * (1 - y / 100)),
    ],
)
def test_orbits_agree_with_scipy(name, slope):
    ours = custom.time_series(preset(name))
    span, start = (0, ours.time[-1]), ours.densities[0]
    theirs = solve_ivp(slope, span, start, "DOP853", ours.time, rtol=1e-12, atol=1e-30)
    assert ours.time[-1] == pytest.approx(preset(name)["years"])
    np.testing.assert_allclose(ours.densities, theirs.y.T, rtol=1e-7)


def test_basins_and_nullclines_of_a_symmetric_pair():
    plane = custom.phase_plane(preset("priority"), p_α21=1.5, p_r2=1)
    first = next(basin.outline for basin in plane.basins if basin.fate == "species1")
    assert (first[:, 1] - first[:, 0]).max() == pytest.approx(0, abs=0.2)
    n1, n2 = plane.nullcline1[~np.isnan(plane.nullcline1[:, 0])].T
    np.testing.assert_allclose(n1 + 1.5 * n2, 100)


def test_a_sweep_varies_a_typed_parameter():
    table = sweep(custom.equilibria, preset("allee"), p_K=[50, 150])
    assert table["n1"] == pytest.approx([0, 20, 50, 0, 20, 150])
