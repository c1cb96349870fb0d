"""Equations with the time in them, against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from coexist_core import InputError, custom

typed = custom.MODEL.scenario


@pytest.mark.parametrize(
    ("rate", "integral"),
    [
        ("sin(t)", 1 - math.cos(60)),
        ("cos(t - 1)", math.sin(59) + math.sin(1)),
        ("ifelse(t > 50 & t < 50.01, 100, 0)", 1),
        ("np.where((t <= 1) | (t ≥ 59), 1, 0)", 2),
        ("(t %% 10 < 0.001)*100", 0.6),
        ("ifelse(t % 10 > 9.99, 10, 0)", 0.6),
        ("(mod(floor(t), 30) == 7)", 2),
        ("exp(-1e4 (t - 40)^2)", math.sqrt(math.pi) / 100),
        ("ifelse(sin(2 pi t/20) > 0.9999, 1, 0)", 60 * math.acos(0.9999) / math.pi),
        ("max(0, 1 + sin(t))/60", (61 - math.cos(60)) / 60),
        ("f(t); f(x) = x/1800", 1),
    ],
)
def test_no_pulse_is_stepped_over(rate, integral):
    scenario = typed(eq=f"N(0) = 1; dN/dt = s*E1*N + N*{rate}; s = 1e-9", years=60)
    assert custom.time_series(scenario).densities[-1, 0] == pytest.approx(math.exp(integral), 1e-4)
    assert custom.noisy_runs(scenario).densities[0][:, -1] == pytest.approx(
        math.exp(integral), 1e-2
    )


@pytest.mark.parametrize(
    "text",
    [
        "def f(s, y):\n  return [0*y[0] + np.where(s < 2, s, 0)]",
        "f <- function(s, y, p) {\ndN <- ifelse(s < 2, s, 0)\nlist(c(dN))\n}\ny0 <- c(N = 1)",
    ],
)
def test_pasted_code_keeps_its_own_name_for_the_time(text):
    scenario = typed(eq=text, n1=1, years=5)
    assert custom.time_series(scenario).densities[-1, 0] == pytest.approx(3)


def test_a_map_starts_in_year_0():
    scenario = typed(eq="N(t+1) = N + t + s E1; N(0) = 1; s = 1e-9", years=4)
    assert custom.time_series(scenario).densities[:, 0].tolist() == [1, 1, 2, 4, 7]
    assert custom.noisy_runs(scenario).densities[0][0] == pytest.approx([1, 1, 2, 4, 7])


@pytest.mark.parametrize(
    ("text", "period", "outcome"),
    [
        ("dN/dt = N (0.01 + sin(2 pi t/365) - N)", 365, "species1-wins"),
        ("dN/dt = N (-0.01 + sin(t) + cos(1.5 t) - N)", 4 * math.pi, "both-lost"),
        ("dN/dt = N (0.1 + sin(t))", 2 * math.pi, "unbounded"),
        ("dN/dt = N (1 - N) - ifelse(mod(t, 5) < 0.01, 510, 0) N", 5, "both-lost"),
        ("dN/dt = N (1 - N) - ifelse(mod(t, 5) < 0.01, 490, 0) N", 5, "species1-wins"),
        ("dN/dt = ifelse(mod(t, 5) > 4.9, 1, 0) - N", 5, "species1-wins"),
        ("N(t+1) = N exp(2.2 + 0.3 (-1)^t - N)", 2, "species1-wins"),
        ("N(t+1) = N exp(3.2 + 0.1 (t %% 3 == 0) - N)", 3, "species1-wins"),
        ("dN/dt = N (1 - 0.001 t - N)", math.nan, "undecided"),
        ("dN/dt = N (sin(t) + ifelse(t > 900, -1, 1) - N)", math.nan, "undecided"),
        (
            "dx/dt = x (1 + sin(t) - x - y); dy/dt = y (1 + sin(t) - x - y)",
            2 * math.pi,
            "undecided",
        ),
    ],
)
def test_the_period_and_the_outcome(text, period, outcome):
    verdict = custom.verdict(typed(eq=text))
    assert (verdict.period, verdict.outcome) == (pytest.approx(period, nan_ok=True), outcome)


def test_a_forced_map_of_outcomes_follows_the_means():
    """Each resident's mean is its mean r, so the seasons leave the borders at α = 1."""
    text = "dx/dt = x (1 + sin(t) - x - a y); dy/dt = y (1 + 0.8 cos(t) - y - b x)"
    found = custom.regions(typed(eq=text), xmin=0.7, xmax=1.3, ymin=0.7, ymax=1.3, size=4)
    names = np.array(["coexistence", "species2-wins", "species1-wins", "contingent-exclusion"])
    assert (found.outcome == names[(found.x > 1) + 2 * (found.y[:, None] > 1)]).all()
    for noise in ("", " + 0.2 x E1"):
        rates = custom.invasion(typed(eq=text.replace(";", f"{noise};"), p_a=0.6, p_b=1.2)).rates
        assert rates == pytest.approx({"x": 0.4, "y": -0.2}, abs=2e-3 if noise else 1e-4)


def test_the_seasonal_pair_agrees_with_scipy():
    def slope(t, y):
        season, room = 0.8 * math.sin(2 * math.pi * t / 12), 1 - y[0]
        return [y[0] * (1.1 * (1 + season) * room - 0.3), (1 - season) * room - 0.3]

    theirs = solve_ivp(slope, (0, 240), [0.5, 0], t_eval=[228, 240], rtol=1e-10, atol=1e-12)
    seasons, rate = custom.MODEL.preset("seasons"), np.diff(theirs.y[1])[0] / 12
    assert custom.invasion(seasons).rates["N2"] == pytest.approx(rate, abs=1e-5)
    assert custom.mechanisms(seasons).invaders["N2"].rate == pytest.approx(rate, abs=1e-5)
    (cycle,) = custom.verdict(seasons).attractors
    assert (cycle.kind, cycle.present, cycle.period) == ("forced", (1, 2), 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dN/dt = N sin(wt)", r"product w\*t"),
        ("dN/dt = ifelse(t == 5, 1, 0)", "instant"),
        ("dN/dt = ifelse(2 < t < 5, 1, 0)", "two things at a time"),
        ("dN/dt = 2*t %% 3", "Do you mean"),
        ("dN/dt = r N; environment: r", "cannot be the environment"),
        ("dN/dt = N; environment: N; competition: N", "cannot be both"),
    ],
)
def test_what_is_unclear_gets_a_question(text, words):
    with pytest.raises(InputError, match=words):
        typed(eq=text)
