"""Who persists, by invasion growth rates and true attractors, against theory and SciPy."""

import csv
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from coexist_core import InputError, custom
from coexist_core.custom.language.mistakes import MOST_VARIABLES

typed = custom.MODEL.scenario

RING = """dA/dt = A(1 - A - a B - b C); dB/dt = B(1 - B - a C - b A); dC/dt = C(1 - C - a A - b B)
a = 0.8; b = 1.3"""
SIS = "dS/dt = -b S I + g I; dI/dt = b S I - g I; b = 3e-4; g = 0.1"
PHAGE = "dB/dt = 0.7 B (1 - B/1e9) - 1e-9 B V - 0.2 B; dV/dt = 1e-7 B V - 0.2 V"
DROOP = """dN/dt = (1 - 1/Q) N - 0.1 N; dQ/dt = 10 R/(R + 1) - (Q - 1)
dR/dt = 10 - R - 10 N R/(R + 1)"""
TWO_CONSUMERS = """dP1/dt = P1 (0.15 R/(50 + R) - 0.1); dP2/dt = P2 (0.00099 R - 0.11)
dR/dt = 0.1 R (1 - R/300) - 0.5 P1 R/(50 + R) - 0.003 P2 R"""
DEEP_CYCLE = """dN/dt = r N (1 - N/K) - a N P/(1 + a h N); dP/dt = e a N P/(1 + a h N) - m P
K = 500; m = 0.2; r = 1; a = 0.1; h = 0.5; e = 0.5"""
SPRING = "dx/dt = y; dy/dt = -2x - y"
LAST_TWO = """dA/dt = A(1 - A - 2B - 2C); dB/dt = B(1 - B - 0.1A - 0.5C)
dC/dt = C(1 - C - 0.1A - 0.5B)"""


def kinds(states):
    return [each.kind for each in states.attractors]


def rates(invasion):
    return {each.present: each.rates for each in invasion.communities}


@pytest.mark.parametrize("a", [0.1, 0.3, 0.5, 0.8, 0.95])
@pytest.mark.parametrize("b", [1.02, 1.3, 1.6, 2.1, 3])
def test_a_ring_attracts_if_its_negative_rates_outweigh_its_positive_ones(a, b):
    states = custom.equilibria(typed(eq=RING, p_a=a, p_b=b))
    attracts = b - 1 > 1 - a
    expected = ("some-lost", ["heteroclinic"]) if attracts else ("coexistence", ["point"])
    assert (states.outcome, kinds(states)) == expected


def test_a_ring_has_a_cycle_in_its_graph_so_the_theorem_is_silent():
    invasion = custom.invasion(typed(eq=RING))
    assert (invasion.acyclic, invasion.permanent, invasion.communities[0].present) == (
        False,
        None,
        (),
    )
    assert rates(invasion)["A",] == pytest.approx({"B": -0.3, "C": 0.2})


def test_a_map_of_rings_has_the_same_border():
    found = custom.regions(typed(eq=RING), xmin=0.1, xmax=0.9, ymin=1.05, ymax=2.05, size=6)
    assert (found.rings == (found.x + found.y[:, None] > 2)).all()
    assert (found.outcome == np.where(found.rings, "some-lost", "coexistence")).all()


@pytest.mark.parametrize(("total", "infected"), [(1000, 2000 / 3), (1e6, 1e6 - 1000 / 3), (300, 0)])
def test_a_conserved_total_comes_from_the_start(total, infected):
    in_text = typed(eq=f"{SIS}; S(0) = {total - 1}; I(0) = 1")
    for scenario in (in_text, typed(eq=SIS, n1=total - 1, n2=1)):
        (attractor,) = custom.equilibria(scenario).attractors
        assert attractor.low == pytest.approx((total - infected, infected))


def test_a_conserved_total_with_no_start_is_asked_for():
    assert custom.verdict(typed(eq=SIS)).outcome == "undecided"
    with pytest.raises(InputError, match=r"Add S\(0\) = …; I\(0\) = …"):
        custom.invasion(typed(eq=SIS))


