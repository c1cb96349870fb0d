"""Tables to start from. But for Gause's, their species and numbers are made up."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from coexist_core.custom.fitting.gause import GAUSE
from coexist_core.field_data.reading.sheets import Source
from coexist_core.files.export import csv_rows
from coexist_core.schema.numerals import tidy


@dataclass(frozen=True)
class Template:
    id: str
    title: str
    advice: str
    rows: tuple[tuple[Any, ...], ...]

    @property
    def source(self) -> Source:
        return Source(f"template-{self.id}.csv", csv_rows(self.rows))


TEMPLATES = (
    Template(
        "wide",
        "A wide table",
        "One row a focal species: its λ, then the effect of each species on it.",
        (
            ("species", "lambda", "Grass", "Daisy", "Clover"),
            ("Grass", 420, 0.12, 0.04, 0.02),
            ("Daisy", 260, 0.05, 0.09, 0.03),
            ("Clover", 90, 0.06, 0.01, 0.05),
        ),
    ),
    Template(
        "long",
        "A long table",
        "One row for each α, those of a species on itself included.",
        (
            ("focal", "competitor", "alpha", "lambda"),
            ("Grass", "Grass", 0.12, 420),
            ("Grass", "Daisy", 0.04, 420),
            ("Daisy", "Grass", 0.05, 260),
            ("Daisy", "Daisy", 0.09, 260),
        ),
    ),
    Template(
        "focal",
        "Two species",
        "α within and between species, side by side. Any layout may have a treatment column.",
        (
            ("species", "treatment", "lambda", "alpha_ii", "alpha_ij"),
            ("Grass", "wet", 420, 0.12, 0.04),
            ("Daisy", "wet", 260, 0.09, 0.05),
            ("Grass", "dry", 150, 0.14, 0.11),
            ("Daisy", "dry", 230, 0.08, 0.04),
        ),
    ),
    Template(
        "matrix",
        "A matrix of α",
        "Each column's effect on each row. λ then comes from a second file.",
        (
            ("species", "Grass", "Daisy", "Clover"),
            ("Grass", 0.12, 0.04, 0.02),
            ("Daisy", 0.05, 0.09, 0.03),
            ("Clover", 0.06, 0.01, 0.05),
        ),
    ),
    Template(
        "rates",
        "Vital rates",
        "A second file for λ, germination g and seed survival s. Without g and s, g = 1.",
        (
            ("species", "lambda", "g", "s"),
            ("Grass", 420, 0.8, 0.1),
            ("Daisy", 260, 0.4, 0.5),
            ("Clover", 90, 0.25, 0.7),
        ),
    ),
)
ALL_TEMPLATES = (
    *TEMPLATES,
    Template(
        "pair",
        "One pair a row",
        "a12 is the effect of species 2 on species 1. Each pair keeps its own λ.",
        (
            ("sp1", "sp2", "λ1", "λ2", "a11", "a12", "a21", "a22"),
            ("Grass", "Daisy", 420, 260, 0.12, 0.04, 0.05, 0.09),
            ("Grass", "Clover", 390, 90, 0.11, 0.02, 0.06, 0.05),
        ),
    ),
    Template(
        "parameter",
        "One parameter a row",
        "A model's summary, as from Stan or brms. Its errors give each verdict a chance.",
        (
            ("species", "parameter", "mean", "se"),
            ("Grass", "lambda", 420, 60),
            ("Grass", "alpha_Grass", 0.12, 0.03),
            ("Grass", "alpha_Daisy", 0.04, 0.015),
            ("Daisy", "lambda", 260, 45),
            ("Daisy", "alpha_Grass", 0.05, 0.015),
            ("Daisy", "alpha_Daisy", 0.09, 0.02),
        ),
    ),
)
"""The page's. `TEMPLATES` is public, and stays at five for the code that unpacks it."""

_PAIR = ("Grass", "Daisy")


def _seeds(random: np.random.RandomState, focal: int, counts: tuple[int, int]) -> int:
    """One plant's, among so many of each of _PAIR, at the values of the first templates."""
    fecundity, alphas = ((420, (0.12, 0.04)), (260, (0.05, 0.09)))[focal]
    return int(random.negative_binomial(8, 8 / (8 + fecundity / (1 + np.dot(alphas, counts)))))


