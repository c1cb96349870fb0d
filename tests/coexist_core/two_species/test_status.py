"""A search that gives up says so."""

import numpy as np
import pytest

from benchmarks.audit.calm_claims import ends_as
from benchmarks.audit.orbits import ABSENT, model_of
from coexist_core import from_link, mortality, rarity_cost
from coexist_core.analyses.outcomes import Fate
from coexist_core.two_species.basins import basins_in, fates_along
from coexist_core.two_species.solver import KEPT, LOST, UNKNOWN
from tests.new_model import MODEL, LeslieGower


class Unsure(LeslieGower):
    """Species 1 wins from a share above 60%, and loses below 30%."""

    def loss_test(self, inputs, states, fine):
        def test(species, starts):
            share = starts[:, 0] / starts.sum(axis=1)
            first = np.select([share > 0.6, share < 0.3], [KEPT, LOST], UNKNOWN)
            return np.where(species == 0, first, -first)

        return test


def test_starts_whose_steps_run_out_are_undecided_in_words_and_in_the_portrait():
    scenario, solver = MODEL.scenario(alpha12=2, alpha21=2), Unsure()
    states = solver.states(scenario)
    fates = fates_along(solver, scenario, states, 0, [4])
    assert [fate.who for fate in fates] == [Fate.SPECIES2, Fate.UNDECIDED, Fate.SPECIES1]
    assert (fates[1].low, fates[1].high) == pytest.approx((0.3, 0.6), abs=1e-5)
    basins, _ = basins_in(solver, scenario, states, solver.window(scenario))
    assert {basin.fate for basin in basins} == {fate.who for fate in fates}


@pytest.mark.parametrize(
    ("link", "analysis"),
    [
        ("/mortality?d=1&s=1.1&b2=6.686395803123075e-06&rho=0", "equilibria"),
        ("/mortality?d=1&s=42&b2=6.686395803123075e-06&rho=0", "tipping-point"),
        ("/mortality?d=1&s=42&b2=6.686395803123075e-06&rho=0", "bifurcation"),
        (
            "/mortality?d=1&s=42&b2=6.686395803123075e-06&rho=0",
            "verdict",
        ),
    ],
)
def test_the_api_gives_the_status(client, link, analysis):
    route = f"/api/v1/mortality/{analysis}"
    assert client.get(f"{route}?{link.partition('?')[2]}").json["status"] == "undecided"
    assert client.get(route).json["status"] == "complete"


@pytest.mark.parametrize("model", [rarity_cost, mortality], ids=lambda each: each.MODEL.id)
def test_no_preset_is_undecided(model):
    for preset in model.MODEL.presets:
        calm = model.MODEL.preset(preset.id).replace(sigma=0, runs=1)
        assert model.verdict(calm).status == "complete", preset.id


def test_a_species_that_barely_lives_alone_does_so_in_the_audit_too():
    """With d = 1, it holds at n = 1 − 1/s."""
    scenario = from_link("/mortality?delta=1&s=1.00046")
    (alone,) = (e for e in mortality.equilibria(scenario).equilibria if e.present == "species2")
    assert alone.n2 == pytest.approx(1 - 1 / 1.00046)
    assert ends_as(model_of(scenario), ABSENT, np.log(2), "species2") is not False
    assert ends_as(model_of(scenario.replace(s=0.999)), ABSENT, np.log(2), "neither")


def test_a_threshold_just_short_of_the_residents_density_is_on_its_true_side():
    scenario = from_link(
        "/mortality?d=0.8287372966564971&s=1.9168967599286921&alpha=0.916862255144378&shape=linear"
    )
    lost, kept = mortality.verdict(scenario).along("newcomer1")[0]
    assert 0.9999 < kept.low < 1
    assert ends_as(model_of(scenario), np.log((kept.low + 1) / 2), 0, "both") is not False
    assert ends_as(model_of(scenario), np.log(2 * kept.low - 1), 0, lost.who)


@pytest.mark.parametrize(
    "query",
    [
        "d=0.12&s=0.62&alpha12=0.13&alpha21=0.7&delta=1&b1=0.18&shape=linear",
        "d=1&s=7.8233&alpha12=0.3718&alpha21=1.0389&gamma=1.7012",
    ],
)
def test_a_decline_that_slows_down_for_ever_is_still_decided(query):
    verdict = mortality.verdict(from_link(f"/mortality?{query}"))
    assert verdict.status == "complete"
    assert Fate.NEITHER in {fate.who for fate in verdict.fates}