def test_an_epidemic_ends_at_its_final_size():
    text = "dS/dt = -3e-4 S I; dI/dt = 3e-4 S I - 0.1 I; dR/dt = 0.1 I; S(0) = 999; I(0) = 1"
    spared = brentq(lambda s: s - 999 * math.exp(-3e-3 * (1000 - s)), 1, 300)
    (attractor,) = custom.equilibria(typed(eq=text)).attractors
    assert attractor.low == pytest.approx((spared, 0, 1000 - spared), rel=1e-3)


def test_shares_are_started_with_a_sum_of_one():
    text = "w = 1.2 x y + 0.8 y x; dx/dt = x (1.2 y - w); dy/dt = y (0.8 x - w)"
    states = custom.equilibria(typed(eq=text))
    assert (states.outcome, states.attractors[0].low) == ("coexistence", pytest.approx((0.6, 0.4)))
    assert custom.time_series(typed(eq=text)).densities.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (PHAGE, (2e6, (0.5 - 0.7 * 2e-3) * 1e9)),
        (DROOP, ((10 - 1 / 89) * 9, 1 / 0.9, 1 / 89)),
    ],
)
def test_a_slow_spiral_is_no_cycle(text, point):
    states = custom.equilibria(typed(eq=text))
    assert (states.outcome, kinds(states)) == ("coexistence", ["point"])
    assert states.attractors[0].low == pytest.approx(point)


def test_two_consumers_invade_each_other_on_a_cycling_resource():
    def alone(_, y):
        eaten = y[1] / (50 + y[1])
        growth = 0.1 * y[1] * (1 - y[1] / 300) - 0.5 * y[0] * eaten
        return [y[0] * (0.15 * eaten - 0.1), growth, 0.00099 * y[1] - 0.11]

    def crossing(_, y):
        return y[1] - 100

    crossing.direction = 1
    run = solve_ivp(alone, (0, 8000), [10, 100, 0], events=crossing, rtol=1e-9, atol=1e-12)
    on_the_cycle = np.diff(run.y_events[0][-2:, 2]) / np.diff(run.t_events[0][-2:])
    invasion = custom.invasion(typed(eq=TWO_CONSUMERS))
    assert rates(invasion)["P1", "R"]["P2"] == pytest.approx(on_the_cycle[0], rel=0.01)
    assert rates(invasion)["P2", "R"]["P1"] == pytest.approx(0.15 / (1 + 50 * 0.009) - 0.1)
    assert (invasion.outcome, invasion.permanent) == ("coexistence", True)
    assert kinds(custom.equilibria(typed(eq=TWO_CONSUMERS))) == ["cycle"]


@pytest.mark.parametrize(
    ("sigma", "delta", "outcome"),
    [(0.1, 0.2, "species1-wins"), (1, 0.2, "coexistence"), (1, 1, "species1-wins")],
)
@pytest.mark.parametrize("typed_sigma", ["0", "1"])
def test_noise_keeps_a_lottery_together_only_with_storage(sigma, delta, outcome, typed_sigma):
    text = custom.MODEL.preset("lottery")["eq"].replace("σ = 1", f"σ = {typed_sigma}")
    scenario = typed(eq=text, p_σ=sigma, p_δ=delta)
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    growth = np.log(1 - delta + delta * np.exp(math.sqrt(2) * sigma * nodes) / 1.1)
    (residents,) = (c for c in custom.invasion(scenario).communities if c.present == ("P1",))
    assert residents.rates["P2"] == pytest.approx(growth @ weights / weights.sum(), abs=0.003)
    verdict = custom.verdict(scenario)
    assert (verdict.outcome, verdict.outcome_with_noise) == ("species1-wins", outcome)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("N(t+1) = N exp(0.5 (1 - N))", None),
        ("N(t+1) = 1.1 N exp(E1 - 0.5)/(1 + N)", "both-lost"),
        ("N(t+1) = 0.9 N (1 + E1^2)/(1 + N)", "species1-wins"),
        ("N(t+1) = N exp(E1)", "undecided"),
        ("N(t+1) = 2 N/(1 + N) + 0.3 E1", "undecided"),
    ],
)
def test_the_outcome_with_noise_follows_the_mean_log_growth_when_rare(text, outcome):
    assert custom.verdict(typed(eq=text)).outcome_with_noise == outcome


