"""What a fit calls sure: the equation, interference, plots, and copied rows."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coexist_core import from_link, rarity_cost
from coexist_core.field_data import Source, fit, pairs
from coexist_core.field_data.examples import RAW_TEMPLATES
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parent.parent / "cases"
COLUMNS = RAW_TEMPLATES[0].rows[0]


def file(frame):
    return Source("pots.csv", frame.to_csv(index=False).encode())


def grown(seed, fecundity=60, repeats=4, densities=(0, 4, 15, 50), k=8):
    random, alpha = np.random.default_rng(seed), [[0.1, 0.03], [0.04, 0.12]]
    rows = [
        (
            "KM"[i],
            "KM"[j],
            n,
            random.negative_binomial(k, k / (k + fecundity / (1 + alpha[i][j] * n))),
        )
        for i, j, n, _ in product((0, 1), (0, 1), densities, range(repeats))
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def test_the_best_equation_is_used_and_far_worse_ones_have_no_say():
    result = fit(CASES / "ricker-counts.csv", draws=200)
    table = result.pairs.table()
    assert (table["model"], table["outcome"]) == (["ricker"], ["coexistence"])
    assert result.pairs.verdicts.sureness == (1, 1)
    assert "Beverton" not in " ".join([*result.all_warnings, table["note"][0] or ""])
    chosen = fit(CASES / "ricker-counts.csv", model="beverton-holt", draws=200)
    assert chosen.pairs.table()["p_species1_wins"][0] >= 0.95
    assert chosen.pairs.verdicts.sureness == (0, 1)
    assert "Ricker fits better, and gives “coexistence”" in chosen.pairs.table()["note"][0]


def test_a_verdict_is_not_sure_if_an_equation_that_fits_as_well_has_another():
    """At two densities the curves are alike, but Q is λ − 1 in one and ln λ in the other."""
    random, alpha = np.random.default_rng(1), [[0.02, 0.01], [0.01, 0.02]]
    rows = [
        ("KM"[i], "KM"[j], n, random.poisson((4000, 1000)[i] / (1 + alpha[i][j] * n)))
        for i, j, n, _ in product((0, 1), (0, 1), (0, 5), range(20))
    ]
    result = fit(file(pd.DataFrame(rows, columns=COLUMNS)), draws=200)
    assert result.pairs.table()["p_species1_wins"][0] >= 0.95
    assert result.pairs.verdicts.sureness == (0, 1)
    assert "Ricker fits about as well, and gives “coexistence”" in result.pairs.table()["note"][0]
    again = pairs(Source("draws.csv", result.file("draws.csv")))
    assert (again.verdicts.sureness, again.table()["note"]) == (
        (0, 1),
        result.pairs.table()["note"],
    )


@pytest.mark.parametrize(("b", "outcome"), [(0, "coexistence"), (0.9, "contingent-exclusion")])
def test_interference_is_fitted_where_the_counts_show_it(b, outcome):
    scenario = from_link(f"/?alpha11=0.1&alpha22=0.1&rho=0.2&b={b}&plan_replicates=20")
    frame = pd.DataFrame(rarity_cost.simulated_sheet(scenario).table())
    result = fit(file(frame), draws=0)
    assert (result.study.interference, result.pairs.table()["outcome"]) == (b > 0, [outcome])
    assert rarity_cost.equilibria(scenario).outcome == outcome
    assert not fit(file(frame), interference=False, draws=0).study.interference


def width(result, name="lambda_interval"):
    low, high = result.estimates[0][name]
    return np.log(high / low)


def test_plants_that_only_repeat_their_plot_add_no_certainty():
    once = grown(1).assign(plot=range(64))
    options = {"model": "beverton-holt", "errors": "lognormal", "draws": 400}
    single, fivefold = (fit(file(frame), **options) for frame in (once, pd.concat([once] * 5)))
    assert width(fivefold) == pytest.approx(width(single), rel=0.01)
    assert "whole plots (the 64 of “plot”)" in fivefold.methods
    by_rows = fit(file(pd.concat([once] * 5)), columns={"plot": "ignore"}, **options)
    assert width(by_rows) < 0.55 * width(single)
    assert "taking them as independent" in by_rows.methods


@pytest.mark.parametrize("blocks", [4, 12])
def test_the_interval_from_blocks_is_students(blocks):
    """Where a block only multiplies the offspring, ln λ is a mean of the blocks' own."""
    soil = stats.norm.ppf((np.arange(blocks) + 0.5) / blocks) * 0.05
    rows = [
        (block, "K", "K", n, 100 * np.exp(soil[block]) / (1 + 0.1 * n))
        for block, n in product(range(blocks), (0, 0, 5, 20, 50))
    ]
    frame = pd.DataFrame(rows, columns=["block", *COLUMNS])
    result = fit(file(frame), model="beverton-holt", errors="lognormal", draws=3000)
    low, high = stats.t.interval(0.95, blocks - 1, scale=stats.sem(soil))
    assert width(result) == pytest.approx(high - low, rel=0.1)


def test_the_two_species_of_a_pot_are_drawn_together():
    first = grown(1).query("focal == 'K'").assign(pot=range(32))
    twin = first.replace({"K": "M", "M": "K"}).sample(frac=1, random_state=1)
    result = fit(file(pd.concat([first, twin])), model="beverton-holt", draws=50)
    one, two = result.study.apart(result.draws)
    assert one[:, 0].std() > 1
    assert one[:, 0] == pytest.approx(two[:, 0], rel=1e-3)


def test_an_effect_that_one_plot_shows_has_no_interval():
    frame = grown(1).assign(plot=range(64))
    frame.loc[(frame.focal == "K") & (frame.competitor == "M") & (frame.density > 0), "plot"] = 99
    result = fit(file(frame), draws=100)
    assert result.estimates[0]["alpha_interval"]["M"] == [None, None]
    assert result.pairs.verdicts.sureness[0] == 0


def test_rows_that_only_repeat_their_pot_add_no_evidence_of_interference():
    scenario = from_link("/?alpha11=0.1&alpha22=0.1&rho=0.2&b=0.25")
    once = pd.DataFrame(rarity_cost.simulated_sheet(scenario).table())
    single, fivefold = (
        fit(file(frame), model="beverton-holt", interference=True, draws=0).estimates[0]
        for frame in (once, pd.concat([once] * 5))
    )
    ends = [each["b_interval"]["Species 2"] for each in (single, fivefold)]
    assert 0.8 < np.ptp(ends[1]) / np.ptp(ends[0]) < 1.6


def repeats(frame):
    return [text for text in read([file(frame)], Choices()).warnings if "repeat" in text]


@pytest.mark.parametrize(("fecundity", "k"), [(2, 0.5), (8, 1000), (60, 8), (60, 1000), (900, 3)])
def test_sound_counts_are_not_called_copies(fecundity, k):
    for seed, size in product(range(8), (3, 30)):
        frame = grown(seed, fecundity, size, k=k)
        ordered, scaled = (
            frame.sort_values(list(COLUMNS)),
            frame.assign(offspring=12.5 * frame.offspring),
        )
        assert not any(map(repeats, (frame, ordered, scaled)))


@pytest.mark.parametrize("fecundity", [20, 900])
def test_copies_are_found(fecundity):
    frame = grown(1, fecundity)
    assert "64 rows repeat others" in repeats(pd.concat([frame, frame]))[0]
    assert "row 66, which repeats row 2" in repeats(pd.concat([frame, frame[:16]]))[0]
    assert repeats(pd.concat([frame, frame]).assign(pot=[*range(64)] * 2).sort_index())
