"""What only all the tables together can say about their treatments."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from coexist_core.field_data.reading.cells import as_name, column_of, is_missing, name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.roles import NAMING
from coexist_core.field_data.reading.tables import Table


def _spelt_in_several_ways(tables: Sequence[Table]) -> set[str]:
    ways = defaultdict(set)
    for name in set().union(*(table.names_in("treatment") for table in tables)):
        for part in name.split(" / "):
            ways[name_key(part)].add(part)
    return {key for key, spellings in ways.items() if len(spellings) > 1}


def _given_twice(table: Table) -> set[str]:
    """The treatments in which, if their spellings were one, the same estimate would stand twice."""
    if not (doubtful := _spelt_in_several_ways([table])):
        return set()
    treatments, others = (
        zip(*(column_of(table.rows, column) for column in table.having(*roles)), strict=True)
        for roles in (["treatment"], {*NAMING, "draw"} - {"treatment"})
    )
    first: dict[tuple[str, ...], list[str]] = {}
    found = set()
    for names, rest in zip(treatments, others, strict=False):
        parts = [part for name in names for part in as_name(name).split(" / ")]
        earlier = first.setdefault((*map(name_key, parts), *rest), parts)
        found |= {name_key(one) for one, other in zip(parts, earlier, strict=True) if one != other}
    return found & doubtful


def _without_one_year(tables: Sequence[Table]) -> list[Table]:
    """A study of one year has no treatment of that name."""
    years = {table: table.having("year") for table in tables}
    seen = {cell for t, columns in years.items() for c in columns for cell in column_of(t.rows, c)}
    if sum(not is_missing(cell) for cell in seen) > 1:
        return list(tables)
    return [
        replace(table, roles=["ignore" if c in spare else r for c, r in enumerate(table.roles)])
        if table.counted and (spare := set(years[table]) - table.chosen)
        else table
        for table in tables
    ]


def settle_treatments(tables: Sequence[Table], choices: Choices) -> list[Table]:
    """Wet and wet are one treatment, but AA and aa may be two."""
    tables = _without_one_year(tables)
    apart = set().union(*(_given_twice(table) for table in tables if not table.counted))
    if choices.spellings == "apart":
        apart |= _spelt_in_several_ways([table for table in tables if table.counted])
    return [replace(table, apart=frozenset(apart)) if apart else table for table in tables]