def _raw_templates() -> tuple[Template, ...]:
    random = np.random.RandomState(1)
    background, neighbours, surface = list[Any](), list[Any](), list[Any]()
    for (i, focal), _ in product(enumerate(_PAIR), range(3)):
        background.append((focal, "none", 0, _seeds(random, i, (0, 0))))
        for number, (j, rival) in product((5, 20, 60), enumerate(_PAIR)):
            background.append(
                (focal, rival, number, _seeds(random, i, (number * (1 - j), number * j)))
            )
        for counts in product((0, 8, 30), repeat=2):
            neighbours.append((focal, _seeds(random, i, (counts[0], counts[1])), *counts))
        for own, other in product((1, 6, 24), (0, 6, 24)):
            each = _seeds(random, i, (other, own) if i else (own, other))
            surface.append((focal, _PAIR[1 - i], own, other, own * each))
    return (
        Template(
            "background",
            "Counts: one competitor a row",
            "One plant a row: the species it grew among, their number, and its offspring.",
            (("focal", "competitor", "density", "offspring"), *background),
        ),
        Template(
            "neighbours",
            "Counts: neighbourhoods",
            "One plant a row, and a column for each kind of neighbour, as in cxr.",
            (("focal", "offspring", *_PAIR), *neighbours),
        ),
        Template(
            "surface",
            "Counts: a response surface",
            "One pot a row, with all the focal species' offspring. This design can measure b.",
            (("focal", "competitor", "focal_density", "density", "total_offspring"), *surface),
        ),
    )


RAW_TEMPLATES = _raw_templates()
SERIES_TEMPLATE = Template(
    "series",
    "Counts over time",
    "One census of one culture a row. Grow each species alone as well as mixed.",
    (
        ("culture", "day", *_PAIR),
        *(
            (name, day, *pair)
            for name, grass, daisy in (
                ("mixed", (5, 19, 61, 88, 117, 112, 124), (5, 16, 35, 83, 121, 155, 151)),
                ("Grass alone", (5, 24, 72, 160, 181, 207, 196), [0] * 7),
                ("Daisy alone", [0] * 7, (5, 15, 47, 92, 158, 176, 199)),
            )
            for day, *pair in zip(range(0, 14, 2), grass, daisy, strict=True)
        ),
    ),
)

_SPECIES = ("Clover", "Daisy", "Flax", "Grass", "Poppy")
_SEED = 4


def example() -> Source:
    """A generated meadow in a wet and a dry year. Species near on a niche axis compete most."""
    # The legacy generator's stream is frozen, so the example is the same in every NumPy.
    random = np.random.RandomState(_SEED)
    count = len(_SPECIES)
    niche = random.uniform(0, 1, count)
    germination, survival = random.uniform(0.3, 0.9, count), random.uniform(0.05, 0.5, count)
    fecundity, size = random.lognormal(6, 0.4, count), random.lognormal(-3, 0.3, count)
    rows: list[Any] = [("species", "treatment", "lambda", "g", "s", *_SPECIES, "model")]
    for treatment, water in (("wet", 1), ("dry", 0.5)):
        alpha = size * np.exp(-2 * water * np.abs(niche[:, None] - niche))
        alpha *= random.lognormal(0, 0.3, (count, count))
        yields = fecundity * water ** random.uniform(0.3, 1.7, count)
        numbers = np.column_stack([yields, germination, survival, alpha]).tolist()
        rows += [
            (name, treatment, *(tidy(value, 3) for value in row), "beverton-holt")
            for name, row in zip(_SPECIES, numbers, strict=True)
        ]
    return Source("generated-example.csv", csv_rows(rows))


def example_study() -> tuple[Source, Source]:
    """Generated counts of four species in two treatments and three years, and their g and s.

    Each year favours the germination of other species, and watering eases competition between them.
    """
    random, names = np.random.RandomState(3), ("Clover", "Daisy", "Flax", "Grass")
    fecundity, alpha = np.array([180, 260, 150, 300]), random.uniform(0.05, 0.11, (4, 4))
    counts: list[Any] = [("year", "treatment", "focal", "competitor", "density", "offspring")]
    rates: list[Any] = [("year", "species", "g", "s")]
    for year, germination in enumerate(
        ((0.8, 0.2, 0.6, 0.2), (0.15, 0.7, 0.2, 0.3), (0.4, 0.3, 0.7, 0.8)), start=2023
    ):
        rates += [(year, name, g, 0.7) for name, g in zip(names, germination, strict=True)]
        for (treatment, overlap), i, j in product(
            (("dry", 1.2), ("watered", 0.6)), range(4), range(4)
        ):
            effect = 0.1 if i == j else overlap * alpha[i, j]
            for density in (0, 4, 15, 50) * 3:
                mean = fecundity[i] / (1 + effect * density)
                seeds = int(random.negative_binomial(12, 12 / (12 + mean)))
                counts.append((year, treatment, names[i], names[j], density, seeds))
    return Source("generated-study.csv", csv_rows(counts)), Source(
        "generated-study-rates.csv", csv_rows(rates)
    )


def gause() -> Source:
    """Gause's own counts, and so not made up."""
    rows = [
        (culture, day, *counts)
        for culture, days, own in zip(GAUSE.cultures, GAUSE.times, GAUSE.counts, strict=True)
        for day, counts in zip(days.astype(int).tolist(), own.astype(int).tolist(), strict=True)
    ]
    return Source("gause-1934.csv", csv_rows([("culture", "day", *GAUSE.species), *rows]))
