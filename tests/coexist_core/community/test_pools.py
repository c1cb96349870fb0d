import numpy as np
import pytest

from benchmarks.community import S_VALUES, SCENARIOS, agreement, lsoda, pools_of
from coexist_core import InputError, mortality
from coexist_core import community as co
from coexist_core.community.dynamics import Pool
from coexist_core.community.pools import at_safety, draw_pool, final_densities
from tests.plain_mortality import end_of_orbit

DEFAULT, preset = co.MODEL.scenario(), co.MODEL.preset


def mean_richness(name, **changes):
    curve = co.richness_curve(preset(name), pools=6, **changes)
    assert curve.settled.all()
    return curve.richness.mean(axis=0)[np.isin(curve.s, S_VALUES)]


def test_survivors_are_those_of_lsoda():
    assert agreement([pool for scenario in SCENARIOS for pool in pools_of(scenario, 2)]) >= 0.98


@pytest.mark.parametrize(
    "values",
    [{}, {"gamma": 3, "s": 500}, {"gamma": 0}, {"shape": "linear", "s": 8}, {"fraction": 0.5}],
)
def test_a_run_ends_exactly_at_the_equilibrium(values):
    p = DEFAULT.replace(species=40, **values)
    pool = at_safety(draw_pool(p, 1), p["s"])
    densities, settled = final_densities(pool, None)
    assert settled
    np.testing.assert_allclose(densities, lsoda(pool, 1e-10, 1e-13, 50_000), atol=1e-7)
    np.testing.assert_allclose(co.pool_run(p).densities[-1], densities, atol=1e-9)


@pytest.mark.parametrize(
    ("scenario", "shape"),
    [
        ("competition", [100, 100, 93, 49, 87, 99, 100]),
        ("mortality", [50, 48, 38, 42, 100, 100, 100]),
        ("interference", [3, 3, 3, 5, 39, 78, 98]),
        ("all", [15, 15, 14, 19, 28, 33, 33]),
    ],
)
def test_richness_has_the_shapes_of_figure_7(scenario, shape):
    """The expected values are means of three other pools, so they have their own scatter."""
    assert mean_richness(scenario).tolist() == pytest.approx(shape, rel=0.15, abs=1.5)


@pytest.mark.parametrize(
    "values", [{}, {"s": 3}, {"alpha": 0.3, "delta": 0.4, "b2": 0.05, "b1": 0.02, "gamma": 2}]
)
def test_with_two_species_it_is_the_two_species_model(values):
    p = mortality.MODEL.scenario(**values)
    matrices = (
        np.array(
            [[1, p[f"{x}2{'1' * (x == 'alpha')}"]], [p[f"{x}1{'2' * (x == 'alpha')}"], 1]],
            np.float32,
        )
        for x in ("alpha", "b")
    )
    deaths = p["d"] + np.array([0, p["delta"]]) * (1 - p["d"])
    densities, _ = final_densities(
        Pool(*matrices, deaths, np.full(2, p["s"]), p["gamma"], True), None
    )
    assert densities == pytest.approx(end_of_orbit(p, [1, 1]), abs=1e-6)
    assert any(
        (e.n1, e.n2) == pytest.approx(densities, abs=1e-6)
        for e in mortality.equilibria(p).equilibria
        if e.stable
    )


def test_a_run_that_cycles_is_reported_as_unsettled():
    """May and Leonard's rock, paper and scissors, at the α + β = 2 that gives closed orbits."""
    competition = np.array([[1, 0.5, 1.5], [1.5, 1, 0.5], [0.5, 1.5, 1]], np.float32) * np.float32(
        [[1], [1.5], [2]]
    )
    pool = Pool(competition, np.eye(3, dtype=np.float32), np.zeros(3), np.zeros(3), 1.0, False)
    densities, settled = final_densities(pool, None)
    assert (np.count_nonzero(densities), settled) == (3, False)


