"""Allele frequencies and games, whose variables lie between 0 and 1."""

from benchmarks.audit.textbook.record import HETEROCLINIC, Model, Total, point

_ROCK_PAPER_SCISSORS = """fx = win z - loss y;  fy = win x - loss z;  fz = win y - loss x
φ = x fx + y fy + z fz
dx/dt = x (fx - φ)
dy/dt = y (fy - φ)
dz/dt = z (fz - φ)
x(0) = 0.5; y(0) = 0.3; z(0) = 0.2
"""


def _replicator(shares: tuple[float, ...], payoffs: list[list[float]]) -> list[float]:
    """The mean is taken over the shares' sum, so that rounding cannot push that sum off 1."""
    fitness = [sum(a * x for a, x in zip(row, shares, strict=True)) for row in payoffs]
    mean = sum(f * x for f, x in zip(fitness, shares, strict=True)) / sum(shares)
    return [x * (f - mean) for f, x in zip(fitness, shares, strict=True)]


MODELS = [
    Model(
        name="sickle-cell polymorphism",
        source="Selection at one locus with heterozygote advantage",
        text="""q = 1 - p
wbar = p^2 wAA + 2 p q wAS + q^2 wSS
p(t+1) = (p^2 wAA + p q wAS)/wbar
wAA = 0.88; wAS = 1; wSS = 0.16""",
        rates=lambda p: [p * (1 - 0.12 * p) / (1 - 0.12 * p * p - 0.84 * (1 - p) ** 2)],
        outcome="species1-wins",
        attractors=[point(0.875)],
        reason="With costs s and t to the homozygotes, p settles at t/(s + t).",
        sizes=(1,),
        horizon=1000,
        discrete=True,
        shares=True,
    ),
    Model(
        name="recessive lethal",
        source="Selection against a recessive allele",
        text="q(t+1) = q (1 - s q)/(1 - s q^2)\ns = 1; q(0) = 0.2",
        rates=lambda q: [q / (1 + q)],
        outcome="both-lost",
        attractors=[point(0)],
        reason="q = 1/(t + 1/q0) tends to 0, although its growth rate when rare is exactly 0.",
        sizes=(1,),
        horizon=10_000,
        discrete=True,
        shares=True,
    ),
    Model(
        name="stag hunt",
        source="The replicator equation of Taylor & Jonker",
        text="dp/dt = p (1 - p)(stag p - hare)\nstag = 5; hare = 3",
        rates=lambda p: [(p - p * p) * (5 * p - 3)],
        outcome="species1-wins",
        attractors=[point(0), point(1)],
        reason="Hunting stags pays only when over 3/5 do, so either habit can become fixed.",
        sizes=(1,),
        horizon=100,
        shares=True,
    ),
    Model(
        name="rock–paper–scissors that settles",
        source="The replicator equation of Taylor & Jonker",
        text=_ROCK_PAPER_SCISSORS + "win = 1.2; loss = 1",
        rates=lambda *x: _replicator(x, [[0, -1, 1.2], [1.2, 0, -1], [-1, 1.2, 0]]),
        outcome="coexistence",
        attractors=[point(1 / 3, 1 / 3, 1 / 3)],
        reason="A win outweighs a loss, so the product xyz rises to its greatest value.",
        sizes=(1, 1, 1),
        horizon=2000,
        shares=True,
        totals=(Total((1, 1, 1), 1),),
    ),
    Model(
        name="rock–paper–scissors that spirals out",
        source="The replicator equation of Taylor & Jonker",
        text=_ROCK_PAPER_SCISSORS + "win = 1; loss = 1.25",
        rates=lambda *x: _replicator(x, [[0, -1.25, 1], [1, 0, -1.25], [-1.25, 1, 0]]),
        outcome="some-lost",
        attractors=[HETEROCLINIC],
        reason="A loss outweighs a win, so xyz falls to 0. As φ < 0, a sum off 1 drifts away.",
        sizes=(1, 1, 1),
        horizon=3000,
        shares=True,
        totals=(Total((1, 1, 1), 1),),
    ),
]
