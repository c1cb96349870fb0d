"""Which tracks of counts over time grew together, and which are to be fitted together.

Whether a species grew alone may be said in a heading, a cell or a sheet's name. Whatever else such
a label says is a treatment or a replicate.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from coexist_core.custom.fitting.counts import Counts
from coexist_core.errors import InputError, quoted, unknown
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import listed, name_key, natural_order
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import Limits
from coexist_core.field_data.reading.questions import Answer, Question
from coexist_core.field_data.reading.roles import plain_words
from coexist_core.field_data.reading.series import ALONE, MIXED, Track
from coexist_core.field_data.reading.series_columns import REPLICATE
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import counted, exact

EVERYWHERE, NOWHERE = "all", "none"
"""As `Choices.alone`."""
_PERHAPS_ALONE = re.compile("single|pure|only|no|without")
"""If another label says mixed."""
_FILLER = re.compile("in|grown|growth|species|sp|with|and|vs|plus")


class _Label(NamedTuple):
    alone: bool
    mixed: bool
    named: frozenset[str]
    """The species that tell this culture from others."""
    rest: tuple[str, ...]
    treatment: str


@dataclass
class Cultures:
    groups: dict[str | None, Counts] = field(default_factory=dict)
    """By treatment, each with the species that it has."""
    notes: list[str] = field(default_factory=list)
    unsaid: list[str] = field(default_factory=list)
    """The answers that `Choices.alone` may have, if the files do not say who grew together."""


def _without_species(text: str, species: Sequence[str]) -> tuple[list[str], set[str]]:
    """A label's other words, and the species that it names, in full or by their epithets."""
    rest, named = f" {' '.join(plain_words(text))} ", set()
    for name in sorted(species, key=len, reverse=True):
        *genus, last = plain_words(name) or [name]
        short = genus and len(last) > 3
        before = f"(?:(?:{' '.join(genus)}|{genus[0][0]}) )?" if short else " ".join([*genus, ""])
        rest, found = re.subn(f" {before}{re.escape(last)}(?= )", "", rest)
        named |= {name} if found else set()
    return rest.split(), named


def _label(text: str, species: Sequence[str], living: set[str], any_mixed: bool) -> _Label:
    """`living` are the species that were seen under this label."""
    words, named = _without_species(text, species)
    alone = [w for w in words if ALONE.fullmatch(w) or (any_mixed and _PERHAPS_ALONE.fullmatch(w))]
    mixed = [word for word in words if MIXED.fullmatch(word)]
    rest = [word for word in words if word not in alone + mixed and not _FILLER.fullmatch(word)]
    numbered = [
        bool(REPLICATE.fullmatch(word) or (len(word) < 3 and REPLICATE.fullmatch(before)))
        for before, word in zip(["", *rest], rest, strict=False)
    ]
    left = [word for word, is_replicate in zip(rest, numbered, strict=True) if not is_replicate]
    if (alone or mixed or named) and all(map(str.isdecimal, left)):
        left = []
    if left and not (alone or mixed or any(numbered)):
        return _Label(False, False, frozenset(), (text,), text)
    its_own = len(named) == 1 and named == living
    return _Label(
        bool(alone or (its_own and not mixed)),
        bool(mixed and not alone),
        frozenset(() if its_own else named),
        tuple(rest),
        " ".join(left),
    )


def _with_names(tracks: Sequence[Track], several: bool, found: Cultures) -> list[Track]:
    """One spelling for each species. Between tables, P. aurelia and aurelia are one."""

    def given(track: Track) -> str:
        words = re.split("[ _]", track.table.sheet.title) if several else []
        said = (ALONE, MIXED, REPLICATE, re.compile("[0-9]*"))
        title = " ".join(w for w in words if not any(each.fullmatch(w.lower()) for each in said))
        return (
            track.species
            or title
            or ("N" if track.culture[-1] else "")
            or (track.table.headings[track.column])
        )

    names, tables, first = list(map(given, tracks)), defaultdict(set), dict[str, str]()
    for name, track in zip(names, tracks, strict=True):
        tables[name_key(name)].add(track.table)
        first.setdefault(name_key(name), name)
    if len(first) > limits.MOST_SPECIES:
        raise limits.too_large(f"There are more than {limits.MOST_SPECIES} species", "Keep a few.")
    for key in sorted(first, key=len, reverse=True):
        longer = [
            other
            for other in first
            if len(other) > len(key) > 3
            and tables[key].isdisjoint(tables[other])
            and _without_species(key, [other]) == ([], {other})
        ]
        if len({first[other] for other in longer}) == 1:
            found.notes.append(f"{quoted(first[key])} was read as {quoted(first[longer[0]])}.")
            first[key] = first[longer[0]]
    return [replace(t, species=first[name_key(n)]) for t, n in zip(tracks, names, strict=True)]


