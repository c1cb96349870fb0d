"""Gause's counts in the forms that people keep them, and the faults that such files have."""

import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from coexist_core import InputError, field_data
from coexist_core.custom.fitting.gause import GAUSE
from coexist_core.field_data import Source
from coexist_core.field_data.examples import SERIES_TEMPLATE, gause
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.questions import Question

A, C = GAUSE.species
WIDE = pd.read_csv(io.BytesIO(gause().content))
LONG = WIDE.melt(["culture", "day"], var_name="species", value_name="count").query("count > 0")
ALONE_A, ALONE_C, MIXED = (own.drop(columns="culture") for _, own in WIDE.groupby("culture"))
SIDE_BY_SIDE = np.column_stack([MIXED.day, ALONE_A[A], ALONE_C[C], MIXED[A], MIXED[C]])


def csv(table, name="counts.csv", **form):
    return Source(name, table.to_csv(**{"index": False} | form).encode())


def book(**sheets):
    content, workbook = io.BytesIO(), openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, table in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in [list(table), *table.to_numpy().tolist()]:
            sheet.append(row)
    workbook.save(content)
    return Source("counts.xlsx", content.getvalue())


def labelled(table, *labels, heading="treatment"):
    table = table.assign(culture=table.culture.map(dict(zip(GAUSE.cultures, labels, strict=True))))
    return table.rename(columns={"culture": heading})


def dated(form):
    days = [(date(2026, 2, 20) + timedelta(day)).strftime(form) for day in WIDE.day]
    return WIDE.assign(day=days).rename(columns={"day": "Date"})


def tracks(counts):
    own = zip(counts.times, np.nan_to_num(counts.counts), strict=True)
    return sorted(np.column_stack(each)[each[1].any(axis=1)].tolist() for each in own)


def groups(*sources, **choices):
    reading = read(sources, Choices(**choices))
    if reading.problem:
        raise reading.problem
    return reading.cultures.groups


def side_by_side(*headings):
    return csv(pd.DataFrame(SIDE_BY_SIDE, columns=["Day", *headings]))


FORMS = {
    "long": [csv(LONG)],
    "shuffled": [csv(LONG.sample(frac=1, random_state=1))],
    "row numbers": [csv(WIDE, index=True)],
    "blanks for the absent": [csv(WIDE.replace({A: {0: None}, C: {0: None}}))],
    "semicolons": [csv(WIDE.astype({A: float, "day": float}), sep=";", decimal=",")],
    "gauseR": [csv(labelled(LONG, "Monoculture", "Monoculture", "Mixture"))],
    "single or mixed": [csv(labelled(LONG, "single species", "single species", "mixed"))],
    "initials": [csv(labelled(WIDE, "Pa", "Pc", "Pa+Pc"))],
    "named by species": [csv(labelled(LONG, "aurelia", "caudatum", "both"))],
    "numbered flasks": [csv(labelled(WIDE, 1, 2, 3, heading="Flask"))],
    "flasks and kinds": [
        csv(labelled(LONG, "mono", "mono", "mix").assign(rep=1, notes="ok", temp=26))
    ],
    "a total": [csv(WIDE.assign(total=WIDE[A] + WIDE[C]))],
    "units": [
        csv(WIDE.rename(columns={"day": "Time (days)", A: f"{A} (cells/mL)", C: f"{C} per mL"}))
    ],
    "counts of": [csv(WIDE.rename(columns={A: f"Number of {A}", C: f"{C} count"}))],
    "day 3": [csv(WIDE.assign(day=[f"Day {day}" for day in WIDE.day]))],
    "years": [csv(WIDE.assign(day=WIDE.day + 1990).rename(columns={"day": "year"}))],
    **{form: [csv(dated(form))] for form in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y")},
    "dates and days": [csv(dated("%Y-%m-%d").assign(day=WIDE.day))],
    "side by side": [side_by_side(f"{A} alone", f"{C} alone", f"{A} mixed", f"{C} mixed")],
    "only the mixed say so": [side_by_side(A, C, f"{A} (mixture)", f"{C} (mixture)")],
    "merged cells": [Source("a.csv", b",Alone,,Mixed,\n" + side_by_side(A, C, A, C).content)],
    "a sheet a culture": [
        book(aurelia=ALONE_A[["day", A]], caudatum=ALONE_C[["day", C]], Mixture=MIXED)
    ],
    "sheets that name the species": [
        book(
            **{
                f"{name} {kind}": own[["day", name]].rename(columns={name: "count"})
                for kind, own, name in (
                    *(("alone", ALONE_A, A), ("alone", ALONE_C, C)),
                    *(("mixed", MIXED, A), ("mixed", MIXED, C)),
                )
            },
            Notes=pd.DataFrame({"About": ["Counted by the class"]}),
        )
    ],
    "a file a culture": [
        csv(ALONE_A[["day", A]].rename(columns={A: "aurelia"}), "one.csv"),
        csv(ALONE_C[["day", C]], "two.csv"),
        csv(MIXED, "three.csv"),
    ],
    "a workbook's dates": [
        book(a=WIDE.assign(day=[datetime(2026, 3, 1) + timedelta(d) for d in WIDE.day]))
    ],
}


@pytest.mark.parametrize("sources", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("kind", [None, "counts"])
def test_each_form_gives_the_same_counts(sources, kind):
    (counts,) = groups(*sources, kind=kind).values()
    assert (counts.species, tracks(counts)) == (GAUSE.species, tracks(GAUSE))


def test_treatments_are_apart_and_replicates_together():
    table = pd.concat(
        labelled(LONG, f"{food} mono", f"{food} mono", f"{food} mixed").assign(replicate=rep)
        for food in ("rich", "poor")
        for rep in "ab"
    )
    found = groups(csv(table))
    assert list(found) == ["poor", "rich"]
    assert all(tracks(each) == sorted(tracks(GAUSE) * 2) for each in found.values())


TWICE = pd.concat([MIXED.assign(food=1), MIXED.assign(food=2)])
FLASKS = TWICE.assign(flask=TWICE.food + 10)
CONTROL = csv(labelled(LONG, "Control", "Control", "Mixture"))
AMBIGUOUS = MIXED[:4].assign(day=["1/2/2026", "1/3/2026", "1/4/2026", "1/6/2026"])


@pytest.mark.parametrize(
    ("source", "asked", "answer", "expected"),
    [
        (csv(TWICE), "“food”", {"columns": {"food": "treatment"}}, [25, 25]),
        (csv(FLASKS), "“food”", {"columns": {"food": "culture"}}, [25]),
        (book(wet=MIXED, dry=MIXED), "the tables", {"files": "treatments"}, [25, 25]),
        (CONTROL, "alone='Control'", {"alone": "Control"}, [25]),
        (CONTROL, "grow together", {"alone": "none"}, [25, 25]),
        (csv(AMBIGUOUS), "comes first", {"dates": "day-first"}, [120]),
        (csv(AMBIGUOUS), "comes first", {"dates": "month-first"}, [4]),
        (
            csv(MIXED.rename(columns={"day": "Tag"})),
            "as the time",
            {"columns": {"Tag": "day"}},
            [25],
        ),
    ],
)
def test_what_is_unclear_is_asked(source, asked, answer, expected):
    with pytest.raises(Question, match=asked):
        groups(source)
    assert [each.times.max() for each in groups(source, **answer).values()] == expected


def test_the_user_can_say_who_grew_alone():
    source = csv(labelled(LONG, "Rein", "Rein", "Misch"))
    assert "Rein" in read([source], Choices()).cultures.unsaid
    assert tracks(groups(source, alone="Rein")[None]) == tracks(GAUSE)
    assert groups(csv(MIXED), alone="all")[None].present.sum(axis=1).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (",3,34,", ",3,-34,", "row 4, column 3.*negative"),
        (",3,34,", ",3,lots,", "row 4, column 3.*not a number"),
        (",3,34,", ",,34,", "row 4, column 2.*no time"),
        (",3,34,", ",soon,34,", "row 4, column 2.*not a time"),
        (",3,34,", ",2,34,", "row 4, column 3.*already has a count.*row 3"),
        (",3,34,", ",3,34,1,", "row 4 has 5 cells"),
        ("P. aurelia alone,3,", ",3,", "row 4, column 1.*needs a name"),
    ],
)
def test_a_fault_is_named_with_its_row(old, new, said):
    with pytest.raises(InputError, match=said):
        groups(Source("a.csv", gause().content.decode().replace(old, new).encode()))


