"""The main page with a field study's values: λ in thousands, and a thousandfold gap in density."""

import numpy as np
import pytest

from coexist_core import rarity_cost as rc
from layouts.catalogue import PANELS
from layouts.plots.plot import Shares

LOPSIDED = rc.MODEL.scenario(
    lambda1=3000,
    lambda2=30,
    alpha11=1e-4,
    alpha22=1e-3,
    alpha12=1e-3,
    alpha21=5e-7,
    b=2e-5,
    runs=128,
)


def draw(panel, scenario):
    return PANELS["rarity-cost", panel].draw(scenario, lambda analysis, s: analysis(s))


def trace_named(view, name):
    return next(trace for trace in view.figure["data"] if trace["name"] == name)


def test_each_species_fills_its_strip_and_a_drag_holds_both_scales():
    view = draw("trajectories", LOPSIDED)
    for species, axis in ((1, "yaxis2"), (2, "yaxis")):
        median = trace_named(view, f"Median of sp. {species}")["y"]
        assert 0.2 < median.mean() / view.figure["layout"][axis]["range"][1] < 1
    dragged = draw("trajectories", LOPSIDED.replace(lambda1=30, **view.hold))
    assert dragged.figure["layout"] == view.figure["layout"]
    usual = draw("trajectories", rc.MODEL.scenario(runs=128)).figure["layout"]
    assert usual["yaxis"]["range"] == usual["yaxis2"]["range"]


def test_equilibria_near_100_percent_are_drawn_apart_and_hover_gives_the_true_share():
    exact = [e.frequency for e in rc.equilibria(LOPSIDED).equilibria if e.present == "both"]
    diamonds = trace_named(draw("frequency", LOPSIDED), "Exact equilibria")
    assert exact[2] - exact[1] < 0.001
    assert np.diff(diamonds["x"]).min() > 0.05
    assert diamonds["customdata"] == pytest.approx(exact)
    heights = trace_named(draw("bifurcation", LOPSIDED), "Stable")["y"]
    assert ((heights > 0.6) & (heights < 0.9)).any()
    assert draw("bifurcation", rc.MODEL.scenario()).hold["bifurcation_stretch"] == 0
    assert Shares(4).place([0, 0.5, 1]) == pytest.approx([0, 0.5, 1])


def test_the_verdict_gives_a_tiny_threshold_in_digits():
    assert "0.00002%" in str(draw("verdict", LOPSIDED).body)


def test_the_real_presets_do_what_their_notices_say():
    for name, limit in (("thistle-chia", 0.11), ("filaree-lotus", 0.0007)):
        assert rc.equilibria(rc.MODEL.preset(name)).coexistence
        assert rc.tipping_point(rc.MODEL.preset(name)).value == pytest.approx(limit, rel=0.03)
    assert round(rc.equilibria(rc.MODEL.preset("filaree-lotus")).coexistence.frequency, 2) == 0.99
