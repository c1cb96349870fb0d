"""One community, in any layout and saved in any way, is read as the numbers that went in."""

import codecs
import csv
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from coexist_core import InputError
from coexist_core.field_data import TEMPLATES, Pairs, Source
from coexist_core.field_data.examples import ALL_TEMPLATES
from coexist_core.field_data.judging import stress
from coexist_core.field_data.judging.notes import notes
from coexist_core.field_data.judging.verdicts import judge
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices

NAMES = (
    ("AVFA", "BRHO", "LACA", "VUMY"),
    ("Avena fatua", "Bromus x, tall", "Érodium", "Poa d'été"),
    ("sp1", "sp2", "sp3", "sp10"),
    ("A", "B", "C", "D"),
    ("1", "2", "3", "4"),
    ("<b>x</b>", "=1+1", 'say "a"', "z%{y}"),
)
HEADINGS = {
    "focal": ("species", "Focal", "target species", "SPECIES "),
    "competitor": ("competitor", "Neighbour", "background"),
    "treatment": ("treatment", "Trt"),
    "lambda": ("lambda", "Lambda_mean", "fecundity", "lambda (seeds)"),
    "g": ("germination", "germ", "Germination rate"),
    "s": ("s", "seed_survival", "Survival"),
    "alpha": ("alpha", "alpha_ij", "Alpha mean"),
}


@st.composite
def communities(draw):
    """Values by treatment, with a few α missing."""
    layout = draw(
        st.sampled_from(
            ("matrix", "wide", "long", "focal", "pair", "parameter", "draws", "nameless")
        )
    )
    count = 2 if layout == "focal" else draw(st.integers(2, 4))
    names = draw(st.sampled_from(NAMES))[:count]
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    groups = draw(st.sampled_from(((None,), ("wet", "dry"), ("1", "2"))))
    if layout == "nameless":  # Its header is all that it has, so that must be words.
        names, groups = NAMES[0][:count] if names[0].isdigit() else names, (None,)
    if layout == "parameter":  # The names go into those of parameters.
        names = draw(st.sampled_from(NAMES[:5]))[:count]
    values = {}
    for group in groups:
        alpha = (10 ** random.uniform(-3, 0.5, (count, count))).round(5) + 1e-6
        alpha[0, 1] = np.nan if random.random() < 0.2 else alpha[0, 1]
        values[group] = (10 ** random.uniform(1, 3.7, count)).round(2), alpha.round(6)
    return layout, names, values, *random.uniform(0.05, 0.95, (2, count)).round(2)


def tables_of(draw, layout, names, values, g, s):
    """The table of α and that of the rates, each with a header of its own and shuffled."""
    word = {role: draw(st.sampled_from(options)) for role, options in HEADINGS.items()}
    alphas, rates = [], []
    for group, (fecundity, alpha) in values.items():
        for i, name in enumerate(names):
            key = {word["focal"]: name} | ({word["treatment"]: group} if group else {})
            own = {word["lambda"]: fecundity[i]}
            rates.append(
                key
                | (own if layout in ("matrix", "nameless") else {})
                | {word["g"]: g[i], word["s"]: s[i]}
            )
            if layout == "long":
                alphas += [
                    key | own | {word["competitor"]: other, word["alpha"]: alpha[i, j]}
                    for j, other in enumerate(names)
                ]
            elif layout == "pair":
                alphas += [
                    {"sp1": name, "sp2": other}
                    | ({word["treatment"]: group} if group else {})
                    | {"lambda1": fecundity[i], "lambda2": fecundity[j], "a11": alpha[i, i]}
                    | {"a12": alpha[i, j], "a21": alpha[j, i], "a22": alpha[j, j]}
                    for j, other in enumerate(names[:i])
                ]
            elif layout == "parameter":
                terms = {"lambda": fecundity[i]} | {
                    f"alpha_{n}": a for n, a in zip(names, alpha[i], strict=True)
                }
                alphas += [key | {"parameter": term, "mean": v} for term, v in terms.items()]
            elif layout == "draws":
                effects = dict(zip(names, alpha[i], strict=True))
                alphas += [
                    key | {"draw": str(d), word["lambda"]: fecundity[i] + d - 2} | effects
                    for d in (1, 2, 3)
                ]
            elif layout == "nameless":
                alphas.append(dict(zip(names, alpha[i], strict=True)))
            elif layout == "focal":
                alphas.append(key | own | {"alpha_ii": alpha[i, i], "alpha_ij": alpha[i, 1 - i]})
            else:
                alphas.append(
                    key
                    | (own if layout == "wide" else {})
                    | dict(zip(names, alpha[i], strict=True))
                )
    for rows in (alphas, rates):
        if rows is alphas and layout == "nameless":
            yield [list(names), *(list(row.values()) for row in rows)]
            continue
        header = draw(st.permutations(list(rows[0])))
        if (
            names[0].isdigit() and word["focal"] in header
        ):  # Only its place tells a column of numbered species.
            header = [word["focal"], *(name for name in header if name != word["focal"])]
        yield [header, *([row[name] for name in header] for row in draw(st.permutations(rows)))]


