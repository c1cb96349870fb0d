"""What to ask about a table whose headings do not say what its columns are."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import (
    column_of,
    is_missing,
    keys_of,
    listed,
    name_key,
    readings,
)
from coexist_core.field_data.reading.columns import SAMPLE, holds_numbers, holds_words
from coexist_core.field_data.reading.questions import Answer, Question, which_column
from coexist_core.field_data.reading.raw_columns import (
    count_named,
    is_per_plant,
    is_plot,
    is_record_keeping,
)
from coexist_core.field_data.reading.roles import (
    GROUPING,
    NUMERIC,
    REPEATABLE,
    ROLES,
    YIELDS,
    plain_words,
    role_named,
)
from coexist_core.field_data.reading.tables import Table

_FEWEST_COUNTS = 6
_MOST_OFFERED, _FEW_VALUES = 40, 4
_SOWN = re.compile(
    "sown|sowed|seeded|planted|plants|founders|parents|mothers|females|adults|individuals|focals"
)
_COUNT_ROLES = (
    "Counts need a column for each of the roles focal, competitor, density and offspring, or in "
    "place of competitor and density a column for each neighbour. All can be given at once."
)
_ESTIMATE_ROLES = "If these are raw counts and not estimates, fit them with “coexist fit”."


def wrong_roles(table: Table, problem: str) -> InputError:
    headings = listed([quoted(heading) for heading in table.headings if heading])
    where = f"{table.sheet.label}, row {table.header_row}"
    return InputError(f"{where}: {problem}. The headings are {headings}.", "columns")


def unused(table: Table) -> list[int]:
    """The columns that nothing has explained. Ids, dates and comments need no explaining."""
    rows = table.rows[:SAMPLE]
    return [
        column
        for column in table.having("ignore")
        if column not in table.chosen
        and not is_record_keeping(table.headings[column], column_of(rows, column))
    ]


def _numbers(table: Table) -> list[int]:
    return [c for c in unused(table) if holds_numbers(table.rows, c)][:_MOST_OFFERED]


def _words(table: Table) -> list[int]:
    return [c for c in unused(table) if holds_words(table.rows, c)][:_MOST_OFFERED]


def _whole_numbers(table: Table, column: int) -> list[float]:
    """The column's different numbers, if all are whole."""
    cells = {cell for cell in column_of(table.rows, column) if not is_missing(cell)}
    numbers = [point if comma is None else comma for point, comma in map(readings, cells)]
    whole = [number for number in numbers if number is not None and number.is_integer()]
    return whole if len(whole) == len(numbers) else []


def may_be_counts(table: Table) -> bool:
    """For a table that was not read as counts: whether it has their form, and names no λ or α."""
    named = [role_named(heading) for heading in table.headings]
    if (
        table.timed
        or table.terms
        or table.chosen.intersection(table.having(*NUMERIC, "draw"))
        or {("lambda", 0), ("alpha", 0)}.intersection(named)
    ):
        return False
    numeric = [c for c in range(table.width) if table.headings[c] and holds_numbers(table.rows, c)]
    if table.has_alpha and not any(_whole_numbers(table, c) for c in numeric[:_MOST_OFFERED]):
        return False
    naming = [
        column_of(table.rows, column)
        for column in table.having("focal", *GROUPING, "draw")
        if not is_plot(table.headings[column])
        and name_key(table.headings[column]) not in ("rep", "replicate", "sample")
    ]
    kinds = len(set(zip(*naming, strict=True)))
    return len(numeric) > 1 and len(table.rows) >= max(_FEWEST_COUNTS, 3 * kinds)


def names_counts(table: Table) -> bool:
    """Whether it has headings for both offspring and density, whatever else it has."""
    named = {name[0] for name in map(count_named, table.headings) if name}
    return "density" in named and len(named) > 1


def _over_time(table: Table) -> list[Answer]:
    """For the first column, if its numbers mostly rise as times do."""
    numbers = [point or comma or 0 for point, comma in map(readings, column_of(table.rows, 0))]
    rises = sum(later > earlier for earlier, later in pairwise(numbers))
    label = f"Counts over time, with {table.heading(0)} as the time"
    return [Answer(label, {0: "time"})] if table.headings[0] and 2 * rises > len(numbers) else []


def counts_or_estimates(table: Table) -> Question:
    answers = [
        Answer("Counts of offspring among neighbours", choice=("kind", "counts")),
        Answer("Estimates of λ and α", choice=("kind", "estimates")),
    ]
    return Question(table, "What does this table hold?", answers + _over_time(table))


def check_rivals(table: Table) -> None:
    for role, title in ROLES.items():
        columns = [column for column in table.having(role) if column not in table.whose]
        if len(columns) > 1 and role not in REPEATABLE:
            answers = [
                Answer(table.heading(column), dict.fromkeys(columns, "ignore") | {column: role})
                for column in columns[:_MOST_OFFERED]
            ]
            raise Question(table, f"Which column is “{title}”?", answers)


