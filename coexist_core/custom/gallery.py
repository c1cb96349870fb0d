"""Classic models to start from. The values, and some of the forms, are ours and not the papers'."""

from typing import Any, Final

from coexist_core.analyses.model import Citation, Preset

VOLTERRA = Citation(
    "Volterra, V.",
    1926,
    "Fluctuations in the abundance of a species considered mathematically",
    "Nature 118: 558–560",
)
COURCHAMP = Citation(
    "Courchamp, F., Clutton-Brock, T. & Grenfell, B.",
    1999,
    "Inverse density dependence and the Allee effect",
    "Trends in Ecology & Evolution 14: 405–410",
    "10.1016/S0169-5347(99)01683-3",
)
MAY = Citation(
    "May, R. M.",
    1974,
    "Biological populations with nonoverlapping generations: stable points, stable cycles, and "
    "chaos",
    "Science 186: 645–647",
)
KUNO = Citation(
    "Kuno, E.",
    1992,
    "Competitive exclusion through reproductive interference",
    "Researches on Population Ecology 34: 275–284",
)
CHESSON = Citation(
    "Chesson, P. L. & Warner, R. R.",
    1981,
    "Environmental variability promotes coexistence in lottery competitive systems",
    "American Naturalist 117: 923–943",
    "10.1086/283778",
)
TILMAN_SPACE = Citation(
    "Tilman, D.",
    1994,
    "Competition and biodiversity in spatially structured habitats",
    "Ecology 75: 2–16",
    "10.2307/1939377",
)
TILMAN_RESOURCES = Citation(
    "Tilman, D.",
    1980,
    "Resources: a graphical-mechanistic approach to competition and predation",
    "American Naturalist 116: 362–393",
    "10.1086/283633",
)
HOLT = Citation(
    "Holt, R. D.",
    1977,
    "Predation, apparent competition, and the structure of prey communities",
    "Theoretical Population Biology 12: 197–229",
    "10.1016/0040-5809(77)90042-9",
)
ROSENZWEIG = Citation(
    "Rosenzweig, M. L. & MacArthur, R. H.",
    1963,
    "Graphical representation and stability conditions of predator-prey interactions",
    "American Naturalist 97: 209–223",
    "10.1086/282272",
)
NICHOLSON = Citation(
    "Nicholson, A. J. & Bailey, V. A.",
    1935,
    "The balance of animal populations. Part I",
    "Proceedings of the Zoological Society of London 105: 551–598",
    "10.1111/j.1096-3642.1935.tb01680.x",
)
ARMSTRONG = Citation(
    "Armstrong, R. A. & McGehee, R.",
    1980,
    "Competitive exclusion",
    "American Naturalist 115: 151–170",
    "10.1086/283553",
)
MAY_RING = Citation(
    "May, R. M. & Leonard, W. J.",
    1975,
    "Nonlinear aspects of competition between three species",
    "SIAM Journal on Applied Mathematics 29: 243–253",
    "10.1137/0129022",
)
CUSHING = Citation(
    "Cushing, J. M.",
    1980,
    "Two species competition in a periodic environment",
    "Journal of Mathematical Biology 10: 385–400",
)
ELLNER = Citation(
    "Ellner, S.",
    1987,
    "Alternate plant life history strategies and coexistence in randomly varying environments",
    "Vegetatio 69: 199–208",
)
BEVER = Citation(
    "Bever, J. D., Westover, K. M. & Antonovics, J.",
    1997,
    "Incorporating the soil community into plant population dynamics: the utility of the feedback "
    "approach",
    "Journal of Ecology 85: 561–573",
)
GAUSE = Citation(
    "Gause, G. F.", 1934, "The Struggle for Existence", "Williams & Wilkins, Baltimore"
)
CITATIONS: Final = (
    *(ARMSTRONG, BEVER, CUSHING, ELLNER, GAUSE, MAY_RING),
    *(CHESSON, COURCHAMP, HOLT, KUNO, MAY, NICHOLSON, ROSENZWEIG),
    *(TILMAN_RESOURCES, TILMAN_SPACE, VOLTERRA),
)

