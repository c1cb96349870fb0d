"""Where the model comes from, and field studies of the interference that it describes."""

from dataclasses import dataclass

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.analyses.model import Citation

PAPER = Citation(
    authors="Schreiber, S. J., Yamamichi, M. & Strauss, S. Y.",
    year=2019,
    title="When rarity has costs: coexistence under positive frequency-dependence and "
    "environmental stochasticity",
    journal="Ecology 100: e02664",
    doi="10.1002/ecy.2664",
)

ANNUAL_PLANTS = Citation(
    authors="Godoy, O., Kraft, N. J. B. & Levine, J. M.",
    year=2014,
    title="Phylogenetic relatedness and the determinants of competitive outcomes",
    journal="Ecology Letters 17: 836–844",
    doi="10.1111/ele.12289",
)


@dataclass(frozen=True)
class FieldCase:
    organisms: str
    species: str
    finding: str
    source: str


FIELD_CASES_CREDIT = "Retold from Table 1 of the 2017 preprint by Schreiber, Yamamichi & Strauss."

FIELD_CASES = (
    FieldCase(
        "Meadowfoams",
        "Limnanthes douglasii rosea, L. alba",
        "Foreign pollen cuts the first one's seed set by 30–65% in a half-and-half mixture. "
        "The second loses nothing.",
        "Runquist & Stanton 2013, Ecology Letters 16: 183–190",
    ),
    FieldCase(
        "Clarkias",
        "Clarkia speciosa, C. xantiana",
        "Each is harmed by the other's pollen: 20% and 32% fewer of their own pollen tubes get "
        "down the style.",
        "Arceo-Gómez, Raguso & Geber 2016, Oikos 125: 718–725",
    ),
    FieldCase(
        "Seed beetles",
        "Callosobruchus maculatus, C. chinensis",
        "Mating across species costs the first about 40% of its hatched eggs when it is rare. "
        "The second is unharmed at any density.",
        "Kyogoku & Nishida 2012, Population Ecology 54: 391–395",
    ),
    FieldCase(
        "Spider mites",
        "Tetranychus urticae, T. evansi",
        "Mating across species slows the first one's population growth by about 45%, and leaves "
        "the second as it was.",
        "Sato, Alba & Sabelis 2014, Heredity 113: 495–502",
    ),
    FieldCase(
        "Wood white butterflies",
        "Leptidea sinapis, L. juvernica",
        "Where courtship by the wrong species is common, matings with the right one fall by "
        "50–100%.",
        "Friberg, Leimar & Wiklund 2013, Journal of Evolutionary Biology 26: 971–979",
    ),
)


@dataclass(frozen=True, eq=False)
class FieldCases(Result):
    cases: tuple[FieldCase, ...]
    credit: str

    def table(self) -> Table:
        return {name: [getattr(case, name) for case in self.cases] for name in vars(self.cases[0])}


field_cases = Analysis(
    name="field-cases",
    summary="Field studies of reproductive interference.",
    result=FieldCases,
    compute=lambda _: FieldCases(FIELD_CASES, FIELD_CASES_CREDIT),
    reads=(),
)
