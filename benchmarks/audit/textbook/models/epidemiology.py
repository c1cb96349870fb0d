"""Infections, in populations and within a host."""

from math import sqrt

from benchmarks.audit.textbook.record import Model, Total, cycle, neutral, point

_SEIR = """dS/dt = μ N - β S I/N - μ S
dE/dt = β S I/N - (σ + μ) E
dI/dt = σ E - (γ + μ) I
dR/dt = γ I - μ R
"""
_MEASLES_S = 5e6 * 45.62 * 73.02 / (1250 * 45.6)
_MEASLES_E = 0.02 * (5e6 - _MEASLES_S) / 45.62
_MEASLES_I = 45.6 * _MEASLES_E / 73.02
_TREATED_I = 3950 + sqrt(3950**2 - 2e5)

MODELS = [
    Model(
        name="SIS just below its threshold",
        source="The SIS model",
        text="""dS/dt = -beta*S*I + gamma*I
dI/dt = beta*S*I - gamma*I
beta = 2e-6; gamma = 0.1
S(0) = 48000; I(0) = 1000""",
        rates=lambda s, i: [i * (0.1 - s / 5e5), i * (s / 5e5 - 0.1)],
        outcome="both-lost",
        attractors=[point(49_000, 0)],
        reason="R0 = 0.98 in the typed 49,000. A population over 50,000 would keep it.",
        sizes=(48_000, 1000),
        horizon=50_000,
        totals=(Total((1, 1), 49_000),),
    ),
    Model(
        name="one epidemic in a closed school",
        source="Kermack & McKendrick",
        text="""dS/dt = -β S I/N
dI/dt = β S I/N - γ I
dR/dt = γ I
β = 1.2; γ = 0.5; N = 800
S(0) = 799; I(0) = 1; R(0) = 0""",
        rates=lambda s, i, r: [-0.0015 * s * i, (0.0015 * s - 0.5) * i, 0.5 * i],
        outcome="species1-wins",
        attractors=[neutral(1, 3)],
        reason="The infection burns out and some escape it. S, which nothing feeds, is species 1.",
        sizes=(800, 100, 100),
        horizon=2000,
        totals=(Total((1, 1, 1), 800),),
    ),
    Model(
        name="waning immunity",
        source="The SIRS model",
        text="""N = S + I + R
dS <- -beta*S*I/N + omega*R
dI <- beta*S*I/N - gamma*I
dR <- gamma*I - omega*R
beta = 0.5; gamma = 0.2; omega = 0.002  # a day
S(0) = 1009990; I(0) = 10; R(0) = 0""",
        rates=lambda s, i, r: [
            r / 500 - s * i / (2 * (s + i + r)),
            i * (s / (2 * (s + i + r)) - 0.2),
            i / 5 - r / 500,
        ],
        outcome="coexistence",
        attractors=[point(404_000, 6000, 600_000)],
        reason="S = N/R0, and the rest divide as ω to γ between I and R.",
        sizes=(4e5, 6000, 6e5),
        horizon=30_000,
        totals=(Total((1, 1, 1), 1_010_000),),
    ),
    Model(
        name="measles",
        source="The SEIR model with births, after Anderson & May",
        text=_SEIR + "N = 5e6; μ = 0.02; β = 1250; σ = 45.6; γ = 73  # a year",
        rates=lambda s, e, i, r: [
            1e5 - s * (i / 4000 + 0.02),
            s * i / 4000 - 45.62 * e,
            45.6 * e - 73.02 * i,
            73 * i - 0.02 * r,
        ],
        outcome="coexistence",
        attractors=[point(_MEASLES_S, _MEASLES_E, _MEASLES_I, 3650 * _MEASLES_I)],
        reason="R0 = 17, so the endemic point attracts every start, after very deep troughs.",
        sizes=(3e5, 2000, 1300, 4.7e6),
        horizon=2000,
    ),
    Model(
        name="SEIR below its threshold",
        source="The SEIR model with births",
        text=_SEIR + "N = 6e7; μ = 4e-5; β = 0.19; σ = 0.25; γ = 0.2  # a day",
        rates=lambda s, e, i, r: [
            2400 - s * (0.19 * i / 6e7 + 4e-5),
            0.19 * s * i / 6e7 - 0.25004 * e,
            0.25 * e - 0.20004 * i,
            0.2 * i - 4e-5 * r,
        ],
        outcome="both-lost",
        attractors=[point(6e7, 0, 0, 0)],
        reason="R0 = 0.95. The infection goes in months, and the immune only over lifetimes.",
        sizes=(6e7, 1e4, 1e4, 1e6),
        horizon=3e6,
    ),
    Model(
        name="vaccination that falls just short",
        source="The SIR model with vaccination at birth",
        text="""dS/dt = μ (1 - v) - β S I - μ S
dI/dt = β S I - (γ + μ) I
dR/dt = μ v + γ I - μ R
μ = 0.0125; β = 260; γ = 25.9875; v = 0.89""",
        rates=lambda s, i, r: [
            (0.11 - s) / 80 - 260 * s * i,
            26 * i * (10 * s - 1),
            (0.89 - r) / 80 + 25.9875 * i,
        ],
        outcome="coexistence",
        attractors=[point(0.1, 0.01 / 2080, 0.9 - 0.01 / 2080)],
        reason="R0 = 10 needs 90% cover. At 89% it stays endemic, in five people in a million.",
        sizes=(0.2, 1e-4, 0.8),
        horizon=10_000,
        shares=True,
    ),
    Model(
        name="malaria",
        source="Ross–Macdonald",
        text="""dx/dt = m a b y (1 - x) - r x  # infected people
dy/dt = a c x (1 - y) - g y  # infected mosquitoes
m = 2; a = 0.25; b = 0.1; c = 0.4; r = 0.01; g = 0.1""",
        rates=lambda x, y: [(5 * y * (1 - x) - x) / 100, (x * (1 - y) - y) / 10],
        outcome="coexistence",
        attractors=[point(2 / 3, 0.4)],
        reason="R0 = m a² b c/(r g) = 5.",
        sizes=(1, 1),
        horizon=5000,
        shares=True,
    ),
    Model(
        name="hosts and vectors, each with its total",
        source="Ross–Macdonald, in numbers",
        text="""bitten = a b Sh Iv/(Sh + Ih);  fed = a c Sv Ih/(Sh + Ih)
dSh/dt = r Ih - bitten
dIh/dt = bitten - r Ih
dSv/dt = g Iv - fed
dIv/dt = fed - g Iv
a = 0.25; b = 0.1; c = 0.4; r = 0.05; g = 0.1
Sh(0) = 2990; Ih(0) = 10; Sv(0) = 30000; Iv(0) = 0""",
        rates=lambda sh, ih, sv, iv: [
            ih / 20 - sh * iv / (40 * (sh + ih)),
            sh * iv / (40 * (sh + ih)) - ih / 20,
            (iv - sv * ih / (sh + ih)) / 10,
            (sv * ih / (sh + ih) - iv) / 10,
        ],
        outcome="coexistence",
        attractors=[point(1000, 2000, 18_000, 12_000)],
        reason="The starts give ten mosquitoes a person, and so R0 = 5.",
        sizes=(1000, 2000, 18_000, 12_000),
        horizon=3000,
        totals=(Total((1, 1, 0, 0), 3000), Total((0, 0, 1, 1), 30_000)),
    ),
    Model(
        name="two strains",
        source="Competitive exclusion of strains, after Bremermann & Thieme",
        text="""dS/dt = Λ - μ S - β1 S I1 - β2 S I2
dI1/dt = β1 S I1 - (μ + α1) I1
dI2/dt = β2 S I2 - (μ + α2) I2
Λ = 2000; μ = 0.02; β1 = 1e-3; α1 = 24.98; β2 = 1e-4; α2 = 1.98""",
        rates=lambda s, first, second: [
            2000 - s * (0.02 + first / 1000 + second / 10_000),
            first * (s / 1000 - 25),
            second * (s / 10_000 - 2),
        ],
        outcome="species2-wins",
        attractors=[point(20_000, 0, 800)],
        reason="The first spreads nine times as fast, but the second has the higher R0: 5 to 4.",
        sizes=(5e4, 100, 800),
        horizon=5000,
    ),
    Model(
        name="backward bifurcation",
        source="An SIS model with saturating treatment",
        text="""treated = c I/(b + I)
dS/dt = -β S I/N + γ I + treated
dI/dt = β S I/N - γ I - treated
β = 0.5; γ = 0.1; c = 50; b = 100; N = 10000
S(0) = 9900; I(0) = 100""",
        rates=lambda s, i: [
            -i * (s / 20_000 - 0.1 - 50 / (100 + i)),
            i * (s / 20_000 - 0.1 - 50 / (100 + i)),
        ],
        outcome="contingent-coexistence",
        attractors=[point(10_000 - _TREATED_I, _TREATED_I), point(10_000, 0)],
        reason="R0 = 0.83, yet over 25 cases swamp the treatment: I² - 7,900 I + 200,000 = 0.",
        sizes=(5000, 5000),
        horizon=3000,
        totals=(Total((1, 1), 10_000),),
    ),
    Model(
        name="HIV within a host",
        source="The target-cell model of Perelson, and of Nowak & May",
        text="""dT/dt = s - d T - k V T
dI/dt = k V T - δ I
dV/dt = p I - c V
s = 1e4; d = 0.01; k = 2.5e-8; δ = 1; p = 4000; c = 23  # a millilitre and a day""",
        rates=lambda cells, infected, virus: [
            1e4 - cells * (0.01 + virus / 4e7),
            virus * cells / 4e7 - infected,
            4000 * infected - 23 * virus,
        ],
        outcome="coexistence",
        attractors=[point(230_000, 7700, 7700 * 4000 / 23)],
        reason="R0 = 4.3, so the virus reaches a set point, with T = c δ/(k p).",
        sizes=(1e6, 1e4, 1e6),
        horizon=5000,
    ),
    Model(
        name="fox rabies",
        source="Anderson, Jackson, May & Smith",
        text="""N = X + I + Y
dX/dt = r X - γ X N - β X Y
dI/dt = β X Y - (σ + b + γ N) I
dY/dt = σ I - (α + b + γ N) Y
r = 0.5; b = 0.5; γ = 0.045; β = 80; σ = 13; α = 73  # a square kilometre and a year""",
        rates=lambda x, i, y: [
            x * (0.5 - 0.045 * (x + i + y) - 80 * y),
            80 * x * y - i * (13.5 + 0.045 * (x + i + y)),
            13 * i - y * (73.5 + 0.045 * (x + i + y)),
        ],
        outcome="coexistence",
        attractors=[cycle(1, 2, 3)],
        reason="At 11 foxes a km² the endemic point gives way to a cycle, with troughs of 1e-27.",
        sizes=(1, 0.03, 0.006),
        horizon=2000,
    ),
]