COMPETITION: Final = """\
# Lotka–Volterra competition
dN1/dt = r1 N1 (1 - (N1 + α12 N2)/K1)
dN2/dt = r2 N2 (1 - (N2 + α21 N1)/K2)
α12 = 0.6 [0, 2];  α21 = 0.5 [0, 2]
K1 = 100 [10, 200];  K2 = 100 [10, 200]
r1 = 1;  r2 = 0.8"""
"""What a link with no `eq` means, for good."""

_PARAMECIUM = """\
# Lotka–Volterra competition
dN1/dt = r1 N1 (1 - (N1 + α12 N2)/K1)
dN2/dt = r2 N2 (1 - (N2 + α21 N1)/K2)
r1 = 0.6 [0, 1.5];  K1 = 400 [50, 800]
r2 = 0.6 [0, 1.5];  K2 = 300 [50, 800]
α12 = 1 [0, 4];  α21 = 1 [0, 4]"""

_ALLEE = """\
# Logistic growth, with an Allee threshold A
dN/dt = r N (N/A - 1)(1 - N/K)
A = 20 [1, 150];  K = 100 [10, 200]
r = 0.1 [0, 0.5]
N(0) = 22"""
_RICKER = """\
# The Ricker map
N(t+1) = N exp(r (1 - N/K))
r = 2.3 [1, 3.5];  K = 100 [10, 200]
N(0) = 10"""
_KUNO = """\
# Births fall with the other species' share
dN1/dt = N1 (b N1/(N1 + i1 N2) - d - h (N1 + c N2))
dN2/dt = N2 (b N2/(N2 + i2 N1) - d - h (N2 + c N1))
i1 = 0.1 [0, 1];  i2 = 0.1 [0, 1];  c = 0.2 [0, 1.2]
b = 1;  d = 0.2 [0, 1];  h = 0.008 [0.002, 0.02]"""
_RICKER_PAIR = """\
# Ricker competition
N1(t+1) = N1 exp(r (1 - N1 - α12 N2) + σ E1)
N2(t+1) = N2 exp(r (1 - N2 - α21 N1) + σ E2)
r = 2.9 [0.5, 3.5]
α12 = 0.4 [0, 1.5];  α21 = 0.3 [0, 1.5]
σ = 0 [0, 1]"""
_LOTTERY = """\
# A share δ of sites opens each year
B1 = β exp(σ E1)  # larvae
B2 = exp(σ E2)
C = (B1 P1 + B2 P2)/δ  # per open site
P1(t+1) = P1 (1 - δ + B1/C)
P2(t+1) = P2 (1 - δ + B2/C)
environment: B1, B2;  competition: C
β = 1.1 [0.5, 2];  δ = 0.2 [0.01, 1]
σ = 1 [0, 2]"""
_COLONIZATION = """\
# Shares of patches: P1 displaces P2
dP1/dt = c1 P1 (1 - P1) - m P1
dP2/dt = c2 P2 (1 - P1 - P2) - m P2 - c1 P1 P2
c2 = 0.8 [0, 2];  c1 = 0.2 [0, 0.6]
m = 0.1 [0.01, 0.3]"""
_ONE_RESOURCE = """\
# Two consumers and one resource, R
g1 = μ1 R/(k1 + R);  g2 = μ2 R/(k2 + R)
dN1/dt = N1 (g1 - D)
dN2/dt = N2 (g2 - D)
dR/dt = D (S - R) - g1 N1 - g2 N2
D = 0.25 [0.05, 1];  S = 10 [0, 20]
μ1 = 0.75;  k1 = 1;  μ2 = 1.25;  k2 = 6
N1(0) = 0.1;  N2(0) = 0.1;  R(0) = 10"""
_TWO_RESOURCES = """\
# Two consumers, two essential resources
g1 = min(R1/(2 + R1), R2/(1 + R2))
g2 = min(R1/(1 + R1), R2/(2 + R2))
dN1/dt = N1 (g1 - D)
dN2/dt = N2 (g2 - D)
dR1/dt = D (S1 - R1) - c g1 N1 - g2 N2
dR2/dt = D (S2 - R2) - g1 N1 - c g2 N2
S1 = 10 [0, 20];  S2 = 9 [0, 20]
c = 2 [0.2, 4];  D = 0.5 [0.05, 0.9]"""
_APPARENT = """\
# Two prey that share only a predator
dN1/dt = r1 N1 (1 - N1/K) - a N1 P
dN2/dt = r2 N2 (1 - N2/K) - a N2 P
dP/dt = e a (N1 + N2) P - m P
K = 200 [10, 300];  r2 = 0.6 [0.1, 1.5]
r1 = 1;  a = 0.02;  e = 0.5;  m = 0.5"""
_PREDATION = """\
# Lotka–Volterra predation
dN/dt = r N - a N P
dP/dt = e a N P - m P
r = 1 [0.1, 2];  m = 0.5 [0.1, 1]
a = 0.05 [0.01, 0.1];  e = 0.25 [0.05, 0.5]"""
_ENRICHMENT = """\
# Rosenzweig–MacArthur predation
eaten = a N/(1 + a h N)
dN/dt = r N (1 - N/K) - eaten P
dP/dt = e eaten P - m P
K = 120 [10, 200];  m = 0.25 [0.05, 0.5]
r = 1;  a = 0.04;  h = 1;  e = 0.5"""
_PARASITOID = """\
# Nicholson–Bailey: hosts and parasitoids
H(t+1) = λ H exp(-a P)
P(t+1) = c H (1 - exp(-a P))
λ = 2 [1.1, 4];  a = 0.05 [0.01, 0.1];  c = 1
H(0) = 30;  P(0) = 14"""
_NONLINEAR = """\
# Two consumers, one cycling resource
dP1/dt = P1 (0.15 R/(50 + R) - 0.1)
dP2/dt = P2 (0.00099 R - m)
dR/dt = 0.1 R (1 - R/K)
  - 0.5 P1 R/(50 + R) - 0.003 P2 R
competition: R
K = 300 [150, 400];  m = 0.11 [0.08, 0.16]"""
_RING = """\
# Each species beats one, and loses to one
dA/dt = A (1 - A - α B - β C)
dB/dt = B (1 - B - α C - β A)
dC/dt = C (1 - C - α A - β B)
α = 0.5 [0, 2];  β = 1.3 [0, 2]"""
_SEASONS = """\
# One grows in summer, the other in winter
B1 = β (1 + a sin(2 pi t/T))
B2 = 1 - a sin(2 pi t/T)
dN1/dt = N1 (B1 (1 - N1 - N2) - m)
dN2/dt = N2 (B2 (1 - N1 - N2) - m)
environment: B1, B2
a = 0.8 [0, 1];  β = 1.1 [0.5, 2]
m = 0.3 [0.05, 0.9];  T = 12 [1, 30]"""
_SEED_BANK = """\
# A share G of each seed bank germinates
G1 = plogis(σ E1);  G2 = plogis(σ E2)
C = 1 + G1 N1 + G2 N2
N1(t+1) = N1 (s (1 - G1) + G1 λ1/C)
N2(t+1) = N2 (s (1 - G2) + G2 λ2/C)
environment: G1, G2;  competition: C
λ1 = 11 [5, 20];  λ2 = 10 [5, 20]
s = 0.9 [0, 1];  σ = 1.5 [0, 3]"""
_SOIL = """\
# S is the share of soil that is N1's kind
dN1/dt = N1 (1 + f S - N1 - N2)
dN2/dt = N2 (w + f (1 - S) - N1 - N2)
dS/dt = v (N1/(N1 + N2) - S)
f = -0.4 [-0.8, 0.8];  w = 0.9 [0.5, 1.5]
v = 0.2 [0.02, 1]"""