def test_the_same_pools_serve_every_s_and_any_number_of_pools():
    curve = co.richness_curve(DEFAULT, pools=12)
    assert (
        co.richness(DEFAULT, pools=5).richness.tolist()
        == curve.richness[:5, curve.s == 100].ravel().tolist()
    )
    assert (
        co.rank_abundance(DEFAULT, pool=12, s=1).survived.sum() == curve.richness[11, curve.s == 1]
    )
    assert len({tuple(row) for row in curve.richness}) == 12


def test_traits_fill_their_ranges():
    pool = draw_pool(DEFAULT.replace(alpha_min=0.02, delta_max=0.5, fraction=0.3), 1)
    others = ~np.eye(100, dtype=bool)
    assert np.quantile(pool.competition[others], [0, 0.5, 1]) == pytest.approx(
        [0.02, 0.06, 0.1], abs=0.002
    )
    assert np.quantile(pool.interference[others], [0, 0.5, 1]) == pytest.approx(
        [0, 0.005, 0.01], abs=0.0003
    )
    assert 0.5 <= pool.mortality.min() < 0.7 < pool.mortality.max() <= 0.75
    assert np.count_nonzero(pool.safety) == 30


def test_the_supplements():
    common, rare = mean_richness("arrive-common"), mean_richness("arrive-rare")
    assert common[-1] > 1.5 * common[0]
    assert rare[-1] < rare[0]
    ranks = co.rank_abundance(preset("fraction"), s=10_000)
    assert sorted(ranks.species[ranks.survived]) == list(range(1, 51))


def test_without_density_dependence_the_order_of_arrival_does_not_matter_to_weak_competitors():
    p = DEFAULT.replace(species=20, s=0, b_max=0, delta_max=0.3)
    np.testing.assert_allclose(
        co.pool_run(p, arrival=1e-5).densities[-1], co.pool_run(p).densities[-1], atol=1e-9
    )


def test_an_upside_down_range_is_refused():
    with pytest.raises(InputError, match="alpha_min must not be above alpha_max"):
        DEFAULT.replace(alpha_min=0.2)


def test_the_server_stops_at_300_species_and_the_core_does_not(client):
    assert len(client.get("/api/v1/community/richness?species=300&pools=2").json["richness"]) == 2
    refusal = client.get("/api/v1/community/richness?species=301&pools=1")
    assert refusal.status_code == 413
    assert "limit is 300 species" in refusal.json["error"]
    assert co.richness(DEFAULT, species=600, pools=1).settled.all()


@pytest.mark.parametrize(
    ("values", "left"), [({"alpha_min": 1, "alpha_max": 1, "s": 0}, 10), ({"d": 1, "s": 0.5}, 0)]
)
def test_a_neutral_or_an_empty_community_settles(values, left):
    result = co.richness(DEFAULT, species=10, pools=1, b_max=0, delta_max=0, **values)
    assert (result.richness[0], result.settled[0]) == (left, True)


def test_the_pool_shown_loses_its_last_species_too():
    assert not co.rank_abundance(DEFAULT, d=1, s=0.1).survived.any()


def test_the_threshold_can_change_who_is_left():
    from coexist_core import community

    pools = community.MODEL.preset("interference").replace(s=0.01, pools=3)
    usual, low = (community.richness(pools, threshold=t).richness for t in (1e-3, 1e-12))
    assert (usual.max(), low.tolist()) == (4, [2, 2, 2])


@pytest.mark.parametrize("link", ["", "d=0.6", "b_max=0&species=50"])
def test_the_draft_of_the_curve_has_every_s_of_the_first_pool(link):
    curve = co.richness_curve
    inputs = curve.inputs(co.MODEL.read(f"{link}&pools=2"))
    draft, final = map(curve.compute, (curve.draft(inputs), inputs))
    assert draft.s.tolist() == final.s.tolist()
    assert draft.richness.tolist() == final.richness[:1].tolist()
