"""All that a new two-species model needs: its equations, a few methods and a listing.

    N_i(t+1) = λ_i exp(σ_i E_i) N_i / (1 + N_i + α_ij N_j)        (Leslie & Gower 1958)

`python -m tests.new_model serve` starts the app with it at /leslie-gower.
"""

import numpy as np

from coexist_core import MODELS
from coexist_core.analyses import noise, outcomes
from coexist_core.analyses.extinction import NEVER, Extinction, RunCost, Simulator
from coexist_core.analyses.model import Citation
from coexist_core.schema import declare, display
from coexist_core.schema.axes import Sweep
from coexist_core.schema.fields import Parameter, Slider
from coexist_core.schema.grids import Grid
from coexist_core.two_species.solver import Solution, Solver
from coexist_core.two_species.standard import TwoSpeciesModel, standard_analyses
from coexist_core.two_species.typed import value_lines

RATES = ("lambda1", "lambda2", "alpha12", "alpha21")


def both(name, symbol, label, defaults, high):
    limits = {"low": 0, "high": 100 * high, "slider": Slider(0, high, high / 100)}
    return declare.each_species(name, symbol, label, f"{label}.", defaults, **limits)


PARAMETERS = (
    *both("lambda{i}", "λ{i}", "Fecundity of species {i}", (5.0, 4.0), 10),
    *both("alpha{i}{j}", "α{i}{j}", "Competition on species {i}", (0.6, 0.5), 2),
    *both("sigma{i}", "σ{i}", "Noise on species {i}", (0.6, 0.6), 1.5),
    *both("n{i}", "N{i}(0)", "Start of species {i}", (2.0, 2.0), 10),
    Parameter(
        name="threshold", label="Lost below", meaning="A loss.", default=0.01, low=1e-9, high=1
    ),
    declare.count("years", "Years", "How long a run lasts.", 50, Slider(10, 200, 10)),
    declare.count("runs", "Runs", "How many runs there are.", 256, Slider(128, 1024, 128)),
    declare.SEED,
)


def columns(values, names):
    """Each [cell], whether `values` is one scenario or a grid."""
    return [np.ravel(each) for each in np.broadcast_arrays(*(values[name] for name in names))]


def factors(lambda1, lambda2, alpha12, alpha21, n1, n2):
    return lambda1 / (1 + n1 + alpha12 * n2), lambda2 / (1 + n2 + alpha21 * n1)


class LeslieGower(Solver):
    rates, discrete, exact, cell_cost = RATES, True, True, 50
    regions_grid = Grid.over("regions", x="alpha12", y="alpha21", size=60)
    bifurcation_axis = Sweep("bifurcation_x", "Along", "alpha21")

    def typed(self, scenario):
        for i, j in ((1, 2), (2, 1)):
            yield f"N{i}(t+1) = lambda{i} exp(sigma{i} E{i}) N{i}/(1 + N{i} + alpha{i}{j} N{j})"
        yield from value_lines(scenario, " ".join(RATES), "sigma1 sigma2")

    def growth(self, inputs, densities):
        return np.column_stack(factors(*columns(inputs, RATES), *densities.T))

    def solve(self, values):
        lambda1, lambda2, alpha12, alpha21 = columns(values, RATES)
        k1, k2 = np.maximum(lambda1 - 1, 0), np.maximum(lambda2 - 1, 0)
        invades1, invades2 = k1 - alpha12 * k2, k2 - alpha21 * k1
        holds1, holds2 = (k1 > 0) & (invades2 <= 0), (k2 > 0) & (invades1 <= 0)
        coexist = (invades1 > 0) & (invades2 > 0)
        with np.errstate(all="ignore"):
            together = np.array([invades1, invades2]) / (1 - alpha12 * alpha21)
        slots = [
            np.where(k1 > 0, [k1, 0 * k1, holds1], np.nan),
            np.where(k2 > 0, [0 * k2, k2, holds2], np.nan),
            np.where((together > 0).all(0), [*together, coexist], np.nan),
        ]
        outcome = np.vectorize(outcomes.classify)(coexist, holds1, holds2)
        return Solution(outcome, np.transpose(slots, (2, 0, 1)))

    def orbit(self, inputs, window, rough):
        rates = [inputs[name] for name in RATES]

        def path(n1, n2):
            rows = [(0, n1, n2)]
            for year in range(1, 2000):
                change = list(zip(factors(*rates, n1, n2), (n1, n2), strict=True))
                if all(abs(f - 1) < 1e-6 or (f < 1 and n < 1e-6) for f, n in change):
                    break
                n1, n2 = (f * n for f, n in change)
                rows.append((year, n1, n2))
            return np.array(rows)

        return path