def _entry(
    name: str, group: str, title: str, source: Citation, focus: str, notice: str, **values: Any
) -> Preset:
    surnames = [part.split("& ")[-1] for part in source.authors.replace(" &", ",").split(", ")[::2]]
    who = f"{surnames[0]} and colleagues" if len(surnames) > 2 else " & ".join(surnames)
    notice = f"{notice} After {who} ({source.year})."
    return Preset(name, group, title, notice, values, focus, source)


def _case(name: str, title: str, notice: str, **values: float) -> Preset:
    group, view = "Lotka–Volterra competition", {"phase_xmax": 210, "phase_ymax": 210}
    return _entry(name, group, title, VOLTERRA, "phase-plane", notice, **values, **view)


_ONE, _RIVALS, _FOOD = "One species", "Other competitors", "Consumers and their food"

PRESETS: Final = (
    _entry(
        *("allee", _ONE, "Logistic growth with an Allee effect", COURCHAMP, "phase-plane"),
        "Below the threshold of 20 the population dies out, and above it, it grows to 100. Click "
        "on either side.",
        eq=_ALLEE,
    ),
    _entry(
        *("ricker", _ONE, "The Ricker map", MAY, "bifurcation"),
        "At r = 2 the stable point gives way to a two-year cycle. Raise r, and the period doubles "
        "again and again, into chaos.",
        eq=_RICKER,
        panels="phase-plane,trajectories,bifurcation,equilibria,equations",
    ),
    _case(
        "coexistence",
        "Stable coexistence",
        "Each species limits itself more than it limits the other, so each can grow when rare.",
    ),
    _case(
        "first-wins",
        "The first species wins",
        "The first species' nullcline lies outside the second's, so it wins from any start.",
        p_α21=1.4,
    ),
    _case(
        "second-wins",
        "The second species wins",
        "The second species' nullcline lies outside the first's. Changing r1 or r2 does not help.",
        p_α12=1.4,
    ),
    _case(
        "priority",
        "Either may win",
        "Each species limits the other more than itself. The crossing is a saddle, and the start "
        "decides.",
        p_α12=1.5,
        p_α21=1.4,
    ),
    _entry(
        *("gause", "Lotka–Volterra competition", "Fit Gause's Paramecium", GAUSE, "trajectories"),
        "The dots are real counts. Move the sliders to lower the score, starting with each "
        "species alone, and then let the button finish the fit.",
        eq=_PARAMECIUM,
        counts="gause",
        name1="P. aurelia",
        name2="P. caudatum",
        years=25,
        regions_x="p_α12",
        regions_y="p_α21",
        panels="phase-plane,regions,trajectories,equilibria,equations",
    ),
    _entry(
        *("kuno", _RIVALS, "Kuno's reproductive interference", KUNO, "phase-plane"),
        "The two can coexist, yet neither can invade the other: a rare species mostly meets the "
        "wrong mates.",
        eq=_KUNO,
    ),
    _entry(
        *("ricker-competition", _RIVALS, "Ricker competition", MAY, "phase-plane"),
        "No equilibrium is stable, and both species persist all the same, in chaos.",
        eq=_RICKER_PAIR,
    ),
    _entry(
        *("lottery", _RIVALS, "The lottery model", CHESSON, "extinction-map"),
        "Without noise the more fecund species takes every site. With noise, and adults that live "
        "long, the other is rarely lost.",
        eq=_LOTTERY,
        years=600,
        runs=256,
        map_y="p_δ",
        map_size=21,
    ),
    _entry(
        *("colonization", _RIVALS, "Competition and colonization", TILMAN_SPACE, "regions"),
        "The weaker competitor persists if it colonizes fast enough: c2 must exceed c1²/m.",
        eq=_COLONIZATION,
    ),
    _entry(
        *("seed-bank", _RIVALS, "A seed bank with varying germination", ELLNER, "mechanisms"),
        "The less fecund annual lasts by germinating in other years than its rival. Take the "
        "seeds' survival, s, to 0 and the storage effect goes.",
        eq=_SEED_BANK,
        panels="trajectories,invasion,niche,mechanisms,equations",
        runs=256,
        map_size=21,
    ),
    _entry(
        *("seasons", _RIVALS, "A seasonal pair", CUSHING, "trajectories"),
        "Each has a season of its own, and both persist on a forced cycle. With a at 0 there are "
        "no seasons, and the faster grower wins.",
        eq=_SEASONS,
        years=120,
    ),
    _entry(
        *("plant-soil", _RIVALS, "Plant–soil feedback", BEVER, "invasion"),
        "Each plant spoils the soil for its own kind, so the rare one has the edge. With f well "
        "above 0 each improves it, and the start decides.",
        eq=_SOIL,
        panels="regions,trajectories,invasion,niche,equations",
        years=100,
    ),
    _entry(
        *("ring", _RIVALS, "Rock–paper–scissors, stable", MAY_RING, "invasion-graph"),
        "No two can live together, yet all three do. Each gains on its victim faster than it "
        "loses to its enemy, since α + β is below 2.",
        eq=_RING,
        years=200,
        panels="phase-plane,regions,trajectories,invasion-graph,equations",
    ),
    _entry(
        *("ring-unstable", _RIVALS, "Rock–paper–scissors, unstable", MAY_RING, "trajectories"),
        "With α + β above 2, each takeover lasts longer than the one before, and the troughs "
        "deepen for ever.",
        eq=_RING,
        p_α=0.8,
    ),
    _entry(
        *("one-resource", _FOOD, "Two consumers, one resource", TILMAN_RESOURCES, "trajectories"),
        "The winner is the one that can live on less resource, its R*: 0.5 against 1.5. Raise D "
        "past 0.65 and that is the other one.",
        eq=_ONE_RESOURCE,
        years=100,
    ),
    _entry(
        *("two-resources", _FOOD, "Two consumers, two resources", TILMAN_RESOURCES, "resources"),
        "Each uses more of the resource that limits it, so they coexist in a wedge of supplies. "
        "With c below 1, the start decides there.",
        eq=_TWO_RESOURCES,
        panels="regions,trajectories,niche,resources,equilibria,equations",
    ),
    _entry(
        *("nonlinear", _FOOD, "Two consumers on a cycling resource", ARMSTRONG, "mechanisms"),
        "The consumer with the lower R* makes the resource cycle, and the other lives off the "
        "peaks. Below K = 250 the cycle is gone, and so is the second consumer.",
        eq=_NONLINEAR,
        panels="trajectories,invasion,mechanisms,resources,equations",
        years=2000,
    ),
    _entry(
        *("apparent", _FOOD, "Apparent competition", HOLT, "trajectories"),
        "The prey never meet, but the faster one feeds enough predators to wipe out the slower. "
        "Below K = 125 both persist.",
        eq=_APPARENT,
        years=100,
    ),
    _entry(
        *("predation", _FOOD, "Lotka–Volterra predation", VOLTERRA, "phase-plane"),
        "Every start lies on a cycle of its own, and the predator's peak follows the prey's.",
        eq=_PREDATION,
    ),
    _entry(
        *("enrichment", _FOOD, "Rosenzweig–MacArthur predation", ROSENZWEIG, "phase-plane"),
        "More food for the prey unsettles the pair: above K = 75 the stable point gives way to a "
        "cycle.",
        eq=_ENRICHMENT,
        years=200,
    ),
    _entry(
        *("nicholson-bailey", _FOOD, "Nicholson–Bailey", NICHOLSON, "trajectories"),
        "The equilibrium is never stable: each outbreak is larger than the last.",
        eq=_PARASITOID,
        years=30,
    ),
)
GALLERY: Final = {
    "ricker-map" if each.id == "ricker" else each.id: each
    for each in PRESETS
    if "eq" in each.values and not {"p_α", "counts"} & each.values.keys()
}
"""The models that can be fitted to counts, by names that no family of equations has."""
