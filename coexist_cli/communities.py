"""`coexist communities`"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from coexist_cli.pairs import aligned, read_aloud, warn
from coexist_cli.saving import save
from coexist_core import Scenario, __version__
from coexist_core.analyses.outcomes import OUTCOMES
from coexist_core.field_data import Pairs
from coexist_core.field_data.communities.sets import Sets, sets_of
from coexist_core.field_data.judging.verdicts import judge
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.results import study_file
from coexist_core.files.export import dumps
from coexist_core.schema.numerals import brief, percent
from layouts.data.sets import sentences
from layouts.view import words_of

_MOST_ROWS = 40


def _lines(sets: Sets) -> Iterator[str]:
    group = sets.community.group
    yield f"{group}: " * bool(group) + "".join(map(words_of, sentences(sets)))
    if sets.sets and sets.why_no_graph:
        yield f"{sets.why_no_graph} Use --species."
    rows = [
        [
            " + ".join(sets.names(each.species)),
            OUTCOMES[each.code],
            percent(each.chance) if each.chance >= 0 else "",
            str(each.pairs),
            *map(brief, sets.measures(each.species)),
            each.surprise,
        ]
        for each in sets.sets[:_MOST_ROWS]
    ]
    headings = ["set", "outcome", "p_coexistence", "pairs_coexisting", "omega", "theta", "surprise"]
    yield from aligned([headings, *rows]) if rows else ()
    if len(sets.sets) > _MOST_ROWS:
        yield f"And {len(sets.sets) - _MOST_ROWS:,} more, which --csv and --json give."
    yield ""


def communities(
    files: Sequence[str],
    choices: Choices,
    conditions: Scenario,
    *,
    species: Sequence[str],
    form: str,
    out: Path | None,
) -> bytes:
    """Any warnings go to standard error."""
    reading = read_aloud(files, choices)
    verdicts, warnings = judge(reading)
    known = {name for each in verdicts.communities for name in each.names}
    species = [
        n.strip() for given in species for n in ([given] if given in known else given.split(","))
    ]
    every = sets_of(verdicts, species)
    warn(warnings := warnings + verdicts.assumptions)
    if out:
        save(Pairs.of(reading, conditions), out, species)
    if form == "csv":
        return study_file(verdicts, "sets.csv", species)
    if form == "json":
        groups = [each.record() for each in every]
        return dumps({"version": __version__, "warnings": warnings, "groups": groups}) + b"\n"
    return "\n".join(line for each in every for line in _lines(each)).encode()
