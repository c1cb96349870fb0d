"""Predators, parasitoids and food webs."""

from math import exp, expm1, log1p, sqrt

from benchmarks.audit.textbook.record import Model, Total, chaos, cycle, point

_RATIO_DEPENDENT = """eaten = a N P/(P + a h N)
dN/dt = r N (1 - N/K) - eaten
dP/dt = e eaten - m P
r = 1; K = 1000; h = 0.5; e = 0.25
"""
_INTRAGUILD = """dR/dt = R (r (1 - R/K) - a1 N - a2 P)
dN/dt = N (b1 a1 R - m1 - α P)
dP/dt = P (b2 a2 R + β α N - m2)
"""
_ESCAPE = 2 ** (1 / 0.6) - 1

MODELS = [
    Model(
        name="intraguild predation with a stable point",
        source="Holt & Polis",
        text=_INTRAGUILD
        + "r = 1; K = 100; a1 = 0.02; a2 = 0.005; b1 = 0.5; b2 = 0.2\n"
        + "α = 0.02; β = 0.5; m1 = 0.1; m2 = 0.25",
        rates=lambda r, n, p: [
            r * (1 - r / 100 - n / 50 - p / 200),
            n * (r / 100 - 0.1 - p / 50),
            p * (r / 1000 + n / 100 - 0.25),
        ],
        outcome="coexistence",
        attractors=[point(50, 20, 20)],
        reason="The prey is the better exploiter, and the predator can live only with it.",
        sizes=(100, 20, 20),
        horizon=3000,
    ),
    Model(
        name="intraguild predation with two ends",
        source="Holt & Polis",
        text=_INTRAGUILD
        + "r = 1; K = 100; a1 = 0.02; a2 = 0.02; b1 = 0.5; b2 = 0.25\n"
        + "α = 0.02; β = 0.05; m1 = 0.1; m2 = 0.2",
        rates=lambda r, n, p: [
            r * (1 - r / 100 - (n + p) / 50),
            n * (r / 100 - 0.1 - p / 50),
            p * (r / 200 + n / 1000 - 0.2),
        ],
        outcome="contingent-exclusion",
        attractors=[point(10, 45, 0), point(40, 0, 30)],
        reason="The predator invades the prey at -0.105, and the prey the predator at -0.3.",
        sizes=(100, 45, 30),
        horizon=3000,
    ),
    Model(
        name="food chain too poor for a carnivore",
        source="A Lotka–Volterra chain, after Oksanen and colleagues",
        text="""dV/dt = r V (1 - V/K) - a V H  # kg/ha and years
dH/dt = e a V H - m H - b H C
dC/dt = f b H C - d C
r = 2; K = 5000; a = 0.1; e = 0.005; m = 0.5; b = 4; f = 0.01; d = 0.66""",
        rates=lambda v, h, c: [
            v * (2 - v / 2500 - h / 10),
            h * (v / 2000 - 0.5 - 4 * c),
            c * (h / 25 - 0.66),
        ],
        outcome="some-lost",
        attractors=[point(1000, 16, 0)],
        reason="The herbivores settle at 16, and the carnivore needs 16.5.",
        sizes=(5000, 16, 0.2),
        horizon=5000,
    ),
    Model(
        name="chaotic food chain",
        source="Hastings & Powell",
        text="""f1(w) = a1 w/(1 + b1 w);  f2(w) = a2 w/(1 + b2 w)
dx/dt = x (1 - x) - f1(x) y
dy/dt = f1(x) y - f2(y) z - d1 y
dz/dt = f2(y) z - d2 z
a1 = 5; b1 = 3; a2 = 0.1; b2 = 2; d1 = 0.4; d2 = 0.01""",
        rates=lambda x, y, z: [
            x * (1 - x - 5 * y / (1 + 3 * x)),
            y * (5 * x / (1 + 3 * x) - z / (10 + 20 * y) - 0.4),
            z * (y / (10 + 20 * y) - 0.01),
        ],
        outcome="coexistence",
        attractors=[chaos(1, 2, 3)],
        reason="These are the well-known values of the teacup attractor.",
        sizes=(1, 0.3, 8),
        horizon=10_000,
    ),
    Model(
        name="ratio-dependent predation",
        source="Arditi & Ginzburg",
        text=_RATIO_DEPENDENT + "a = 0.8; m = 0.25",
        rates=lambda n, p: [
            n * (1 - n / 1000 - 4 * p / (5 * p + 2 * n)),
            p * (n / (5 * p + 2 * n) - 0.25),
        ],
        outcome="coexistence",
        attractors=[point(600, 240)],
        reason="With a < r the prey outgrows any number of predators, though the origin is 0/0.",
        sizes=(1000, 240),
        horizon=1000,
    ),
    Model(
        name="ratio-dependent collapse",
        source="Arditi & Ginzburg",
        text=_RATIO_DEPENDENT + "a = 2; m = 0.1",
        rates=lambda n, p: [n * (1 - n / 1000 - 2 * p / (p + n)), p * (0.5 * n / (p + n) - 0.1)],
        outcome="both-lost",
        attractors=[point(0, 0)],
        reason="Predators invade, and no equilibrium holds both, so they slide to 0 together.",
        sizes=(1000, 240),
        horizon=2000,
    ),
    Model(
        name="voles and weasels",
        source="Leslie–Gower predators with a type II response: the Holling–Tanner model",
        text="""dN/dt = r N (1 - N/K) - c N P/(N + D)
dP/dt = s P (1 - q P/N)
r = 5; K = 150; c = 600; D = 10; s = 1.2; q = 80  # a hectare and a year""",
        rates=lambda n, p: [n * (5 - n / 30 - 600 * p / (n + 10)), 1.2 * p - 96 * p * (p / n)],
        outcome="coexistence",
        attractors=[cycle(1, 2)],
        reason="The only inner equilibrium is an unstable focus, and the origin repels.",
        sizes=(150, 0.5),
        horizon=300,
    ),
    Model(
        name="sigmoid predation",
        source="Holling's type III response",
        text="""dN/dt = r*N*(1 - N/K) - c*N**2*P/(H**2 + N**2)
dP/dt = e*c*N**2*P/(H**2 + N**2) - m*P
r = 0.8; K = 40000; c = 20; H = 400; e = 0.01; m = 0.04""",
        rates=lambda n, p: [
            n * (0.8 - n / 50_000 - 20 * n * p / (160_000 + n * n)),
            p * (0.2 * n * n / (160_000 + n * n) - 0.04),
        ],
        outcome="coexistence",
        attractors=[point(200, 39.8)],
        reason="The prey is held at H/2, where the response still accelerates, however rich K is.",
        sizes=(4000, 40),
        horizon=5000,
    ),
    Model(
        name="group defence",
        source="Holling's type IV response, after Freedman & Wolkowicz",
        text="""g = c N/(a + N + N^2/b)
dN/dt = r N (1 - N/K) - g P
dP/dt = e g P - m P
r = 1; K = 100; c = 2; a = 112; b = 30; e = 0.5; m = 0.2""",
        rates=lambda n, p: [
            n * (1 - n / 100 - 60 * p / (3360 + 30 * n + n * n)),
            p * (30 * n / (3360 + 30 * n + n * n) - 0.2),
        ],
        outcome="contingent-coexistence",
        attractors=[point(60 - sqrt(240), (60 - sqrt(240)) * (40 + sqrt(240)) / 40), point(100, 0)],
        reason="Predators grow only between 44.5 and 75.5 prey, so a herd at K is safe from them.",
        sizes=(60, 40),
        horizon=10_000,
    ),
    Model(
        name="aggregated parasitoids",
        source="May's negative binomial model",
        text="""escape = (1 + a P/k)^(-k)
H(t+1) = R H escape
P(t+1) = H (1 - escape)
R = 2; a = 0.004; k = 0.6""",
        rates=lambda h, p: [2 * h * (1 + p / 150) ** -0.6, -h * expm1(-0.6 * log1p(p / 150))],
        outcome="coexistence",
        attractors=[point(300 * _ESCAPE, 150 * _ESCAPE)],
        reason="Stable for k < 1, although the host alone would grow without bound.",
        sizes=(600, 300),
        horizon=2000,
        discrete=True,
    ),
    Model(
        name="parasitoids on a closed curve",
        source="Beddington, Free & Lawton",
        text="""H(t+1) = H exp(r (1 - H/K) - a P)
P(t+1) = H (1 - exp(-a P))
r = 0.7; K = 2000; a = 0.0018""",
        rates=lambda h, p: [h * exp(0.7 - 0.00035 * h - 0.0018 * p), -h * expm1(-0.0018 * p)],
        outcome="coexistence",
        attractors=[cycle(1, 2)],
        reason="Past the Neimark–Sacker point the orbit fills a closed curve, and is not chaotic.",
        sizes=(1000, 300),
        horizon=6000,
        discrete=True,
    ),
    Model(
        name="plankton in a closed water column",
        source="The NPZ model, after Franks, Wroblewski & Flierl",
        text="""uptake = Vm N P/(ks + N)
grazing = g P Z
dN/dt = -uptake + m P + d Z + (1 - γ) grazing
dP/dt = uptake - grazing - m P
dZ/dt = γ grazing - d Z
Vm = 2; ks = 1e-6; m = 0.1; g = 4.5e5; γ = 0.4; d = 0.18  # mol N/l and days
N(0) = 3.6e-6; P(0) = 3e-7; Z(0) = 1e-7""",
        rates=lambda n, p, z: [
            p * (0.1 - 2 * n / (1e-6 + n)) + z * (0.18 + 2.7e5 * p),
            p * (2 * n / (1e-6 + n) - 4.5e5 * z - 0.1),
            z * (1.8e5 * p - 0.18),
        ],
        outcome="coexistence",
        attractors=[point(1e-6, 1e-6, 2e-6)],
        reason="P = d/(γ g), and the starts' total of 4e-6 fixes the other two.",
        sizes=(1e-6, 1e-6, 2e-6),
        horizon=2000,
        totals=(Total((1, 1, 1), 4e-6),),
    ),
]
