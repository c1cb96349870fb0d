"""The values of all the tables, joined by the names of species and treatments."""

import math
from collections.abc import Sequence

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import as_name, is_a_year, is_missing, listed, name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.entries import Entries, Rate
from coexist_core.field_data.reading.estimates import Estimates, Group, Names, better, clash
from coexist_core.field_data.reading.records import Records
from coexist_core.field_data.reading.roles import RATES
from coexist_core.field_data.reading.values import Value


def _check_size(found: Estimates) -> None:
    species = set().union(*found.members.values())
    for count, most, what in (
        (len(species), limits.MOST_SPECIES, "species"),
        (len(found.members), limits.MOST_TREATMENTS, "treatments"),
    ):
        if count > most:
            raise limits.too_large(f"There are more than {most} {what}", "Judge a few at a time.")
    pairs = sum(map(found.pair_count, found.members))
    if pairs > limits.MOST_PAIRS:
        raise limits.too_many_pairs()
    if not pairs:
        raise InputError(
            "No treatment has two species, so there is no pair to judge. Check the roles of "
            "the columns.",
            "columns",
        )


def _in_every_year(found: Estimates, rated: Sequence[str]) -> None:
    """Where only the rates have years, each treatment's α hold in all of them."""
    years = {group.rpartition(" / ")[2]: group for group in rated}
    found.treatments.add((y, found.treatments[g].rpartition(" / ")[2]) for y, g in years.items())
    found.dated.update(years)
    for group in [each for each in found.members if each]:
        members = found.members.pop(group)
        for key in (_joined(found, group, year) for year in years):
            found.members[key] = members
            for values in (found.alphas, found.interference, found.listed, found.models):
                values[key] = values[group]  # type: ignore[assignment]


def _match_treatments(found: Estimates) -> None:
    """Let one set of α serve each treatment of the rates, and name what matches nothing."""
    rated = [group for group, rates in found.rates.items() if group is not None and rates]
    if found.dated.intersection(rated) and found.dated.isdisjoint(found.members):
        _in_every_year(found, [group for group in rated if group in found.dated])
    wider = {group: set(group.split(" / ")) for group in rated if group not in found.members}
    served = set()
    for group in filter(None, found.members):
        # The rates of wet, and those of 2023, hold for wet / 2023.
        within = [each for each, parts in wider.items() if parts < set(group.split(" / "))]
        keys = [key for each in within for key in found.rates[each]]
        for each in within if len(keys) == len(set(keys)) else ():
            found.rates[group] = found.rates[each] | found.rates[group]
            served.add(each)
    if list(found.members) == [None] and rated:
        found.members = dict.fromkeys(rated, found.members[None])
    elif spare := [quoted(found.treatments[g]) for g in wider if g not in served]:
        found.warnings.append(f"There are rates but no α for the treatment {listed(spare)}.")
    alone = [g for g, members in found.members.items() if g is not None and len(members) < 2]
    if alone:
        names = listed([quoted(found.treatments[group]) for group in alone])
        found.warnings.append(f"There is only one species, and so no pair, in {names}.")


def _match_species(found: Estimates, tables: Sequence[Entries]) -> None:
    members = set().union(*found.members.values())
    for entries in tables:
        table, named = entries.table, entries.owners
        spare = listed([found.species[key] for key in named if key not in members])
        if members.isdisjoint(named):
            where = "".join(f", {table.column_name(c)}" for c in table.having("focal"))
            raise InputError(
                f"{table.sheet.label}{where}: none of these species has an α. They are {spare}, "
                f"but α is given for {listed([found.species[key] for key in sorted(members)])}. "
                "Use the same names.",
                "columns",
            )
        if spare:
            found.warnings.append(
                f"{table.sheet.label}: there is no α, and so no pair, for {spare}."
            )


def _are_parts(tables: Sequence[Entries]) -> bool:
    """Whether tables of α make one whole, each with focal species of its own."""
    owners = [key for entries in tables for key in entries.owners]
    return len(owners) == len(set(owners)) and all(
        entries.others.difference(entries.owners).intersection(owners) for entries in tables
    )


