"""What the lessons assert in words, where no check of their own can hold it."""

import numpy as np
import pytest

from coexist_core import mortality as mo
from coexist_core import rarity_cost as rc
from coexist_core import self_limitation as sl

CALM = rc.MODEL.scenario(sigma=0)


def year(n1, n2, b1=0.25, lambda1=100, luck=(1, 1)):
    return (
        luck[0] * lambda1 * n1 * n1 / (n1 + b1 * n2) / (1 + n1 + 0.2 * n2),
        luck[1] * 100 * n2 * n2 / (n2 + 0.25 * n1) / (1 + n2 + 0.2 * n1),
    )


def settle(n1, n2, **changes):
    for _ in range(500):
        n1, n2 = year(n1, n2, **changes)
    return n1, n2


def seed_needed(sowing):
    """All that is sown, at so much a year, until species 1 would go on by itself."""
    n1, n2 = 0, 99
    for sown in range(1, 300):
        n1 += sowing
        if settle(n1, n2)[0] > 1:
            return sown * sowing
        n1, n2 = year(n1, n2)
    return np.inf


def test_one_sowing_takes_the_least_seed_but_a_trickle_can_do():
    once = next(sowing for sowing in range(1, 30) if seed_needed(sowing) == sowing)
    assert year(2, 99)[0] < 2
    assert seed_needed(2) <= 2 * 25
    assert all(once < seed_needed(sowing) < np.inf for sowing in range(2, once))
    assert seed_needed(1) == np.inf


def test_lowering_b_again_helps_only_a_species_that_is_not_yet_too_rare():
    assert settle(20, 90, b1=0.39)[0] < 1e-6 < 50 < settle(20, 90, b1=0.25)[0]
    assert settle(2, 99, b1=0.25)[0] < 1e-6


def test_too_much_fecundity_drives_out_the_other():
    scenario = CALM.replace(b1=0.6, b2=0.15, rho=0.1, lambda1=300, n1=60, n2=60)
    assert rc.verdict(scenario).fate_from(60, 60) == "species1"


def test_good_years_bring_a_species_back_less_often_the_further_it_has_fallen():
    risks = [rc.extinction(CALM, sigma=0.3, n1=n1, n2=100).p_loss1 for n1 in (9, 6, 2)]
    assert risks[0] < risks[1] < risks[2]
    assert (risks[0] < 0.9, risks[2] > 0.99) == (True, True)


def test_each_fall_is_steeper_and_a_shared_bad_year_keeps_the_shares():
    n1, n2, falls = 8, 99, []
    for _ in range(6):
        before, (n1, n2) = n1, year(n1, n2)
        falls.append(n1 / before)
    assert (np.diff(falls) < 0).all()
    assert np.divide(*year(30, 80, luck=(0.1, 0.1))) == pytest.approx(np.divide(*year(30, 80)))
    assert not rc.verdict(CALM).depends_on_total


def test_both_measures_move_the_thresholds_outward():
    def window(**changes):
        (both,) = (f for f in rc.verdict(CALM, **changes).along("share")[0] if f.who == "both")
        return both.low, both.high

    for low, high in (window(b=0.15), window(rho=0.1)):
        assert low < window()[0] < window()[1] < high


def test_a_settled_species_keeps_out_a_rare_newcomer_but_not_a_large_one():
    verdicts = {n: rc.verdict(CALM, b=0, alpha=1.3, n1=99, n2=n) for n in (1, 150)}
    assert [v.fate_from(99, n) for n, v in verdicts.items()] == ["species1", "species2"]


def test_a_stabilized_species_is_likely_back_within_a_few_years():
    def back_within(years, strength):
        p, random = sl.MODEL.scenario(self_limitation=strength), np.random.default_rng(1)
        n1, n2, back = np.ones(5000), np.full(5000, 16), np.zeros(5000, bool)
        for _ in range(years):
            n1, n2 = (
                random.poisson(20 * n1 / (1 + p["alpha11"] * n1 + p["alpha12"] * n2)),
                random.poisson(19 * n2 / (1 + p["alpha22"] * n2 + p["alpha21"] * n1)),
            )
            back |= n1 >= 5
        return back.mean()

    assert back_within(4, 1) < 0.25 < 0.6 < back_within(4, 5)


def test_safety_goes_first_to_the_common_species_and_then_to_the_rare():
    low, high = (mo.mortality_curve(mo.MODEL.scenario(s=s)).levels for s in (0.3, 20))
    assert [(levels[0] - levels[1]).argmax() for levels in (low, high)] == [0, 1]