def test_a_cycle_with_deep_troughs_is_drawn_and_has_the_whole_plane():
    def in_logs(_, y):
        prey, predators = np.exp(y)
        eaten = 0.1 / (1 + 0.05 * prey)
        return [1 - prey / 500 - eaten * predators, 0.5 * eaten * prey - 0.2]

    run = solve_ivp(in_logs, (0, 3000), [3, 2], "LSODA", rtol=1e-10, atol=1e-10, max_step=0.5)
    highest = np.exp(run.y[:, run.t > 1500].max(axis=1))
    plane = custom.phase_plane(typed(eq=DEEP_CYCLE))
    (cycle,) = plane.cycles
    assert cycle[:, 1:].max(axis=0) == pytest.approx(highest, rel=0.01)
    assert [basin.fate for basin in plane.basins] == ["both"]


def test_the_map_of_a_cycle_with_deep_troughs_is_decided():
    found = custom.regions(typed(eq=DEEP_CYCLE), xmin=10, xmax=1000, ymin=0.02, ymax=0.9, size=15)
    prey = found.y[:, None] / (0.1 * (0.5 - 0.5 * found.y[:, None]))
    assert (found.outcome == np.where(found.x > prey, "coexistence", "species1-wins")).all()
    hopf = found.x / (20 + 2 * prey)
    assert (found.cycles == (hopf > 1))[abs(hopf - 1) > 0.03].all()


def test_a_stop_at_zero_is_no_equilibrium():
    states = custom.equilibria(typed(eq=SPRING))
    (origin,) = states.equilibria
    assert (origin.densities, origin.eigenvalues) == ((0, 0), pytest.approx((-0.5, -0.5)))
    assert (states.outcome, states.attractors[0].stopped) == ("both-lost", (2,))
    assert custom.time_series(typed(eq=SPRING)).stopped == ("y",)


@pytest.mark.parametrize(
    ("text", "outcome", "species"),
    [
        (LAST_TWO, "some-lost", ((1,), (2,), (3,))),
        (
            "dR/dt = 1 - R - R A - R B; dA/dt = A (R - 0.2); dB/dt = B (R - 0.4)",
            "species1-wins",
            ((2,), (3,)),
        ),
        ("dR/dt = 1 - R - R A; dA/dt = A (R - 2)", "both-lost", ((2,),)),
    ],
)
def test_a_winner_is_the_only_species_left_and_resources_are_none(text, outcome, species):
    verdict = custom.verdict(typed(eq=text))
    assert (verdict.outcome, verdict.species) == (outcome, species)


def test_the_authors_invasion_graphs(reference):
    with (reference / "invasion_graphs.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if int(row["species"]) <= MOST_VARIABLES]
    assert len(rows) == 40
    for row in rows:
        growth = row["r"].split()
        alpha = np.reshape(row["alpha"].split(), (len(growth), -1))
        lines = (
            f"dN{i}/dt = N{i} ({r}{''.join(f' - {a} N{j}' for j, a in enumerate(alpha[i - 1], 1))})"
            for i, r in enumerate(growth, 1)
        )
        ours = custom.invasion(typed(eq="\n".join(lines)))
        uninvadable = {
            "+".join(name[1:] for name in each.present)
            for each in ours.communities
            if all(rate < 0 for rate in each.rates.values())
        }
        assert (len(ours.communities), len(ours.edges), ours.acyclic, uninvadable) == (
            int(row["communities"]),
            int(row["edges"]),
            row["acyclic"] == "TRUE",
            set(row["uninvadable"].split()),
        ), row["case"]
        assert (ours.permanent is None) == (row["permanent"] == "NA"), row["case"]