def _labels(tracks: Sequence[Track], several: bool, alone: str | None) -> list[list[_Label]]:
    """For each track, its sheet's, its treatments', and then the others."""
    species, living = sorted({track.species for track in tracks}), defaultdict[str, set[str]](set)
    texts = [(t.table.sheet.title * several, *t.treatments, *t.culture) for t in tracks]
    for track, own in zip(tracks, texts, strict=True):
        for text in own:
            living[text] |= {track.species} if track.is_alive else set()
    any_mixed = any(MIXED.fullmatch(word) for text in living for word in plain_words(text))
    known = {text: _label(text, species, seen, any_mixed) for text, seen in living.items()}
    if alone and alone not in (EVERYWHERE, NOWHERE):
        if alone not in known:
            raise unknown("culture or treatment", alone, [*filter(None, known), EVERYWHERE])
        levels = {own[i] for own in texts for i in _places(alone, texts) if i < len(own)}
        for text in levels if len(levels) == 2 else [alone]:
            known[text] = _Label(text == alone, text != alone, frozenset(), (), "")
    return [[known[text] for text in own] for own in texts]


def _places(text: str, texts: Sequence[tuple[str, ...]]) -> set[int]:
    return {own.index(text) for own in texts if text in own}


def _are_mixtures(names: Sequence[str], members: Sequence[frozenset[str]]) -> bool:
    """Whether these names of cultures only say who is in them, as Pa, Pc and Pa+Pc do."""
    pairs = set(zip(names, members, strict=True))
    return len(set(members)) == len(pairs) > 1 and min(map(len, members)) == 1


def _treatments(
    cultures: Sequence[tuple[list[Track], list[_Label]]], choices: Choices, found: Cultures
) -> list[str]:
    members = [frozenset(t.species for t in own if t.is_alive) for own, _ in cultures]
    table, kept = cultures[0][0][0].table, []
    for place in range(1 + max(len(own[0].treatments) for own, _ in cultures)):
        names = [
            labels[place].treatment if place <= len(own[0].treatments) else ""
            for own, labels in cultures
        ]
        levels = listed([quoted(name) for name in dict.fromkeys(names) if name], 4)
        if len(set(names)) < 2 or (not place and choices.files == "pooled"):
            continue
        said = table.chosen & set(table.grouping) if place else choices.files
        if not said and _are_mixtures(names, members):
            found.notes.append(f"{levels} hold different species, so they are fitted together.")
        elif said or place:
            # A name that says nothing but "mixed" is still a name.
            others = [(own[0].table.sheet.title, *own[0].treatments) for own, _ in cultures]
            kept.append(
                [n or "".join(o[place : place + 1]) for n, o in zip(names, others, strict=True)]
            )
        else:
            answers = [
                Answer("Treatments: fit each by itself", choice=("files", "treatments")),
                Answer("Replicates: fit them together", choice=("files", "pooled")),
            ]
            raise Question(table, f"What are the tables {levels}?", answers)
    return [" / ".join(filter(None, row)) for row in zip(*kept, strict=True)] or [""] * len(members)


def _check_together(cultures: Sequence[tuple[list[Track], list[_Label]]]) -> None:
    """Beside a label that says "mixed", one such as "control" may well mean "alone"."""
    places = {at for _, labels in cultures for at, label in enumerate(labels) if label.mixed}
    for own, labels in cultures:
        first, several = own[0], len({track.species for track in own if track.is_alive}) > 1
        if several and first.table.having("focal") and not any(each.mixed for each in labels):
            for at in places.intersection(range(1, len(labels))):
                if name := ("", *first.treatments, *first.culture)[at]:
                    answers = [
                        Answer("No: each grew by itself", choice=("alone", name)),
                        Answer("Yes", choice=("alone", NOWHERE)),
                    ]
                    asked = f"In {quoted(name)}, did the species grow together?"
                    raise Question(first.table, asked, answers)


def _check_species(tracks: Sequence[Track]) -> None:
    sizes = Counter(track.species for track in tracks for _ in track.rows)
    for track in (track for track in tracks if sizes[track.species] == 1 and len(sizes) > 1):
        place = track.table.place(track.rows[0], (*track.table.having("focal"), track.column)[0])
        raise InputError(f"{place}: {quoted(track.species)} has no other count. Is it misspelt?")


def _title(tracks: Sequence[Track], labels: Sequence[_Label]) -> str:
    living = [track.species for track in tracks if track.is_alive]
    who = f"{living[0]} alone" if len(set(living)) == 1 else "Together"
    own = [labels[0], *labels[1 + len(tracks[0].treatments) :]]
    return ", ".join([who, *(" ".join(label.rest) for label in own if label.rest)])