def _add_alphas(
    found: Estimates, entries: Entries, groups: Sequence[Group], choices: Choices
) -> None:
    table = entries.table
    for record, focal, other, partner, given in entries.alphas:
        group, value = groups[record], given.negated() if choices.negate else given
        value = value.in_group(group)
        if table.has_alpha:
            found.members[group].update((focal, other or focal))
        if not other:
            continue
        if choices.swap:
            focal, other = other, focal
        if partner:
            found.listed[group].add(frozenset((focal, partner if focal == other else other)))
        key = focal, other, partner * (focal == other)
        held = found.alphas[group].setdefault(key, value)
        if held is not value:
            if held.differs(value):
                raise clash(f"The {found.effect(focal, other)}", held, value)
            found.alphas[group][key] = better(held, value) or value
        if (
            table.sheet.label not in found.examples
            and focal != other
            and not math.isnan(value.number)
        ):
            found.examples[table.sheet.label] = (
                f"{value.text[:24]} in row {value.row}, {table.column_name(value.column)}, is the "
                f"{found.effect(focal, other)}"
                f"{', with its sign changed' if choices.negate else ''}."
            )


def _add_interference(
    found: Estimates, entries: Entries, groups: Sequence[Group], swap: bool
) -> None:
    for column in entries.table.having("interference"):
        cells = entries.records.values[column]
        for group, *pair, value in zip(
            groups, entries.focal, entries.competitors, cells, strict=True
        ):
            focal, other = pair[:: -1 if swap else 1]
            found.interference[group][focal, other, ""] = value


def _add_disputes(found: Estimates, entries: Entries, groups: Sequence[Group]) -> None:
    rows = zip(entries.focal, entries.competitors, groups, entries.records.disputes, strict=False)
    for focal, other, group, text in rows:
        if not is_missing(text):
            one, two = found.species[focal], found.species[other]
            name = None if group is None else found.treatments[group]
            found.disputes[one, two, name] = found.disputes[two, one, name] = as_name(text[:500])


def _rates(
    found: Estimates, groups: Sequence[Group], rates: Sequence[Rate], owners: Sequence[str] = ()
) -> dict[tuple[Group, str, str, str], Value]:
    """With `owners`, each record's rate is taken as that species', and not its focal one's."""
    every: dict[tuple[Group, str, str, str], Value] = {}
    for record, focal, role, partner, value in rates:
        key = groups[record], owners[record] if owners else focal, role, partner
        held = every.get(key) or found.rate(*key)
        if held and held.differs(value):
            raise clash(f"{RATES[role]} of {found.species[key[1]]}", held, value)
        every[key] = better(held, value.in_group(key[0])) or value
    return every


def _add_rates(found: Estimates, entries: Entries, groups: Sequence[Group], swap: bool) -> None:
    table = entries.table
    for column, given in entries.rates.items():
        try:
            rates = _rates(found, groups, given)
        except InputError as problem:
            try:
                rates = _rates(found, groups, given, () if table.terms else entries.competitors)
            except InputError:
                raise problem from None
            if not swap:
                found.warnings.append(
                    f"{table.sheet.label}, {table.column_name(column)}: "
                    f"{RATES[table.roles[column]]} changes with the competitor and not with the "
                    "focal species, so it was read as the competitor's. Should they be swapped?"
                )
        for (group, owner, role, partner), value in rates.items():
            found.rates[group][owner, role, partner] = value


