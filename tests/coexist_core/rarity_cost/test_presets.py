"""Each preset's "thing to notice" is true."""

import numpy as np
import pytest

from coexist_core import MODELS
from coexist_core import rarity_cost as rc

preset = rc.MODEL.preset


def test_every_figure_panel_has_a_preset_that_shows_its_focus():
    panels = [
        "1a",
        "1b",
        "1c",
        "1d",
        "2a",
        "2b",
        "2c",
        "2d",
        "3a",
        "3b",
        "4a",
        "4b",
        "4c",
        "5a",
        "5b",
        "6a",
        "6b",
        "s3-1c",
    ]
    assert {f"fig-{panel}" for panel in panels} <= {each.id for each in rc.MODEL.presets}
    assert all(each.focus in preset(each.id)["panels"] for each in rc.MODEL.presets)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_no_two_presets_are_the_same_scenario(model):
    """The page recognises a preset by its values."""
    assert len({model.preset(each.id) for each in model.presets}) == len(model.presets)


def test_starting_points():
    outcomes = {
        "classical": "coexistence",
        "priority": "contingent-exclusion",
        "neutral": "neutral",
    }
    assert {name: rc.equilibria(preset(name)).outcome for name in outcomes} == outcomes
    tipping = rc.tipping_point(preset("near-tipping"))
    assert 0 < tipping.value - tipping.now < 0.02
    states = rc.equilibria(preset("invasibility"))
    assert states.coexistence
    assert max(states.invasion1, states.invasion2) < 1


def test_figure_1():
    assert rc.frequency_dependence(preset("fig-1a")).critical_stable.tolist() == [
        False,
        True,
        False,
    ]
    assert rc.frequency_dependence(preset("fig-1c")).critical_stable.tolist() == [False]
    states = rc.equilibria(preset("fig-1b"))
    assert sum(e.stable for e in states.equilibria) == 3
    assert (states.coexistence.n1, states.coexistence.n2) == pytest.approx(
        (65.83, 65.83), abs=0.005
    )
    (border,) = rc.equilibria(preset("fig-1d")).borders
    assert border.frequency > 0.9


def test_figure_2():
    a, b, c, d = (rc.regions(preset(f"fig-2{panel}")) for panel in "abcd")
    for narrowing in (a, c):
        widths = (~np.isnan(narrowing.frequency)).sum(axis=1)
        assert (np.diff(widths) <= 0).all()
        assert widths[-1] < widths[0] / 2
    assert (~np.isnan(b.frequency)).sum() < 0.65 * b.additive_bound.sum()
    fecundities = d.y[~np.isnan(d.frequency[:, -1])]
    assert 1.3 < fecundities.min() < fecundities.max() < 3


def test_figure_3():
    spread = [
        np.std(run.n1 / (run.n1 + run.n2))
        for run in (rc.noisy_run(preset(f"fig-3{p}")) for p in "ab")
    ]
    assert spread[0] > 0.1
    assert spread[1] < 0.04


def test_figure_4():
    assert rc.risk(preset("fig-4a")).median_years >= 30
    assert rc.risk(preset("fig-4b")).both_present[20] < 0.5
    falls = [
        np.diff(np.log(run[(run > 0) & (run < 0.01)]))
        for run in rc.rarer_density(preset("fig-4a")).density
    ]
    bends = np.concatenate([np.diff(fall) for fall in falls])
    assert len(bends) > 5
    assert (bends < 0).all()
    risk = rc.extinction_map(preset("fig-4c"), size=8).p_loss
    assert np.diff(risk, axis=1).min() > -0.002
    assert np.diff(risk, axis=0).max() < 0.002


def test_figure_5():
    result = rc.storage(preset("fig-5a"))
    for grid in (result.rate2, result.p_loss):
        assert np.unravel_index(grid.argmax(), grid.shape) == (3, 0)


def test_figure_6():
    result = rc.extinction_map(preset("fig-6a"))
    inside = np.flatnonzero(result.coexists[:, -1])
    lower, upper = inside[0], inside[-1]
    assert result.p_loss1[lower, -1] > 0.5 > result.p_loss2[lower, -1]
    assert result.p_loss2[upper, -1] > 0.5 > result.p_loss1[upper, -1]


def test_figure_s3_1c():
    risk = rc.extinction_map(preset("fig-s3-1c"), size=3).p_loss
    assert (risk[1:] > risk[0]).all()