def _joined(tracks: Sequence[Track], species: Sequence[str]) -> tuple[Floats, Floats]:
    """One culture's times, and its counts by [time, species]."""
    times = np.unique(np.concatenate([track.times for track in tracks]))
    counts, places = np.full((len(times), len(species)), np.nan), dict[tuple[str, float], str]()
    for track in (track for track in tracks if track.species in species):
        for row, time in zip(track.rows, track.times.tolist(), strict=True):
            here = track.table.brief_place(row, track.column)
            if (before := places.setdefault((track.species, time), here)) is not here:
                raise InputError(
                    f"{track.table.place(row, track.column)}: {track.species} already has a count "
                    f"at this time, in {before}. If these are different cultures, add a column "
                    "“culture” that names them. If they are samples of one, keep their mean.",
                    "columns",
                )
        counts[np.searchsorted(times, track.times), species.index(track.species)] = track.counts
    return times, counts


def _start(tracks: Sequence[Track], found: Cultures) -> float:
    """The time that is taken as 0."""
    for track in (track for track in tracks if track.dated != tracks[0].dated):
        raise InputError(
            f"{track.table.place(track.rows[0], track.table.having('time')[0])}: some tables have "
            "dates, and others numbers. Use one kind."
        )
    first = min(float(track.times.min()) for track in tracks)
    last = max(float(track.times.max()) for track in tracks)
    if not (tracks[0].dated or first < 0 or first > last - first):
        return 0
    since = "in days from the first date" if tracks[0].dated else f"from {exact(first)}"
    found.notes.append(f"Time is counted {since}.")
    return first


def join_cultures(tracks: Sequence[Track], choices: Choices, most: Limits) -> Cultures:
    """Raises `InputError`."""
    found, several = Cultures(), len({track.table for track in tracks}) > 1
    tracks, start = _with_names(tracks, several, found), _start(tracks, found)
    _check_species(tracks)
    labels, keyed = _labels(tracks, several, choices.alone), dict[Hashable, list[int]]()
    for index, (track, own) in enumerate(zip(tracks, labels, strict=True)):
        alone = choices.alone == EVERYWHERE or any(label.alone for label in own)
        key = tuple((label.named, label.rest, label.mixed) for label in own)
        if track.is_alive or not alone:
            keyed.setdefault((key, track.species if alone else None), []).append(index)
    cultures = [
        ([tracks[i] for i in own], labels[own[0]])
        for own in keyed.values()
        if any(tracks[i].is_alive for i in own)
    ]
    if not cultures:
        raise InputError(f"{tracks[0].table.sheet.label} has no count above 0.")
    if not choices.alone:
        _check_together(cultures)
    sizes = [len({track.species for track in own if track.is_alive}) for own, _ in cultures]
    if choices.alone or (min(sizes) > 1 and not any(each.mixed for own in labels for each in own)):
        levels = dict.fromkeys(text for t in tracks for text in (*t.treatments, *t.culture) if text)
        found.unsaid = [EVERYWHERE, *list(levels)[:20]]
    groups = defaultdict(list)
    for name, culture in zip(_treatments(cultures, choices, found), cultures, strict=True):
        groups[name].append(culture)
    if len(groups) > limits.MOST_TREATMENTS:
        what = f"There are more than {limits.MOST_TREATMENTS} treatments"
        raise limits.too_large(what, "Fit a few at a time.")
    room = 4 * most.series
    for name in sorted(groups, key=natural_order):
        living = {track.species for own, _ in groups[name] for track in own if track.is_alive}
        species = sorted(living, key=lambda each: natural_order(name_key(each)))
        joined: dict[str, tuple[Floats, Floats]] = {}
        for members, said in groups[name]:
            title = _title(members, said)
            title += f" ({len(joined) + 1})" * (title in joined)
            times, counts = _joined(members, species)
            joined[title] = times - start, counts
        room -= len(joined) * max(len(times) for times, _ in joined.values()) * len(species)
        if room < 0:
            what = f"Cultures × censuses × species come to more than {4 * most.series:,}"
            raise limits.too_large(what, most.remedy)
        found.groups[name or None] = Counts.of(species, joined)
    for group, each in found.groups.items():
        where = f" in {quoted(group)}" if group else ""
        if not np.ptp(each.times, axis=1).any():
            raise InputError(f"No culture{where} was counted at more than one time.", "columns")
        spans = zip(each.cultures, np.ptp(each.times, axis=1), strict=True)
        if once := [quoted(title) for title, span in spans if not span]:
            found.notes.append(f"Counted only once, and so of no use: {listed(once)}.")
        found.notes.append(
            f"{counted(len(each), 'count')} of {listed(list(each.species))}{where}, in "
            f"{counted(len(each.cultures), 'culture')}: {'; '.join(each.cultures[:6])}"
            f"{'; …' if len(each.cultures) > 6 else '.'}"
        )
    return found