def _groups(found: Estimates, records: Records, apart: bool) -> Sequence[Group]:
    """Each record's treatment. Fits of several equations to the same species count as such."""
    table = records.table
    columns = table.grouping
    keys = {c: [key for key, _ in names] for c, names in records.names.items()}
    rest = [keys[c] for c in keys if table.roles[c] != "model"]
    if len(set(zip(*keys.values(), strict=True))) > max(1, len(set(zip(*rest, strict=True)))):
        columns[len(table.having("treatment")) : 0] = table.having("model")
    groups: Sequence[Group]
    if not columns:
        key = name_key(table.sheet.title) if apart else None
        found.treatments.add([(key, table.sheet.title)] if key else [])
        groups = [key] * records.count
        found.dated.update([key] if key and is_a_year(key) else [])
    elif len(columns) == 1:
        found.treatments.add(records.names[columns[0]])
        groups = keys[columns[0]]
    else:
        names = Names()
        for column in columns:
            names.add(records.names[column])
        rows = list(zip(*(keys[column] for column in columns), strict=True))
        found.treatments.add(
            (" / ".join(row), " / ".join(names[k] for k in row)) for row in set(rows)
        )
        groups = [" / ".join(row) for row in rows]
    for group, (_, model) in zip(groups, records.named("model"), strict=False):
        found.models[group].setdefault(model, table)
    found.dated.update(groups if table.having("year") else ())
    return groups


def _joined(found: Estimates, first: str, last: Group) -> str:
    if last is None:
        return first
    found.treatments.add(
        [(f"{first} / {last}", f"{found.treatments[first]} / {found.treatments[last]}")]
    )
    found.dated.update([f"{first} / {last}"] if last in found.dated else [])
    return f"{first} / {last}"


def _with_suffixes(found: Estimates, entries: Entries, groups: Sequence[Group]) -> Sequence[Group]:
    """A suffix that only repeats a column of treatments adds nothing to it."""
    suffixes, count = entries.suffixes[1:], len(groups)
    used = {(groups[place % count], place // count) for place, *_ in entries.alphas}
    if not suffixes or (groups[0] and 0 < len(used) == len({group for group, _ in used})):
        return [*groups] * len(entries.suffixes)
    found.treatments.add((name_key(suffix), suffix) for suffix in suffixes)
    found.dated.update(suffix for suffix in suffixes if is_a_year(suffix))
    return [*groups, *(_joined(found, name_key(s), group) for s in suffixes for group in groups)]


def join(tables: Sequence[Records], choices: Choices, found: Estimates) -> None:
    """Fill `found`, which keeps what was learnt even if this fails."""
    every = [
        Entries(records, found) for records in sorted(tables, key=lambda r: not r.table.has_alpha)
    ]
    with_alpha = [entries for entries in every if entries.table.has_alpha]
    if not with_alpha:
        raise InputError(
            "There are no competition coefficients yet. Add a file with α, or say which columns "
            "hold it.",
            "incomplete",
        )
    found.by_invasion = with_alpha[0].table.has_invasions
    if any(entries.table.has_invasions != found.by_invasion for entries in with_alpha):
        raise InputError(
            "Some tables give α, and some give growth rates when rare. Keep one kind.", "columns"
        )
    found.tables = [entries.table for entries in every]
    apart = len(with_alpha) > 1 and not _are_parts(with_alpha)
    groups = {e: _groups(found, e.records, apart and e.table.has_alpha) for e in every}
    groups = {entries: _with_suffixes(found, entries, own) for entries, own in groups.items()}
    if apart and not all(entries.table.grouping for entries in with_alpha):
        found.warnings.append(
            "More than one table gives α, so each that names no treatment was read as a treatment "
            "of its own."
        )
    for entries in every:
        _add_alphas(found, entries, groups[entries], choices)
        _add_interference(found, entries, groups[entries], choices.swap)
    # Rates that hold most widely come first, so that the narrower ones are checked against them.
    for entries in sorted(every, key=lambda each: (each.paired, groups[each][0] is not None)):
        _add_rates(found, entries, groups[entries], choices.swap)
    if not (found.by_invasion or found.given & {"lambda", "growth"}):
        raise InputError(
            "There is no fecundity yet. Add another file with the columns “species” and "
            "“lambda” (and “g” and “s”, if you have them), or say which column holds λ.",
            "incomplete",
        )
    _match_treatments(found)
    _check_size(found)
    _match_species(found, every)
    for entries in with_alpha:
        _add_disputes(found, entries, groups[entries])
    if merged := found.species.merged() + found.treatments.merged():
        found.warnings.append(f"Read as one name: {listed(merged)}.")