class Runs(Simulator):
    reads = tuple(each.name for each in PARAMETERS)
    grid = Grid.over("map", x="sigma1", y="alpha12", size=11)

    def years_of_loss(self, inputs, values):
        """[species, cell, run]"""
        names = (*RATES, "sigma1", "sigma2", "n1", "n2")
        *rates, sigma1, sigma2, start1, start2 = (c[:, None] for c in columns(values, names))
        blocks = []
        for normals, runs in noise.blocks(inputs, inputs["years"]):
            n = np.array([start1, start2]) * np.ones(runs)
            lost_in = np.where(n < inputs["threshold"], 0, NEVER)
            for year, (e1, e2) in enumerate(normals[..., :runs], start=1):
                n = (
                    n
                    * (lost_in == NEVER)
                    * factors(*rates, *n)
                    * np.exp([sigma1 * e1, sigma2 * e2])
                )
                lost_in[(n < inputs["threshold"]) & (lost_in == NEVER)] = year
            blocks.append(lost_in)
        return np.concatenate(blocks, axis=2)

    def run(self, inputs):
        start, lost_in = np.array([inputs["n1"], inputs["n2"]]), self.years_of_loss(inputs, inputs)
        return Extinction.of("given", start, lost_in[:, 0], inputs["years"])

    def count(self, inputs, values):
        lost = self.years_of_loss(inputs, values) != NEVER
        return np.array([lost.any(0), *lost]).sum(2).T, SOLVER.solve(values).coexists

    def cost(self, inputs):
        return RunCost(20 * inputs["years"])


SOLVER, SIMULATOR = LeslieGower(), Runs()
PANELS = {
    "phase-plane": "Phase portrait",
    "regions": "Outcomes",
    "bifurcation": "Bifurcation diagram",
    "extinction-map": "Extinction risk",
    "equilibria": "Equilibria",
}
MODEL = TwoSpeciesModel(
    title="Leslie–Gower",
    path="/leslie-gower",
    schema=display.page_schema(
        display.pin("leslie-gower", PARAMETERS, ()),
        display.axes_of(*PARAMETERS, but=("runs", "years")),
        display.panels(shown=PANELS, hidden={}),
        display.overlays({"blank": "Blank if no coexistence"}),
        *(display.ORBITS, display.MAP_SPECIES, display.PHASE_X, display.PHASE_Y),
        *(SOLVER.regions_grid, SOLVER.bifurcation_axis, SIMULATOR.grid),
    ),
    solver=SOLVER,
    simulator=SIMULATOR,
    analyses=standard_analyses(SOLVER, SIMULATOR),
    presets=(),
    citations=(
        Citation(
            "Leslie, P. H. & Gower, J. C.",
            1958,
            "The properties of a stochastic model for two competing species",
            "Biometrika 45: 316–330",
        ),
    ),
)


def list_it():
    """What a line in each of the two catalogues would do."""
    MODELS[MODEL.id] = MODEL
    from layouts import catalogue
    from layouts.panel import Page
    from layouts.shared_panels import StandardPanels

    standard = StandardPanels(MODEL)
    panels = (
        standard.verdict(),
        standard.phase_plane(),
        standard.regions(),
        standard.bifurcation(),
        standard.extinction_map(),
        standard.equilibria(),
    )
    sliders = {"Rates": RATES, "Noise": ("sigma1", "sigma2")}
    page = Page(
        MODEL, sliders, {}, panels, "Can two flour beetles share a jar?", lambda _: None, ()
    )
    catalogue.PAGES += (page,)


if __name__ == "__main__":
    list_it()
    from coexist_cli.main import main

    main()