def _which(table: Table, asked: str, answers: Sequence[Answer], lack: str) -> InputError:
    """A question, or with no column to offer what the table lacks."""
    if not answers:
        return wrong_roles(table, lack)
    return Question(table, asked, answers, _COUNT_ROLES if table.counted else _ESTIMATE_ROLES)


def _one_for_each(table: Table, role: str, species: Collection[str]) -> Iterator[Answer]:
    """Columns whose headings differ only in a species' name: nK and nM, or K_seeds and M_seeds."""
    sets: dict[str, dict[int, str]] = defaultdict(dict)
    for column in _numbers(table):
        heading = table.headings[column]
        key, words = name_key(heading), re.split(r"[ _.]+", heading)
        for name in species:
            if key.startswith(name_key(name)):
                sets[f"*{key.removeprefix(name_key(name))}"][column] = name
            elif key.endswith(name_key(name)):
                sets[f"{key.removesuffix(name_key(name))}*"][column] = name
        if not species and len(words) > 1:
            sets[f"*{words[-1]}"][column] = " ".join(words[:-1])
            sets[f"{words[0]}*"][column] = " ".join(words[1:])
    for each in sets.values():
        amounts = any(count_named(name) or _SOWN.fullmatch(name.lower()) for name in each.values())
        if len(set(each.values())) == len(each) > 1 and not amounts:
            label = f"{listed(list(map(table.heading, each)), 3)}, one for each species"
            yield Answer(label, {column: f"{role}:{name}" for column, name in each.items()})


def could_count_parents(table: Table, column: int) -> bool:
    """Whether it could be the number of focal plants in a pot."""
    numbers = [] if table.layout == "surface" else _whole_numbers(table, column)
    return bool(numbers) and min(numbers) >= 1 and max(numbers) > 1


def as_parents(table: Table, column: int) -> list[Answer]:
    crop = table.having(*YIELDS)[0]
    return [
        Answer(
            f"The number of focal plants, and {table.heading(crop)} is {share}",
            {column: "focal_density", crop: role},
        )
        for role, share in (("total_offspring", "their total"), ("offspring", "for one of them"))
    ]


def what_is_it(table: Table, column: int, *, splits: bool = False) -> Question:
    answers = [Answer("A treatment: fit each by itself", {column: "treatment"})]
    if not table.having("year"):
        answers.append(Answer("A year or season", {column: "year"}))
    answers.append(Answer("A plot, pot or block", {column: "plot"}))
    if could_count_parents(table, column):
        answers += as_parents(table, column)
    if holds_numbers(table.rows, column):
        answers.append(Answer("The number of another kind of neighbour", {column: "neighbour"}))
    answers.append(Answer("None of these: do not use it", {column: "ignore"}))
    name, values = table.heading(column), sorted(set(column_of(table.rows, column)) - {""})
    if len(values) <= _FEW_VALUES:
        name += f" ({', '.join(quoted(value, 20)[1:-1] for value in values)})"
    asked = f"The offspring differ with {name}. What is it?" if splits else f"What is {name}?"
    return Question(table, asked, answers)


def _check_offspring(table: Table) -> None:
    crops, numbers = table.having(*YIELDS), _numbers(table)
    if not crops:
        species = set() if table.added else table.names_in("focal")
        answers = list(_one_for_each(table, "total_offspring", sorted(species)))
        raise _which(
            table,
            "Which column holds the offspring, such as seeds, fruits or eggs?",
            which_column(table, "offspring", numbers) + answers + _over_time(table),
            "no column holds the offspring. Call it “offspring”, or give it that role",
        )
    if len(crops) > 1 and not all(crop in table.whose for crop in crops):
        answers = [
            Answer(table.heading(crop), dict.fromkeys(crops, "ignore") | {crop: table.roles[crop]})
            for crop in crops
        ]
        raise Question(table, "Which column holds the offspring?", answers)


def _check_focal(table: Table) -> None:
    crop = table.having(*YIELDS)[0]
    if table.supplied and crop not in table.whose and (words := _words(table)):
        name = table.rows[0][1][-1]
        none = Answer(f"None: all are {quoted(name)}", {crop: f"{table.roles[crop]}:{name}"})
        answers = [*which_column(table, "focal", words), none]
        raise _which(table, "Which column names the species that had these offspring?", answers, "")


def _could_name(table: Table) -> list[int]:
    """The columns that could name the competitor: in words, or by the focal species' numbers."""
    species, rows = table.keys_in("focal"), table.rows[:SAMPLE]
    return _words(table) + [c for c in _numbers(table) if species & keys_of(column_of(rows, c))]


