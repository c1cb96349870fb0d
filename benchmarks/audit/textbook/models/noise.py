"""Models in a random environment, whose long-run answer follows from a mean growth rate."""

from math import exp

from benchmarks.audit.textbook.record import Model, Total, point


def _lottery(first: float, second: float, larvae_ratio: float, death: float) -> list[float]:
    winnings = larvae_ratio * first + second
    return [
        first * (1 - death + death * larvae_ratio / winnings),
        second * (1 - death + death / winnings),
    ]


def _annuals(x: float, y: float, e1: float, e2: float) -> list[float]:
    gx, gy = 1 / (1 + exp(1 - 2 * e1)), 1 / (1 + exp(1 - 2 * e2))
    crowding = 1 + (gx * x + gy * y) / 100
    return [x * (0.9 - 0.9 * gx + 22 * gx / crowding), y * (0.9 - 0.9 * gy + 20 * gy / crowding)]


_LOTTERY = """L1 = b1 exp(σ E1) P1;  L2 = b2 exp(σ E2) P2
P1(t+1) = (1 - δ) P1 + δ L1/(L1 + L2)
P2(t+1) = (1 - δ) P2 + δ L2/(L1 + L2)
P1(0) = 0.5; P2(0) = 0.5
"""
_GERMINATION = 1 / (1 + exp(1))
_SEEDS = 100 * (22 * _GERMINATION / (0.1 + 0.9 * _GERMINATION) - 1) / _GERMINATION

MODELS = [
    Model(
        name="growing on average, and doomed",
        source="Lewontin & Cohen, with Beverton–Holt crowding",
        text="N(t+1) = λ max(0.2, 1 + s E1) N/(1 + a N)\nλ = 1.1; s = 0.8; a = 1e-6",
        rates=lambda n, e1, e2: [max(0.22, 1.1 + 0.88 * e1) * n / (1 + n / 1e6)],
        outcome="species1-wins",
        attractors=[point(1e5)],
        outcome_with_noise="both-lost",
        reason="The mean of the yearly factor is over 1, but the mean of its logarithm is -0.12.",
        sizes=(1e5,),
        horizon=1000,
        discrete=True,
    ),
    Model(
        name="sparse but safe",
        source="Beverton–Holt with lognormal noise",
        text="N(t+1) = R exp(σ E1) N/(1 + N/M)\nR = 1.5; σ = 0.5; M = 4e-4  # a square metre",
        rates=lambda n, e1, e2: [6e-4 * exp(e1 / 2) * n / (4e-4 + n)],
        outcome="species1-wins",
        attractors=[point(2e-4)],
        outcome_with_noise="species1-wins",
        reason="The mean log growth when rare is ln 1.5, whatever the unit of area.",
        sizes=(2e-4,),
        horizon=1000,
        discrete=True,
    ),
    Model(
        name="two sinks that persist together",
        source="Jansen & Yoshimura",
        text="""young = λ (exp(σ E1) N1 + exp(σ E2) N2)/2
N1(t+1) = young/(1 + a N1)
N2(t+1) = young/(1 + a N2)
λ = 0.9; σ = 1.2; a = 0.002
N1(0) = 100; N2(0) = 100""",
        rates=lambda x, y, e1, e2: [
            225 * (exp(1.2 * e1) * x + exp(1.2 * e2) * y) / (500 + own) for own in (x, y)
        ],
        outcome="both-lost",
        attractors=[point(0, 0)],
        outcome_with_noise="coexistence",
        reason="Each patch alone has ln 0.9, but spreading the young adds 0.29 to the mean log.",
        sizes=(100, 100),
        horizon=1000,
        discrete=True,
    ),
    Model(
        name="lottery with long-lived adults",
        source="Chesson & Warner",
        text=_LOTTERY + "b1 = 100; b2 = 120; σ = 1.2; δ = 0.15",
        rates=lambda x, y, e1, e2: _lottery(x, y, exp(1.2 * (e1 - e2)) / 1.2, 0.15),
        outcome="species2-wins",
        attractors=[point(0, 1)],
        outcome_with_noise="coexistence",
        reason="Adults store the good years, so both invasion rates are positive.",
        sizes=(1, 1),
        horizon=4000,
        discrete=True,
        shares=True,
        totals=(Total((1, 1), 1),),
    ),
    Model(
        name="lottery of annuals",
        source="Chesson & Warner",
        text=_LOTTERY + "b1 = 100; b2 = 120; σ = 0.8; δ = 1",
        rates=lambda x, y, e1, e2: _lottery(x, y, exp(0.8 * (e1 - e2)) / 1.2, 1),
        outcome="species2-wins",
        attractors=[point(0, 1)],
        outcome_with_noise="species2-wins",
        reason="With no overlap of generations, ln(P2/P1) is a random walk with drift ln 1.2.",
        sizes=(1, 1),
        horizon=1000,
        discrete=True,
        shares=True,
        totals=(Total((1, 1), 1),),
    ),
    Model(
        name="storage effect in a seed bank",
        source="Annual plants with variable germination, after Chesson and Ellner",
        text="""g1 = 1/(1 + exp(1 - σ E1));  g2 = 1/(1 + exp(1 - σ E2))
C = 1 + a (g1 S1 + g2 S2)
S1(t+1) = s (1 - g1) S1 + Y1 g1 S1/C
S2(t+1) = s (1 - g2) S2 + Y2 g2 S2/C
s = 0.9; Y1 = 22; Y2 = 20; a = 0.01; σ = 2""",
        rates=_annuals,
        outcome="species1-wins",
        attractors=[point(_SEEDS, 0)],
        outcome_with_noise="coexistence",
        reason="The higher yield wins a steady world; germinating in different years keeps both.",
        sizes=(5000, 5000),
        horizon=4000,
        discrete=True,
    ),
    Model(
        name="the steadier competitor wins",
        source="Competition in continuous time, with lognormal mortality",
        text="""dA/dt = A (b - m1 exp(σ E1) - c (A + B))
dB/dt = B (b - m2 - c (A + B))
b = 1; m1 = 0.3; m2 = 0.4; c = 1e-4; σ = 1""",
        rates=lambda a, b, e1, e2: [
            a * (1 - 0.3 * exp(e1) - (a + b) / 1e4),
            b * (0.6 - (a + b) / 1e4),
        ],
        outcome="species1-wins",
        attractors=[point(7000, 0)],
        outcome_with_noise="species2-wins",
        reason="A's death rate is 0.3 in a median year, but its mean is 0.49, against B's 0.4.",
        sizes=(7000, 6000),
        horizon=2000,
    ),
    Model(
        name="noise that does not stop a grazer",
        source="Lotka–Volterra predation with a random growth rate",
        text="""dN/dt = N (r + σ E1 - r N/K - a P)
dP/dt = P (e a N - m + σ E2)
r = 1; K = 1e6; a = 1e-3; e = 1e-3; m = 0.4; σ = 0.3""",
        rates=lambda n, p, e1, e2: [
            n * (1 + 0.3 * e1 - n / 1e6 - p / 1000),
            p * (n / 1e6 - 0.4 + 0.3 * e2),
        ],
        outcome="coexistence",
        attractors=[point(4e5, 600)],
        outcome_with_noise="coexistence",
        reason="The rates are linear in the noise, so the invasion rates are still 1 and 0.6.",
        sizes=(1e6, 600),
        horizon=500,
    ),
]
