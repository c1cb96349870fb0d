"""Chemostats and flasks."""

from math import sqrt

from benchmarks.audit.textbook.record import Model, Total, cycle, point

_HALDANE_S = 50 - sqrt(1500)

MODELS = [
    Model(
        name="chemostat in moles and cells",
        source="Monod",
        text="""μ = μmax S/(Ks + S)
dS/dt = D (S0 - S) - μ X/Y
dX/dt = (μ - D) X
μmax = 0.8; Ks = 1e-6; D = 0.2; S0 = 1e-3; Y = 1e12  # mol/l, cells/ml and hours""",
        rates=lambda s, x: [
            (1e-3 - s) / 5 - 8e-13 * x * s / (1e-6 + s),
            x * (0.8 * s / (1e-6 + s) - 0.2),
        ],
        outcome="coexistence",
        attractors=[point(1e-6 / 3, 1e12 * (1e-3 - 1e-6 / 3))],
        reason="S = Ks D/(μmax - D), fifteen powers of ten below the cells.",
        sizes=(1e-3, 1e9),
        horizon=1000,
    ),
    Model(
        name="washout",
        source="Monod",
        text="""dX/dt = mu*S/(Ks + S)*X - D*X
dS/dt = D*(Sin - S) - mu*S/(Ks + S)*X/Y
mu = 0.5; Ks = 0.2; Sin = 5; Y = 0.45; D = 0.485  # g/l and hours""",
        rates=lambda x, s: [
            x * (s / (0.4 + 2 * s) - 0.485),
            0.485 * (5 - s) - x * s / (0.18 + 0.9 * s),
        ],
        outcome="both-lost",
        attractors=[point(0, 5)],
        reason="D is under the greatest growth rate, but over the 0.481 that the feed allows.",
        sizes=(2, 5),
        horizon=30_000,
    ),
    Model(
        name="inhibiting substrate",
        source="Haldane kinetics in a chemostat, after Andrews",
        text="""μ = μm S/(Ks + S + S²/Ki)
dX/dt = (μ - D) X
dS/dt = D (Sf - S) - μ X/Y
μm = 0.4; Ks = 10; Ki = 100; D = 0.2; Sf = 500; Y = 0.6  # mg/l of phenol""",
        rates=lambda x, s: [
            x * (40 * s / (1000 + 100 * s + s * s) - 0.2),
            100 - s / 5 - x * 40 * s / (1000 + 100 * s + s * s) / 0.6,
        ],
        outcome="contingent-coexistence",
        attractors=[point(0.6 * (500 - _HALDANE_S), _HALDANE_S), point(0, 500)],
        reason="Cells outgrow the flow only between 11 and 89 mg/l, so the feed poisons a few.",
        sizes=(300, 100),
        horizon=2000,
    ),
    Model(
        name="two algae with cell quotas",
        source="Droop",
        text="""v1 = V1 R/(K1 + R);  v2 = V2 R/(K2 + R)
dN1/dt = N1 (μ1 (1 - q1/Q1) - D)
dQ1/dt = v1 - μ1 (Q1 - q1)
dN2/dt = N2 (μ2 (1 - q2/Q2) - D)
dQ2/dt = v2 - μ2 (Q2 - q2)
dR/dt = D (S - R) - v1 N1 - v2 N2
μ1 = 1; q1 = 1e-9; V1 = 1e-8; K1 = 0.9  # µmol a cell, µmol/l and days
μ2 = 1.5; q2 = 4e-9; V2 = 2e-8; K2 = 0.9
D = 0.5; S = 2.1""",
        rates=lambda n1, q1, n2, q2, r: [
            n1 * (0.5 - 1e-9 / q1),
            1e-8 * r / (0.9 + r) - q1 + 1e-9,
            n2 * (1 - 6e-9 / q2),
            2e-8 * r / (0.9 + r) - 1.5 * q2 + 6e-9,
            1.05 - r / 2 - 1e-8 * (n1 + 2 * n2) * r / (0.9 + r),
        ],
        outcome="species1-wins",
        attractors=[point(1e9, 2e-9, 0, 4e-9 + 2e-9 / 1.5, 0.1)],
        reason="R* is 0.1 against 0.16. The loser's quota stays positive, and is not a species.",
        sizes=(1e9, 2e-9, 3e8, 6e-9, 2),
        horizon=3000,
    ),
    Model(
        name="third of three on one sugar",
        source="The R* rule of Hsu, Hubbell & Waltman",
        text="""g1 = 1.2 S/(20 + S);  g2 = 0.8 S/(8 + S);  g3 = 0.4 S/(2.5 + S)
dS/dt = D (S0 - S) - (g1 A + g2 B + g3 C)/Y
dA/dt = (g1 - D) A
dB/dt = (g2 - D) B
dC/dt = (g3 - D) C
D = 0.2; S0 = 102.5; Y = 2e6""",
        rates=lambda s, a, b, c: [
            20.5 - s / 5 - s * (6 * a / (20 + s) + 4 * b / (8 + s) + 2 * c / (2.5 + s)) / 1e7,
            a * (s - 4) / (20 + s),
            b * (0.6 * s - 1.6) / (8 + s),
            c * (0.2 * s - 0.5) / (2.5 + s),
        ],
        outcome="some-lost",
        attractors=[point(2.5, 0, 0, 2e8)],
        reason="R* is 4, 2.67 and 2.5, so the slowest grower is left, and it is species 3.",
        sizes=(100, 2e8, 2e8, 2e8),
        horizon=20_000,
    ),
    Model(
        name="cross-feeding",
        source="A chemostat in which one strain lives on the other's acetate",
        text="""g1 = m1 G/(K1 + G);  g2 = m2 A/(K2 + A)
dG/dt = D (G0 - G) - g1 X1/Y1
dA/dt = f g1 X1/Y1 - D A - g2 X2/Y2
dX1/dt = (g1 - D) X1
dX2/dt = (g2 - D) X2
m1 = 0.8; K1 = 0.03; Y1 = 5e7; m2 = 0.3; K2 = 0.1; Y2 = 1e7
D = 0.2; G0 = 5.01; f = 0.2""",
        rates=lambda g, a, x1, x2: [
            0.2 * (5.01 - g) - 1.6e-8 * x1 * g / (0.03 + g),
            3.2e-9 * x1 * g / (0.03 + g) - 0.2 * a - 3e-8 * x2 * a / (0.1 + a),
            x1 * (0.8 * g / (0.03 + g) - 0.2),
            x2 * (0.3 * a / (0.1 + a) - 0.2),
        ],
        outcome="coexistence",
        attractors=[point(0.01, 0.2, 2.5e8, 8e6)],
        reason="The first strain would leave 1 mM of acetate, and the second needs only 0.2.",
        sizes=(5, 1, 2.5e8, 8e6),
        horizon=2000,
    ),
    Model(
        name="conjugative plasmid",
        source="Stewart & Levin",
        text="""ψ = V R/(k + R)
dR/dt = ρ (C - R) - e ψ (F + (1 - α) P)
dF/dt = ψ F - ρ F - γ F P + τ P
dP/dt = (1 - α) ψ P - ρ P + γ F P - τ P
V = 0.7; k = 4; e = 5e-7; C = 100; ρ = 0.2; α = 0.05; γ = 1e-9; τ = 1e-3""",
        rates=lambda r, free, bearing: [
            20 - r / 5 - 3.5e-7 * r / (4 + r) * (free + 0.95 * bearing),
            free * (0.7 * r / (4 + r) - 0.2 - bearing / 1e9) + bearing / 1000,
            bearing * (0.665 * r / (4 + r) - 0.201 + free / 1e9),
        ],
        outcome="coexistence",
        attractors=[point(1.719734, 1.056566e6, 1.95504e8)],
        reason="Transfer at 0.2 an hour beats the cost of 0.011, and segregation keeps a few free.",
        sizes=(100, 2e8, 2e8),
        horizon=2000,
    ),
    Model(
        name="phage and a resistant host",
        source="Levin, Stewart & Chao",
        text="""ψ = V R/(k + R)
dR/dt = D (C - R) - e ψ (N + (1 - c) M)
dN/dt = ψ N - δ N P - D N
dM/dt = (1 - c) ψ M - D M
dP/dt = β δ N P - D P
V = 0.8; k = 4; e = 2e-6; C = 100; D = 0.2; c = 0.25; δ = 1e-8; β = 50""",
        rates=lambda r, n, m, p: [
            20 - r / 5 - 1.6e-6 * r / (4 + r) * (n + 0.75 * m),
            n * (0.8 * r / (4 + r) - p / 1e8 - 0.2),
            m * (0.6 * r / (4 + r) - 0.2),
            p * (n / 2e6 - 0.2),
        ],
        outcome="coexistence",
        attractors=[point(2, 4e5, 4.9e7 - 4e5 * 4 / 3, 2e7 / 3)],
        reason="Phage limit the sensitive cells and sugar the resistant ones, in a slow spiral.",
        sizes=(2, 4e5, 5e7, 7e6),
        horizon=400_000,
    ),
    Model(
        name="ciliates grazing in a chemostat",
        source="A Monod food chain, after Canale",
        text="""f = 0.5 S/(8 + S);  g = 0.2 B/(9 + B)
dS/dt = D (S0 - S) - f B/0.4
dB/dt = (f - D) B - g P/0.6
dP/dt = (g - D) P
D = 0.1; S0 = 150""",
        rates=lambda s, b, p: [
            15 - s / 10 - 1.25 * b * s / (8 + s),
            b * (s / (16 + 2 * s) - 0.1 - p / (27 + 3 * b)),
            p * (b / (45 + 5 * b) - 0.1),
        ],
        outcome="coexistence",
        attractors=[cycle(1, 2, 3)],
        reason="A rich feed makes the point with all three unstable, and a cycle surrounds it.",
        sizes=(100, 20, 20),
        horizon=10_000,
    ),
    Model(
        name="batch culture",
        source="Monod",
        text="""dX/dt = μ X S/(Ks + S)
dS/dt = -(μ/Y) X S/(Ks + S)
μ = 0.7; Ks = 0.05; Y = 0.5
X(0) = 0.02; S(0) = 10""",
        rates=lambda x, s: [0.7 * x * s / (0.05 + s), -1.4 * x * s / (0.05 + s)],
        outcome="species1-wins",
        attractors=[point(5.02, 0)],
        reason="X + Y S is conserved, and the sugar runs out.",
        sizes=(5, 10),
        horizon=100,
        totals=(Total((1, 0.5), 5.02),),
    ),
]
