"""Competitors and mutualists, in pairs and in rings."""

from benchmarks.audit.textbook.record import HETEROCLINIC, UNBOUNDED, Model, neutral, point

_RING_OF_FOUR = """dA/dt = r A (1 - (A + α B + γ C + β D)/K)
dB/dt = r B (1 - (B + α C + γ D + β A)/K)
dC/dt = r C (1 - (C + α D + γ A + β B)/K)
dD/dt = r D (1 - (D + α A + γ B + β C)/K)
r = 0.5; K = 290
"""


def _ring(densities: tuple[float, ...], effects: tuple[float, ...]) -> list[float]:
    """`effects` are those of a species itself, of the next one round the ring, and so on."""
    rates = []
    for i, own in enumerate(densities):
        neighbours = densities[i:] + densities[:i]
        crowding = sum(effect * n for effect, n in zip(effects, neighbours, strict=True))
        rates.append(own * (290 - crowding) / 580)
    return rates


MODELS = [
    Model(
        name="runaway mutualism",
        source="Lotka–Volterra mutualism",
        text="""dN1/dt = r1 N1 (K1 - N1 + α12 N2)/K1
dN2/dt = r2 N2 (K2 - N2 + α21 N1)/K2
r1 = 0.3; r2 = 0.5; K1 = 200; K2 = 80; α12 = 1.5; α21 = 0.7""",
        rates=lambda x, y: [
            0.3 * x * (1 - x / 200 + 0.0075 * y),
            0.5 * y * (1 - y / 80 + 0.00875 * x),
        ],
        outcome="unbounded",
        attractors=[UNBOUNDED],
        reason="α12 α21 = 1.05, so the nullclines never cross and both blow up in a finite time.",
        sizes=(200, 80),
        horizon=200,
    ),
    Model(
        name="obligate mutualism",
        source="Mutualism with saturating benefits, after Wright",
        text="""dP/dt = P (b1 A/(h1 + A) - d1 - c1 P)  # plants
dA/dt = A (b2 P/(h2 + P) - d2 - c2 A)  # pollinators
b1 = 1; h1 = 2000; d1 = 0.2; c1 = 0.006
b2 = 5; h2 = 25; d2 = 1; c2 = 3.75e-4""",
        rates=lambda p, a: [
            p * (a / (2000 + a) - 0.2 - 0.006 * p),
            5 * a * (p / (25 + p) - 0.2 - 7.5e-5 * a),
        ],
        outcome="contingent-coexistence",
        attractors=[point(100, 8000), point(0, 0)],
        reason="Neither grows without enough of the other; above the saddle both reach a node.",
        sizes=(100, 8000),
        horizon=1000,
    ),
    Model(
        name="competitors on one nullcline",
        source="Lotka–Volterra competition",
        text="""dN₁/dt = r₁ N₁ (1 - (N₁ + α₁₂ N₂)/K₁)
dN₂/dt = r₂ N₂ (1 - (N₂ + α₂₁ N₁)/K₂)
r₁ = 0.9; r₂ = 0.6; K₁ = 500; K₂ = 200; α₁₂ = 2.5; α₂₁ = 0.4""",
        rates=lambda x, y: [0.9 * x * (1 - x / 500 - y / 200), 0.6 * y * (1 - x / 500 - y / 200)],
        outcome="neutral",
        attractors=[neutral(1, 2)],
        reason="α12 = K1/K2 = 1/α21, so the two nullclines are one line of equilibria.",
        sizes=(500, 200),
        horizon=200,
    ),
    Model(
        name="slow exclusion between stage-structured rivals",
        source="Juveniles and adults with Lotka–Volterra competition",
        text="""dJ1/dt = b1 A1 - (g + m) J1
dA1/dt = g J1 - (d + c (A1 + A2)) A1
dJ2/dt = b2 A2 - (g + m) J2
dA2/dt = g J2 - (d + c (A1 + A2)) A2
b1 = 4; b2 = 4.02; g = 0.25; m = 0.75; d = 0.2; c = 0.001""",
        rates=lambda j1, a1, j2, a2: [
            4 * a1 - j1,
            j1 / 4 - a1 * (200 + a1 + a2) / 1000,
            4.02 * a2 - j2,
            j2 / 4 - a2 * (200 + a1 + a2) / 1000,
        ],
        outcome="species2-wins",
        attractors=[point(0, 0, 4.02 * 805, 805)],
        reason="They differ only in fecundity, by 0.5%, so the second wins over centuries.",
        sizes=(3200, 800, 3200, 800),
        horizon=40_000,
    ),
    Model(
        name="stable ring of three",
        source="May & Leonard",
        text="""dx/dt = r x (1 - (x + a y + b z)/K)
dy/dt = r y (1 - (y + a z + b x)/K)
dz/dt = r z (1 - (z + a x + b y)/K)
r = 0.5; K = 290; a = 0.55; b = 1.42""",
        rates=lambda *n: _ring(n, (1, 0.55, 1.42)),
        outcome="coexistence",
        attractors=[point(*[290 / 2.97] * 3)],
        reason="a + b = 1.97 is just under 2: the ring repels, and the spiral closes slowly.",
        sizes=(290,) * 3,
        horizon=40_000,
    ),
    Model(
        name="uneven attracting ring of three",
        source="May & Leonard, with unequal coefficients",
        text="""dx/dt = x (1 - x - 0.9y - 1.3z)
dy/dt = y (1 - 1.4x - y - 0.5z)
dz/dt = z (1 - 0.7x - 1.2y - z)""",
        rates=lambda x, y, z: [
            x - x * (x + 0.9 * y + 1.3 * z),
            y - y * (y + 0.5 * z + 1.4 * x),
            z - z * (z + 0.7 * x + 1.2 * y),
        ],
        outcome="some-lost",
        attractors=[HETEROCLINIC],
        reason="The invasion rates multiply to 0.015, and the rates of decline to 0.024.",
        sizes=(1, 1, 1),
        horizon=20_000,
    ),
    Model(
        name="stable ring of four",
        source="Cyclic Lotka–Volterra competition",
        text=_RING_OF_FOUR + "α = 1.1; β = 0.2; γ = 0.6",
        rates=lambda *n: _ring(n, (1, 1.1, 0.6, 0.2)),
        outcome="coexistence",
        attractors=[point(100, 100, 100, 100)],
        reason="The matrix's symmetric part is positive definite, so the point attracts all.",
        sizes=(290,) * 4,
        horizon=2000,
    ),
    Model(
        name="attracting ring of four",
        source="Cyclic Lotka–Volterra competition",
        text=_RING_OF_FOUR + "α = 1.4; β = 0.7; γ = 1.5",
        rates=lambda *n: _ring(n, (1, 1.4, 1.5, 0.7)),
        outcome="some-lost",
        attractors=[HETEROCLINIC],
        reason="At each saddle the next invades at 0.3 r, and the others fall at 0.4 r and 0.5 r.",
        sizes=(290,) * 4,
        horizon=20_000,
    ),
    Model(
        name="ring of four that splits into alliances",
        source="Cyclic Lotka–Volterra competition",
        text=_RING_OF_FOUR + "α = 1.5; β = 0.4; γ = 0.16",
        rates=lambda *n: _ring(n, (1, 1.5, 0.16, 0.4)),
        outcome="contingent-exclusion",
        attractors=[point(250, 0, 250, 0), point(0, 250, 0, 250)],
        reason="α + β > 1 + γ, so each pair of opposites keeps the other pair out.",
        sizes=(290,) * 4,
        horizon=2000,
    ),
]