def _check_competitors(table: Table) -> None:
    crops, numbers = table.having(*YIELDS), _numbers(table)
    if len(crops) > 1 and not table.by_species:
        raise _which(
            table,
            "Which columns hold the number of each species in a pot?",
            list(_one_for_each(table, "density", [table.whose[crop] for crop in crops])),
            "each species has a column of offspring, but none for its number in the pot. Add "
            "those, as in “Poa_sown”",
        )
    if table.background and not table.having("competitor"):
        raise _which(
            table,
            "Which column names the competitor?",
            which_column(table, "competitor", _could_name(table)),
            "there is a column of densities, but none that names the competitor. Add one",
        )
    alone = table.having("focal_density") and not table.having("competitor")
    if table.background or table.by_species or alone:
        return
    named = table.having("competitor") or _could_name(table)
    answers = which_column(table, "density" if named else "neighbour", numbers)
    if not table.having("competitor"):
        answers = list(_one_for_each(table, "neighbour", sorted(table.names_in("focal")))) + answers
        if len(numbers) > 1:
            label = f"Each counts one species: {listed(list(map(table.heading, numbers)), 4)}"
            answers.append(Answer(label, dict.fromkeys(numbers, "neighbour")))
    raise _which(
        table,
        "Which column holds the number of competitors?",
        answers,
        "no column says how many competitors there were. Call it “density”",
    )


def _check_totals(table: Table) -> None:
    """The offspring of a whole pot must not be taken for those of one plant, nor the reverse."""
    crop, parents = table.having(*YIELDS)[0], table.having("focal_density")
    if table.roles[crop] == "total_offspring" and not (parents or table.by_species):
        raise _which(
            table,
            f"Which column holds the number of plants whose total is {table.heading(crop)}?",
            [
                *which_column(table, "focal_density", _numbers(table)),
                Answer("None: there was one", {crop: "offspring"}),
            ],
            "",
        )
    said = crop in table.chosen or is_per_plant(table.headings[crop])
    several = parents and _whole_numbers(table, parents[0]) != [1]
    if table.roles[crop] == "offspring" and several and not said:
        answers = [
            Answer("The total of all the focal plants", {crop: "total_offspring"}),
            Answer("The offspring of one plant", {crop: "offspring"}),
        ]
        raise Question(table, f"What is {table.heading(crop)}?", answers)
    for column in _numbers(table):
        words = plain_words(table.headings[column])
        if any(map(_SOWN.fullmatch, words)) and could_count_parents(table, column):
            other = Answer("Something else: do not use it", {column: "ignore"})
            raise Question(
                table, f"What is {table.heading(column)}?", [*as_parents(table, column), other]
            )


def check_counts(table: Table) -> None:
    """Raises the first question that the roles of a table of counts leave open."""
    check_rivals(table)
    _check_offspring(table)
    _check_focal(table)
    for column in table.doubtful:
        raise what_is_it(table, column)
    _check_competitors(table)
    _check_totals(table)


def ask_for(table: Table, role: str, problem: str) -> InputError:
    """For a table of estimates that has no column with this role."""
    asked = {
        "focal": "names the focal species",
        "competitor": "names the competitor",
        "alpha": "holds α, the effect of the competitor",
    }
    columns = _words(table) if role in ("focal", "competitor") else _numbers(table)
    return _which(
        table, f"Which column {asked[role]}?", which_column(table, role, columns), problem
    )


def ask_for_estimates(table: Table, problem: str) -> InputError:
    """For a table in which no column of numbers has a role."""
    if table.having("competitor"):
        return ask_for(table, "alpha", problem)
    species = table.keys_in("focal")
    if any(species & keys_of(column_of(table.rows[:SAMPLE], c)) for c in _words(table)):
        return ask_for(table, "competitor", problem)
    for column in _numbers(table):
        roles = ("lambda", "growth", "germination", "survival", "alpha_ii", "alpha_ij", "ignore")
        answers = [Answer(ROLES[role], {column: role}) for role in roles]
        return _which(table, f"What is {table.heading(column)}?", answers, problem)
    return wrong_roles(table, problem)


def ask_for_lambda(table: Table) -> Question | None:
    """For when no table gives it. One whose headings were all understood is not asked about."""
    if not (table.chosen and (numbers := _numbers(table))):
        return None
    elsewhere = Answer("None: it is in another file", dict.fromkeys(numbers, "ignore"))
    asked = "Which column holds λ, the offspring of a plant with no competitors?"
    return Question(table, asked, [*which_column(table, "lambda", numbers), elsewhere])


def check_growth(table: Table) -> None:
    """Papers call both r and λ = exp(r) the “intrinsic growth rate”."""
    for column in table.having("growth"):
        cells = column_of(table.rows, column)
        if (
            column not in table.chosen
            and role_named(table.headings[column]) != ("growth", 0)
            and not any(cell.startswith(("-", "−")) and not is_missing(cell) for cell in cells)
        ):
            answers = [
                Answer("λ: the offspring of one individual", {column: "lambda"}),
                Answer("r: the logarithm of that", {column: "growth"}),
            ]
            raise Question(table, f"What is {table.heading(column)}?", answers)
