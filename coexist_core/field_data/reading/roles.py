"""What a column can be, and the names under which ecologists write each."""

import re
import unicodedata
from typing import Final

ROLES: Final = {
    "focal": "Focal species",
    "competitor": "Competitor",
    "treatment": "Treatment",
    "year": "Year",
    "plot": "Plot, pot or block",
    "model": "Fitted equation",
    "dispute": "Another equation's verdict",
    "draw": "Draw",
    "lambda": "Fecundity, λ",
    "growth": "Growth rate, r",
    "germination": "Germination, g",
    "survival": "Seed survival, s",
    "K": "Carrying capacity, K",
    "exponent": "Exponent, θ",
    "alpha": "α of the competitor",
    "alpha_ii": "α within species",
    "alpha_ij": "α between species",
    "effect": "α of this species",
    "invasion": "Growth when rare",
    "interference": "Interference by the competitor, b",
    "term": "As its heading says",
    "parameter": "Name of the parameter",
    "value": "Value of the parameter",
    "se": "Standard error",
    "lower": "Interval, lower end",
    "upper": "Interval, upper end",
    "offspring": "Offspring of one plant",
    "total_offspring": "Offspring of all the focal plants",
    "density": "Number of the competitor",
    "focal_density": "Number of the focal species",
    "neighbour": "Number of this neighbour",
    "time": "Time or date",
    "culture": "Culture or replicate",
    "abundance": "Count at that time",
    "ignore": "Not used",
}
RATES: Final = {
    "lambda": "λ",
    "growth": "r",
    "germination": "g",
    "survival": "s",
    "K": "K",
    "exponent": "θ",
}
ALPHAS: Final = ("alpha", "alpha_ii", "alpha_ij", "effect", "invasion")
"""What one species does to another, or to itself."""
NUMERIC: Final = (*RATES, *ALPHAS, "interference", "term", "value")
YIELDS: Final = ("offspring", "total_offspring")
COUNTS: Final = (*YIELDS, "density", "focal_density", "neighbour")
"""The numbers of a raw experiment."""
OF_A_SPECIES: Final = (*YIELDS, "density", "neighbour", "effect", "abundance")
"""The roles that may name their species, as in neighbour:Poa."""
SPREADS: Final = ("se", "lower", "upper")
GROUPING: Final = ("treatment", "year")
NAMING: Final = ("focal", "competitor", *GROUPING, "model", "parameter")
"""The columns that together say what a row is about."""
OVER_TIME: Final = ("time", "culture", "abundance")
REPEATABLE: Final = (
    *("treatment", "plot", "draw", "effect", "term", "neighbour", "culture", "abundance"),
    *(*SPREADS, "ignore"),
)

# Each role's names, without spaces, from the surest to the vaguest.
_NAMES = {
    "focal": (
        "focal focalspecies focalsp focalspp speciesfocal target targetspecies targetsp "
        "phytometer responder speciesi spi species1 sp1 sps1 spp1 speciesa spa invader",
        "species sp spp spec taxon taxa especie espece",
        "name names code plant i",
    ),
    "competitor": (
        "competitor competitors competitorspecies competitorsp speciescompetitor comp compsp "
        "neighbour neighbor neighbours neighbors neighbourspecies neighborspecies neighboursp "
        "neighborsp background backgroundspecies backgroundsp speciesj spj species2 sp2 sps2 "
        "spp2 speciesb spb resident othersp otherspecies",
        "j",
    ),
    "treatment": (
        "treatment treatments treat trt tmt trtmt",
        "group site environment env condition scenario habitat block plot water rainfall soil "
        "replicate rep",
    ),
    "year": ("year yr studyyear censusyear samplingyear harvestyear",),
    "model": ("model equation modelfamily modeltype functionalform", "family form"),
    "draw": (
        "draw draws iteration iter chain sample boot bootstrap resample sim simulation "
        "posteriordraw posteriorsample",
    ),
    "dispute": ("dispute",),
    "parameter": ("parameter parameters param params par term variable",),
    "growth": (
        "r ri rmax intrinsicrateofincrease intrinsicrateofnaturalincrease",
        "growth intrinsicgrowth populationgrowth percapitagrowth maximumgrowth",
    ),
    "lambda": (
        "lambda lambdas lambdai lam lamda",
        "fecundity intrinsicfecundity seedproduction seedset finitegrowth finiteincrease",
    ),
    "germination": ("g gi germ germination seedgermination germinability",),
    "survival": (
        "s si surv survival seedsurvival seedsurv seedbanksurvival soilseedsurvival survivorship",
    ),
    "K": ("carryingcapacity capacity", "k ki"),
    "exponent": ("theta thetai θ exponent",),
    "alpha": (
        "alpha alphas competition competitioncoefficient interactioncoefficient",
        "a coefficient coef interaction magnitude strength effect interactionstrength",
    ),
    "interference": ("interference",),
    "invasion": (
        "igr grwr ldgr invasion invasiongrowth invasionfitness growthwhenrare lowdensitygrowth",
    ),
    "alpha_ii": (
        "alphaii aii alphaintra intraalpha intra intraspecific alphaintraspecific "
        "intraspecificalpha intraspecificcompetition",
    ),
    "alpha_ij": (
        "alphaij aij alphainter interalpha inter interspecific alphainterspecific "
        "interspecificalpha interspecificcompetition",
    ),
}
_KNOWN = {
    name: (role, rank)
    for role, ranks in _NAMES.items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}