def as_text(draw, rows):
    separator = draw(st.sampled_from(",;\t"))
    mark = draw(st.sampled_from(".,")) if separator != "," else "."
    missing, pad = draw(st.sampled_from(("NA", "", "NaN", "n/a"))), draw(st.sampled_from(("", " ")))

    def cell(value):
        if isinstance(value, str):
            return pad + value + pad
        return missing if np.isnan(value) else repr(float(value)).replace(".", mark)

    text = io.StringIO()
    quoting = draw(st.sampled_from((csv.QUOTE_MINIMAL, csv.QUOTE_ALL)))
    ending = draw(st.sampled_from(("\n", "\r\n", "\r")))
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows(map(cell, row) for row in rows)
    encoding = draw(st.sampled_from(("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")))
    return text.getvalue().encode(encoding)


def as_workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if value != value else value for value in row])
    for row in book.active.iter_rows():
        for cell in row:
            cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    book.save(content)
    return content.getvalue()


def saved(draw, name, rows, numbered):
    header, *body = rows
    row_names = draw(st.sampled_from((None, None, "blank", "short"))) if not numbered else None
    if row_names:
        body = [[str(number), *row] for number, row in enumerate(body, start=1)]
        header = [""] * (row_names == "blank") + header
    if draw(st.booleans()):
        body.insert(draw(st.integers(0, len(body))), [])
    title = draw(
        st.sampled_from(([], [["Field season 2019"], []], [["Rows:", "12"], ["By", "us"]]))
    )
    rows = [*title, header, *body]
    in_book = row_names != "short" and draw(st.integers(0, 7)) == 0
    return Source(name, as_workbook(rows) if in_book else as_text(draw, rows))


@settings(max_examples=200, phases=[Phase.generate])
@given(communities(), st.data())
def test_every_value_reaches_its_own_pair(community, data):
    _, names, values, g, s = community
    tables = zip(("alpha.csv", "rates.csv"), tables_of(data.draw, *community), strict=True)
    sources = [saved(data.draw, *table, names[0].isdigit()) for table in tables]
    verdicts, _ = judge(read(data.draw(st.permutations(sources)), Choices(model="beverton-holt")))
    assert len(set(verdicts.names)) == len(values) * len(names) * (len(names) - 1) // 2
    for pair, (one, two, group) in enumerate(verdicts.names):
        (fecundity, alpha), i, j = values[group], names.index(one), names.index(two)
        if np.isnan(alpha[i, j] + alpha[j, i]):
            assert f"The effect of {names[1]} on {names[0]} is missing" in notes(verdicts)[pair]
            continue
        expected = {}
        for (a, me), (b, you) in (((1, i), (2, j)), ((2, j), (1, i))):
            expected |= {
                f"lambda{a}": fecundity[me] * g[me],
                f"survival{a}": s[me] * (1 - g[me]),
                f"alpha{a}{a}": alpha[me, me] * g[me],
                f"alpha{a}{b}": alpha[me, you] * g[you],
            }
        assert {name: verdicts.values[name][pair] for name in expected} == pytest.approx(expected)


PIECES = (b'"', b",", b";", b"\t", b"\n", b"\r", b"\0", b"\xff", b"-", b"e999", b"1e-300", b"NA")
PIECES += (b" ", b".", b"0", b"Grass", b"lambda", b"treatment", codecs.BOM_UTF16_LE, b"PK\x03\x04")


@settings(max_examples=300)
@given(
    st.sampled_from([each for each in ALL_TEMPLATES if each.id != "rates"]),
    st.lists(
        st.tuples(st.integers(0, 130), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4
    ),
    st.booleans(),
)
def test_a_damaged_file_gives_a_table_or_a_reason(template, edits, swap):
    content = template.source.content
    for start, length, piece in edits:
        content = content[:start] + piece + content[start + length :]
    rates = [TEMPLATES[4].source] * (template.id == "matrix")
    reading = read([Source("a.csv", content), *rates], Choices(swap=swap, model="beverton-holt"))
    if reading.problem:
        assert isinstance(reading.problem, InputError)
        assert edits
        return
    table = Pairs.of(reading, stress.conditions(runs=1, years=1)).table()
    for outcome, note, rho in zip(table["outcome"], table["note"], table["rho"], strict=True):
        assert note if outcome == "incomplete" else np.isfinite(rho) or "facilitation" in note
