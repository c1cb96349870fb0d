"""Equations that are hard to follow get a right answer, or a plain explanation."""

import math

import numpy as np
import pytest

from coexist_core import InputError, custom
from coexist_core.custom.gallery import COMPETITION

typed = custom.MODEL.scenario


@pytest.mark.parametrize(("first", "second"), [(1e-3, 1e-3), (1e6, 1e6), (1e6, 1e-3), (1e-7, 1e12)])
def test_the_window_is_found_at_any_size(first, second):
    sizes = {"p_K1": first, "p_K2": second, "p_r1": 1e-4, "p_r2": 1e-3}
    scenario = typed(p_α12=0.5 * first / second, p_α21=0.5 * second / first, **sizes)
    plane = custom.phase_plane(scenario)
    assert plane.states.outcome == "coexistence"
    assert plane.states.coexistence.densities == pytest.approx(
        (first / 1.5, second / 1.5), rel=1e-8
    )
    assert plane.window.corners[1] / (first, second) == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dN/dt = N (1 - N/K); K = 0", "“N/K” divides by zero"),
        ("dN/dt = (-1 - N)^0.5", "“(-1 - N)^0.5” raises a negative number"),
        ("N(t+1) = log(-N)", "logarithm of a negative number"),
        ("N(t+1) = exp(1000 + N)", "overflows"),
    ],
)
def test_what_has_no_value_is_named(text, words):
    with pytest.raises(InputError) as caught:
        custom.equilibria(typed(eq=text))
    assert words in str(caught.value)


def test_a_fault_from_some_starts_leaves_the_rest():
    states = custom.equilibria(typed(eq="dN/dt = N (1 - N) sqrt(N - 0.01)"))
    assert [each.kind for each in states.attractors] == ["point", "undefined"]
    assert "square root of a negative number" in states.problem


def test_blow_up_is_found_at_its_time():
    scenario = typed(eq="dN/dt = N^2", n1=0.25)
    series = custom.time_series(scenario)
    assert (custom.equilibria(scenario).outcome, series.time[-1]) == ("unbounded", pytest.approx(4))
    assert "without bound" in series.problem


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("N(t+1) = N + 1", "unbounded"),
        ("N(t+1) = N + 1; P(t+1) = 2 P/(1 + P)", "unbounded"),
        ("dN/dt = N (1 - N/(N + 1))", "unbounded"),
        ("dN/dt = N max(0, 1 - N)", "neutral"),
        ("dN/dt = N (1 - N + 2 P); dP/dt = P (1 - P + 2 N)", "unbounded"),
        ("dN/dt = N (1 - N) - 0.3", "both-lost"),
        ("N(t+1) = 4.5 N (1 - N)", "both-lost"),
        (
            "N(t+1) = 63.257 N exp(-0.97463 N - 0.00047 P);"
            "P(t+1) = 52.42 P exp(-0.00035 P - 1.06098 N)",
            "contingent-exclusion",
        ),
        ("dN/dt = N log(5/N)", "species1-wins"),
        ("N(t+1) = 900 N exp(-N - 0.5 P); P(t+1) = 800 P exp(-P - 0.5 N)", "coexistence"),
        (
            "N(t+1) = N exp(2.8 (1 - N - 1.4 P)); P(t+1) = P exp(2.8 (1 - P - 0.3 N))",
            "species2-wins",
        ),
        ("J(t+1) = 3 A/(1 + A); A(t+1) = 0.4 J + 0.5 A", "coexistence"),
        (
            "dN/dt = N (-1 + 3 P/(1 + P) - 0.1 N); dP/dt = P (-1 + 3 N/(1 + N) - 0.1 P)",
            "contingent-coexistence",
        ),
    ],
)
def test_outcomes_beyond_competition(text, outcome):
    assert custom.equilibria(typed(eq=text)).outcome == outcome


def test_a_food_chain_is_chaotic_where_hastings_and_powell_found_it():
    text = (
        "f = 5 x/(1 + b x); g = 0.1 y/(1 + 2 y); dx/dt = x (1 - x) - f y;"
        "dy/dt = f y - g z - 0.4 y; dz/dt = g z - 0.01 z"
    )
    kinds = [custom.equilibria(typed(eq=text), p_b=b).attractors[0].kind for b in (2, 3)]
    assert kinds == ["point", "chaos"]


def test_six_variables():
    names = [f"x{i}" for i in range(6)]
    lines = (
        f"d{x}/dt = {x} ({k} - 0.5 {x} - 0.5 total)"
        for x, k in zip(names, [1] * 5 + [0.2], strict=True)
    )
    states = custom.equilibria(typed(eq=";".join([*lines, f"total = {'+'.join(names)}"])))
    (attractor,) = states.attractors
    assert (states.outcome, attractor.low) == ("some-lost", pytest.approx([1 / 3] * 5 + [0]))


@pytest.mark.parametrize("rate", [300, 1e7, 1e9])
def test_a_stiff_model_is_followed_to_the_end(rate):
    scenario = typed(eq="dN/dt = N (1 - R); dR/dt = k (N - R)", p_k=rate, n1=0.1, n2=0.1, years=5)
    series = custom.time_series(scenario)
    assert custom.equilibria(scenario).coexistence.densities == pytest.approx((1, 1))
    assert (series.problem, series.time[-1]) == ("", pytest.approx(5))
    logistic = 1 / (1 + 9 * math.exp(-series.time[-1]))
    assert series.densities[-1, 0] == pytest.approx(logistic, rel=0.01)


def test_noise_that_breaks_the_equations_leaves_the_verdict_without_noise():
    verdict = custom.verdict(typed(eq="N(t+1) = 2 N sqrt(1 + E1)/(1 + N)"))
    assert (verdict.outcome, verdict.risk) == ("species1-wins", None)
    assert "square root of a negative number" in verdict.not_done


def test_noise_in_continuous_time_has_variance_one_in_each_spell():
    scenario = typed(eq="dN/dt = N E1", n1=1, years=1, threshold=math.exp(-1), runs=20_000)
    assert custom.extinction(scenario).p_loss == pytest.approx(0.1587, abs=0.008)


def test_a_map_in_pieces_is_the_whole_map(monkeypatch):
    whole = custom.regions(typed(eq=COMPETITION), size=7)
    monkeypatch.setattr("coexist_core.custom.results.regions.PIECE_STEPS", 2e6)
    inputs = custom.regions.inputs(typed(regions_size=7))
    assert len(list(custom.regions.split(inputs))) > 2
    assert np.array_equal(custom.regions(typed(), size=7).persists, whole.persists)
