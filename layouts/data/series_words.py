"""The verdict of a fit to counts over time, with the chance of each outcome."""

from collections.abc import Iterator, Mapping

from coexist_core.field_data import SeriesFit
from coexist_core.field_data.judging.chances import SURE
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.series.estimates import Estimate
from coexist_core.schema.numerals import brief, percent
from layouts.data.words import outcome_text
from layouts.view import Markup, el, strong

_MOST_SENTENCES = 4
_PHRASES = {
    "Coexistence": "they coexist",
    "Contingent coexistence": "they coexist from some starts",
}


def value_text(estimate: Estimate) -> str:
    return "none" if estimate.value is None else brief(estimate.value, 4)


def interval_text(estimate: Estimate) -> str:
    if estimate.interval:
        return " to ".join(map(brief, estimate.interval))
    return {"fixed": "fixed", "undetermined": "not determined"}.get(estimate.state, "")


def _sentence(
    about: str, words: str, chances: Mapping[str, float], *, sure: bool, obstacle: str
) -> list[Markup]:
    start = f"{about}: at" if about else "At"
    best: list[Markup] = [f"{start} the best fit, ", strong(words)]
    if obstacle:
        return [*best, ". But ", strong("that cannot be trusted"), f", since {obstacle}."]
    if not chances:
        return [*best, "."]
    chance = chances.get(words, 0)
    others = "; ".join(f"{text}, {percent(p)}" for text, p in chances.items() if text != words)
    found = [*best, ", with a chance of ", strong(percent(chance)), "."]
    if not sure:
        found.append(" That is not sure." if chance < SURE else " Even so, that is not sure.")
    return [*found, f" Otherwise: {others}." if others else ""]


def _of_pair(verdicts: Verdicts, pair: int, about: str, obstacle: str) -> list[Markup]:
    one, two, _ = verdicts.names[pair]
    if verdicts.codes[pair] == INCOMPLETE:
        said = f"{about}: t" if about else "T"
        return [f"{said}here is ", strong("no verdict"), " without counts of the two together."]

    def words(code: int) -> str:
        text = outcome_text(code, one, two)
        return text if text.endswith(" wins") else _PHRASES.get(text, text.lower())

    shares = verdicts.chances.shares[:, pair].tolist() if verdicts.chances else []
    ranked = sorted(enumerate(shares), key=lambda each: -each[1])
    chances = {words(code): share for code, share in ranked if share > 0}
    sure = not verdicts.unsure[pair]
    return _sentence(about, words(verdicts.codes[pair]), chances, sure=sure, obstacle=obstacle)


def sentences(fit: SeriesFit) -> Iterator[list[Markup]]:
    """One for each pair and treatment; or for each treatment, if it has no pairs."""
    obstacles = {each.name: each.sureness.obstacle for each in fit.study.treatments}
    for each in fit.outcomes:
        about, obstacle = each["group"] or "", obstacles[each["group"]]
        yield _sentence(about, each["words"], each["chances"], sure=each["sure"], obstacle=obstacle)
    if verdicts := fit.verdicts:
        for pair, (one, two, group) in enumerate(verdicts.names):
            about = ", ".join(
                filter(None, (f"{one} × {two}" * (len(fit.study.species) > 2), group))
            )
            yield _of_pair(verdicts, pair, about, obstacles[group])
    for treatment, (rate, capacity, *others) in fit.fitted if fit.study.method.family else ():
        if not others:
            words = f"{treatment.counts.species[0]} grows at r = {value_text(rate)}"
            if capacity.state != "undetermined":
                words += f", up to K = {value_text(capacity)}"
            about, obstacle = treatment.name or "", obstacles[treatment.name]
            yield _sentence(about, words, {}, sure=False, obstacle=obstacle)


def headline(fit: SeriesFit, credit: str) -> Markup | None:
    """None where the pairs are too many for a sentence each."""
    said = list(sentences(fit))
    if len(said) > _MOST_SENTENCES and fit.verdicts:
        return None
    basis = f"A chance is a share of {len(fit.draws):,} refits, and takes the model as right. "
    small = f"{basis if len(fit.draws) else ''}{credit}"
    return el("div", *(el("p.sentence", *each) for each in said), el("p.small", small))