_FILLER = re.compile(
    r"mean|median|avg|average|est|estimated?|value|fit|fitted|rate|fraction|frac|prob|probability"
    r"|proportion|prop|name|code|id|of"
)
LOG_OF_INVASION: Final = re.compile(r"(?i)^(?:ln|log)[_ .(]*(?=igr|grwr|ldgr|invasion)")
_SPREAD = re.compile(r"se|sd|sem|std|var|ci|err|error|low|lower|lwr|high|upper|upr|min|max|log|ln")


def is_filler(word: str) -> bool:
    return bool(_FILLER.fullmatch(word))


def is_spread(word: str) -> bool:
    """Whether a heading with this word holds something other than the estimate itself."""
    return bool(_SPREAD.fullmatch(word))


def _plain(heading: str) -> str:
    plain = unicodedata.normalize("NFKD", LOG_OF_INVASION.sub("", heading[:200])).casefold()
    if plain.isascii():
        return plain
    plain = "".join(c for c in plain if not unicodedata.combining(c))
    return plain.replace("λ", "lambda").replace("α", "alpha")


def plain_words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", _plain(heading))


def role_named(heading: str) -> tuple[str, int] | None:
    """The role that a heading names, and how vaguely: 0 is the surest.

    >>> role_named("Lambda (seeds)"), role_named("α_ii mean"), role_named("lambda_se")
    (('lambda', 0), ('alpha_ii', 0), None)
    """
    every = plain_words(heading)
    if any(map(is_spread, every)):
        return None
    outside = plain_words(re.sub(r"[(\[].*?[)\]]", " ", _plain(heading)))
    kept = [word for word in outside if not is_filler(word)]
    # Papers call both a growth rate, so a symbol beside those words decides.
    for symbol in ("lambda", "r"):
        if symbol in every and _KNOWN.get("".join(w for w in kept if w != symbol)) == ("growth", 1):
            return _KNOWN[symbol]
    for words in (every, outside, kept):
        if found := _KNOWN.get("".join(words)):
            return found
    # Two names for one thing, as in "Germination, g".
    each = [_KNOWN.get(word) for word in kept]
    if len(each) == 2 and each[0] and each[1] and each[0][0] == each[1][0] in NUMERIC:
        return min(each[0], each[1])
    return None


def names_a_rate(heading: str) -> bool:
    """A bare K does not count, since it is as likely a species' initial."""
    named = role_named(heading)
    return named is not None and named[0] in NUMERIC and named != ("K", 1)


def species_keys(key: str) -> tuple[str, ...]:
    """The species that a heading's key may name: itself, or AVFA for alpha_AVFA, or 1 for X1."""
    return key, re.sub(r"^(alpha|α|a) |^x(?=[0-9])", "", key)
