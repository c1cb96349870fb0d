"""The parameters of the rarity-cost model, each declared once."""

from coexist_core.schema import declare
from coexist_core.schema.declare import each_species
from coexist_core.schema.display import MAX_DENSITY, axes_of
from coexist_core.schema.fields import Parameter, Slider, Toggle

PARAMETERS = (
    *each_species(
        "lambda{i}",
        "λ{i}",
        "Fecundity of species {i}",
        "Offspring of one individual of species {i} in a median year, with no competitors.",
        defaults=(100.0, 100.0),
        low=0,
        high=1e6,
        slider=Slider(1, 300, 1),
    ),
    *each_species(
        "b{i}",
        "b{i}",
        "Interference on species {i}",
        "How much species {j} disrupts the mating of species {i}. It hurts most when {i} is rare.",
        defaults=(0.25, 0.25),
        low=0,
        high=1000,
        slider=Slider(0, 1, 0.005),
    ),
    *each_species(
        "alpha{i}{i}",
        "α{i}{i}",
        "Crowding within species {i}",
        "How much each individual of species {i} lowers the fecundity of its own kind.",
        defaults=(1.0, 1.0),
        low=1e-9,
        high=1e6,
        slider=Slider(0.1, 2, 0.01),
    ),
    *each_species(
        "alpha{i}{j}",
        "α{i}{j}",
        "Competition on species {i}",
        "How much each individual of species {j} lowers the fecundity of species {i}.",
        defaults=(0.2, 0.2),
        low=0,
        high=1e6,
        slider=Slider(0, 2, 0.01),
    ),
    *each_species(
        "survival{i}",
        "s{i}",
        "Survival of species {i}",
        "The share of species {i} that lives on to the next year. At 0 it is an annual.",
        defaults=(0.0, 0.0),
        low=0,
        high=0.999,
        slider=Slider(0, 0.95, 0.01),
    ),
    *each_species(
        "sigma{i}",
        "σ{i}",
        "Noise on species {i}",
        "The standard deviation, over years, of the log fecundity of species {i}.",
        defaults=(0.3, 0.3),
        low=0,
        high=5,
        slider=Slider(0, 1.5, 0.01),
    ),
    Parameter(
        name="r",
        symbol="r",
        label="Shared good years",
        meaning="The correlation between the species: at 1 they have the same good years, "
        "at −1 a good year for one is a bad year for the other.",
        default=0.0,
        low=-1,
        high=1,
        slider=Slider(-1, 1, 0.01),
    ),
    Parameter(
        name="tau",
        symbol="τ",
        label="Year-to-year memory",
        meaning="The autocorrelation of the environment: above 0, good and bad years come in "
        "spells; below 0 they alternate.",
        default=0.0,
        low=-0.9999,
        high=0.9999,
        slider=Slider(-0.99, 0.99, 0.01),
    ),
    declare.count(
        "years", "Years", "How many yearly updates each run lasts.", 50, Slider(10, 200, 1)
    ),
    declare.count(
        "runs",
        "Runs",
        "How many times the noisy model is simulated.",
        1000,
        Slider(100, 10_000, 100),
    ),
    Parameter(
        name="threshold",
        label="Lost below",
        meaning="A species whose density falls below this is lost for good.",
        default=0.001,
        low=1e-100,
        high=MAX_DENSITY,
        slider=Slider(1e-16, 10, 0.25, log=True),
    ),
    declare.SEED,
    Toggle(
        name="poisson",
        label="Whole individuals (Poisson noise)",
        meaning=(
            "Noisy runs draw each year's counts from Poisson distributions, so a rare species "
            "can also be lost by chance."
        ),
    ),
    *each_species(
        "n{i}",
        "N{i}(0)",
        "Start of species {i}",
        "The density at which the noisy runs start species {i}. Unset, they start at equilibrium.",
        low=0,
        high=MAX_DENSITY,
        slider=Slider(0, 150, 0.5),
    ),
)

COMPOUNDS = (
    declare.both(PARAMETERS, "lambda", "λ", "Fecundity of both"),
    declare.both(PARAMETERS, "b", "b", "Interference on both"),
    declare.both(
        PARAMETERS,
        "sigma",
        "σ",
        "Environmental noise",
        meaning="How much fecundity varies between years: the standard deviation of its "
        "logarithm, for both species.",
        shorthand=True,
    ),
    declare.noise_variance(25, Slider(0, 2, 0.01)),
    declare.both(PARAMETERS, "survival", "s", "Survival of both"),
    declare.both(PARAMETERS, "alpha", "α", "Competition on both", ("alpha12", "alpha21")),
    declare.RHO,
    declare.ratio(PARAMETERS, "lambda", "Fecundity ratio", Slider(0.2, 3, 0.01)),
    declare.ratio(PARAMETERS, "b", "Interference ratio", Slider(0, 7, 0.05)),
)

AXES = axes_of(*PARAMETERS, *COMPOUNDS, but=("runs",))