def test_a_misspelt_species_is_not_fitted_as_another():
    content = csv(LONG).content.replace(b",3,P. aurelia,34", b",3,P. aurela,34")
    with pytest.raises(InputError, match=r"row 4, column 3.*misspelt"):
        groups(Source("a.csv", content))


def test_a_species_may_be_called_t_and_numbers_that_are_left_out_are_named():
    reading = read([csv(WIDE.rename(columns={A: "T"}).assign(sd=WIDE.day / 7))], Choices())
    assert reading.cultures.groups[None].species == (C, "T")
    assert reading.warnings == ["counts.csv: not taken as counts of a species: “sd”."]


def test_too_many_counts_are_refused_at_once():
    table = pd.DataFrame({"day": range(3000), "A": range(3000), "B": range(3000)})
    assert "5,000 counts" in str(read([csv(table)], Choices(), limits.SERVER).problem)


@pytest.mark.parametrize(
    "text",
    [
        "year,species,g,s\n" + "".join(f"{2000 + y},A,0.{y},0.5\n" for y in range(6)),
        "year,sp,A,B\n" + "".join(f"{y},A,1,.{y}\n{y},B,.{y},1\n" for y in range(6)),
        "year,lambda1,lambda2,a11,a12,a21,a22\n"
        + "".join(f"{y},9,8,1,.{y},.2,1\n" for y in range(6)),
    ],
)
def test_estimates_by_year_are_no_counts(text):
    assert not read([Source("a.csv", text.encode())], Choices()).is_series


def test_pairs_says_what_to_use():
    with pytest.raises(InputError, match="coexist fit"):
        field_data.pairs(SERIES_TEMPLATE.source)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("app_t03.csv", [100]), ("app_t03.rda", [100]), ("app_t04.rda", [63, 64]), ("f32.rda", [34])],
)
def test_gausers_own_files(reference, name, sizes):
    file = reference.parent / f"series/gause1934/gause_1934_book_{name}"
    found = list(groups(Source(file.name, file.read_bytes())).values())
    assert list(map(len, found)) == sizes
    assert sizes != [100] or tracks(found[0]) == tracks(GAUSE)
