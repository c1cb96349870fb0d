"""What the reader says about files that are ambiguous, incomplete or too large."""

import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from coexist_core import InputError, field_data
from coexist_core.field_data import TEMPLATES, ReadingWarning, Source
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.cells import name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import SERVER
from coexist_core.files.decoding import decode
from coexist_core.files.export import csv_table

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

WIDE = "species,lambda,A,B\nA,100,1,0.2\nB,80,0.3,0.5\n"
LONG = "focal,competitor,alpha,lambda\nA,A,1,100\nA,B,0.2,100\nB,A,0.3,80\nB,B,0.5,80\n"
MATRIX, RATES = ",A,B\nA,1,0.2\nB,0.3,0.5\n", "species,lambda\nA,100\nB,80\n"
EXPECTED = {"lambda1": 100, "lambda2": 80, "alpha11": 1, "alpha12": 0.2, "alpha21": 0.3}


def pairs(*contents, **options):
    sources = (
        Source(name, content.encode() if isinstance(content, str) else content)
        for name, content in zip((f"{c}.csv" for c in "abcdefghijk"), contents, strict=False)
    )
    return field_data.pairs(*sources, model="beverton-holt", runs=1, **options)


def first(result, names=EXPECTED):
    return {name: result.table()[name][0] for name in names}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([float(c) if c[:1].isdigit() else c or None for c in line.split(",")])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        ['"A" "B"\n"A" 1 0.2\n"B" 0.3 0.5\n', '"lambda"\n"A" 100\n"B" 80\n'],
        ["A,B,\nA,1,0.2\nB,0.3,0.5\n", RATES],
        [workbook(alpha="B,A,\n0.2,1,A\n0.5,0.3,B"), RATES],
        [workbook(about="Notes\nFrom the meadow", alpha=MATRIX, rates=RATES)],
        ["sep=;\nspecies;λ;alpha_A;alpha_B\n(code);(seeds);(1/n);(1/n)\nA;100;1;0,2\nB;80;0,3;0,5"],
        [WIDE + "Total,180,1.3,0.7\nFitted by least squares\n"],
        ["species,lambda,A,B,notes\nA,100,1,0.2\nB,80,0.3,0.5,late\n"],
        [LONG + "A,B,0.2,100\nB,A,NA,NA\n"],
        ["species,group,lambda,A,B\nA,grass,100,1,0.2\nB,forb,80,0.3,0.5\n"],
        ["species,lambda,X1,X2\n1,100,1,0.2\n2,80,0.3,0.5\n"],
        [",G,S\nG,1,0.2\nS,0.3,0.5\n", "species,lambda,g,s\nG,100,1,0\nS,80,100%,0\n"],
        [",Poa.annua,Vicia.x\nPoa annua,1,0.2\nVicia-x,0.3,0.5", "sp,λ\nPOA_ANNUA,100\nvicia x,80"],
    ],
)
def test_other_ways_to_write_one_pair(files):
    result = pairs(*files)
    assert len(result) == 1
    assert first(result) == EXPECTED


def test_templates_agree_with_each_other_and_a_data_frame_is_a_file():
    wide, long, focal, matrix, rates = (template.source for template in TEMPLATES)
    frame = pd.read_csv(io.BytesIO(long.content))
    results = [
        field_data.pairs(*files, model="beverton-holt")
        for files in ([wide], [long], [focal], [matrix, rates], [frame])
    ]
    overlaps = [
        result.scenario("Grass", "daisy", result.table()["group"][0])["rho"] for result in results
    ]
    assert overlaps == pytest.approx([(0.04 * 0.05 / (0.12 * 0.09)) ** 0.5] * 5)
    assert not any(result.warnings for result in results)


@pytest.mark.parametrize("files", [[WIDE], [LONG], [MATRIX, RATES]])
def test_swapping_turns_alpha_round_and_leaves_lambda(files):
    assert first(pairs(*files, swap=True)) == EXPECTED | {"alpha12": 0.3, "alpha21": 0.2}


def test_a_lambda_that_follows_the_competitor_is_pointed_out():
    turned = LONG.replace("focal,competitor", "competitor,focal")
    assert "Should they be swapped?" in pairs(turned).warnings[0]
    assert first(pairs(turned, swap=True)) == EXPECTED
    assert not pairs(turned, swap=True).warnings


def test_columns_can_be_given_roles_by_name_position_or_file():
    odd = LONG.replace("focal,competitor,alpha,lambda", "who,whom,cut,seeds")
    roles = {"WHO": "focal", "#2": "competitor", "a.csv:cut": "alpha", "seeds": "lambda"}
    assert first(pairs(odd, columns=roles)) == EXPECTED
    with pytest.raises(InputError, match=r"no column “b\.csv:cut”"):
        pairs(LONG, columns={"b.csv:cut": "ignore"})
    with pytest.raises(InputError, match="Did you mean lambda"):
        pairs(LONG, columns={"alpha": "lamda"})


def test_treatments_come_from_columns_sheets_or_the_rates():
    rows = [f"{site},{year},{row}" for site in "NS" for year in "12" for row in WIDE.split()[1:]]
    two_columns = "\n".join(["site,year,species,lambda,A,B", *rows])
    assert pairs(two_columns).table()["group"][2:] == ["N / 1", "N / 2", "S / 1", "S / 2"]
    book = workbook(wet=MATRIX, dry=MATRIX.replace("0.2", "0.9"), rates=RATES)
    assert pairs(book).table()["alpha12"].tolist() == [0.2, 0.9]
    assert pairs(book, skip="wet").table()["alpha12"].tolist() == [0.9]
    by_year = pairs(MATRIX, "species,trt,lambda\nA,+N,9\nB,+N,8\nA,-N,7\nB,-N,6\n").table()
    assert (by_year["group"], by_year["lambda2"].tolist()) == (["+N", "-N"], [8, 6])


def test_the_other_numbers_settle_a_doubtful_one_and_say_so():
    result = pairs("species;lambda;A;B\nA;1.250;1;0,2\nB;80;0,3;0,5\n")
    assert first(result)["lambda1"] == 1250
    assert "row 2, column 2 (“lambda”): “1.250” was read as 1250" in result.warnings[0]
    doubtful = "species;lambda\nA;1,250\nB;80\n"
    with pytest.raises(InputError, match=r"b.csv, row 2, column 2 .* could be 1250 or 1.25"):
        pairs(MATRIX, doubtful)
    assert first(pairs(MATRIX, doubtful, decimal="comma"))["lambda1"] == 1.25
    assert first(pairs(MATRIX, doubtful, decimal="point"))["lambda1"] == 1250


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ([""], "a.csv is empty"),
        ([MATRIX], "no fecundity"),
        ([RATES], "no competition coefficients"),
        ([WIDE] * 11, "from 1 to 10 files"),
        ([WIDE.replace("0.2", "0,2")], "row 2 has 5 cells, but the header has 4"),
        ([WIDE.replace("0.3,", "")], "row 3 has 3 cells, but the header has 4"),
        ([WIDE.replace("\nB", "\n")], r"row 3, column 1 \(“species”\): the species has no name"),
        ([WIDE.replace("\nA", '\n"A')], "row 2, column 1: a quotation mark"),
        (
            [LONG + "A,B,0.9,100\n"],
            "effect of B on A is given twice.*row 3, column 3.*row 6, column 3",
        ),
        ([WIDE, RATES.replace("80", "81")], "λ of B is given twice.*a.csv, row 3.*b.csv, row 3"),
        ([MATRIX, "species,lambda_mean,lambda_median\nA,1,2\n"], "Which column is “Fecundity"),
        ([MATRIX, "species,lambda\nOak,9\nAsh,8\n"], "b.csv, column 1 .*none of these species"),
        (["sp,lambda,aii,aij\nA,9,1,1\nB,9,1,1\nC,9,1,1\n"], "row 4, column 4.*third species"),
        (["focal,competitor,x\nA,B,1\n"], "no column holds λ, α"),
        ([b"\xd0\xcf\x11\xe0" + bytes(99)], "old .xls"),
        ([b"\x89PNG\r\n" + bytes(range(256)) * 4], "not a table"),
        ([workbook(alpha=WIDE)[:900]], "damaged"),
    ],
)
def test_an_ambiguous_file_is_refused_with_its_cause(files, message):
    with pytest.raises(InputError, match=message):
        pairs(*files)


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("NA", "The effect of C on A is missing (a.csv, row 2, column 5)."),
        ("-0.1", "C helps A so much that 1 + ΣαN reaches 0"),
        ("#DIV/0!", "is “#DIV/0!”, not a number (a.csv, row 2, column 5)."),
        ("10³", "not a number"),
        ("1e999", "too large"),
    ],
)
def test_a_bad_coefficient_costs_only_its_own_pair(cell, reason):
    table = pairs(f"sp,lambda,A,B,C\nA,50,1,.1,{cell}\nB,50,.1,1,.1\nC,50,.1,.1,1\n").table()
    assert table["outcome"] == ["coexistence", "incomplete", "coexistence"]
    assert reason in table["note"][1]


@pytest.mark.parametrize(
    ("rates", "reason"),
    [
        ("B,80,56,0.1", "g of B is 56, but must be a share from 0 to 1 (b.csv, row 3, column 3)"),
        ("B,80,0,0.1", "g of B is 0"),
        ("B,80,0.5,NA", "s of B is missing"),
        ("B,80,NA,NA", "g of B is missing"),
        ("C,80,0.5,0.1", "λ of B is not given"),
    ],
)
def test_a_bad_rate_is_named(rates, reason):
    table = pairs(MATRIX, f"species,lambda,g,s\nA,100,0.5,0.1\n{rates}\n").table()
    assert table["outcome"] == ["incomplete"]
    assert reason in table["note"][0]


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ([WIDE, "species,g\nA,0.5\nB,0.5\n"], r"\(s = 0\)"),
        ([MATRIX, RATES + "Oak,3\n"], "no α, and so no pair, for Oak"),
        ([",A,B,Weeds\nA,1,.2,.1\nB,.3,.5,.1\n", RATES], "column 4 .*Weeds"),
        ([WIDE + "Total,180,1.3,0.7\n"], "row 4 .*Total"),
        ([MATRIX, RATES.lower()], "“A” = “a”"),
        (["sp,lambda,A,B\nA,9,-1,-.2\nB,9,-.3,-1\n"], "Most α are negative"),
        ([WIDE.replace("A", "Ä").encode("cp1252")], "Windows-1257.*Row 1, column 3 then reads “Ä”"),
    ],
)
def test_nothing_is_dropped_or_assumed_in_silence(files, warning):
    with pytest.warns(ReadingWarning, match=warning):
        pairs(*files)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Овсяница луговая;Мятлик однолетний;Клевер", "cp1251"),
        ("種名,スズメノカタビラ,白詰草", "cp932"),
        ("Koniczyna łąkowa;Życica trwała", "cp1250"),
        ("白三叶,早熟禾", "gb18030"),
        ("Fétuque élevée;Gänseblümchen", "cp1252"),
    ],
)
def test_code_pages(text, encoding):
    assert decode("a.csv", text.encode(encoding), None)[0] == text


def test_a_wrong_guess_shows_a_name_as_it_was_read_and_can_be_overruled():
    """The detector misses names that are all in katakana."""
    name = "スズメノカタビラ"
    content = WIDE.replace("A", name).encode("cp932")
    with pytest.warns(ReadingWarning, match="does not say how its letters.*column 3 then reads “"):
        pairs(content)
    assert name in decode("a.csv", content, "cp932")[0]


def test_a_chosen_code_page_is_used_and_checked():
    assert decode("a.csv", "Koniczyna łąkowa".encode("cp1250"), "cp1250")[0] == "Koniczyna łąkowa"
    with pytest.raises(InputError, match=r"a\.csv, row 2: this is not Japanese"):
        decode("a.csv", b"a\r\n\x81 ", "cp932")
    with pytest.raises(InputError, match="no encoding called"):
        decode("a.csv", b"\xe9", "western")


def test_names_that_differ_stay_apart():
    names = ("+N", "-N", "N+", "N", "1.5", "15", "10", "1", "sp 1", "sp 10")
    assert len(set(map(name_key, names))) == len(names)


def test_limits():
    def long(count):
        return "focal,competitor,alpha,lambda\n" + "".join(f"s{i},s{i},1,9\n" for i in range(count))

    assert len(pairs(long(200))) == 19_900
    with pytest.raises(InputError, match=r"row 202, column 1.*more than 200 species"):
        pairs(long(201))
    on_server = read([Source("a", bytes(10_000_001))], Choices(), SERVER)
    assert "more than 10 MB, which is the limit. Use the command" in str(on_server.problem)
    with pytest.raises(InputError, match="more than 60,000 pairs"):
        pairs(long(200).replace("lambda", "x"), "sp,trt,lambda\ns1,a,1\ns1,b,1\ns1,c,1\ns1,d,1\n")
    swollen = io.BytesIO(workbook(alpha=WIDE))
    with zipfile.ZipFile(swollen, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 40_000_001)
    for content in (swollen.getvalue(), gzip.compress(bytes(40_000_001), 1)):
        assert "40 MB once unpacked" in str(read([Source("a", content)], Choices(), SERVER).problem)


def test_names_stay_text_in_a_spreadsheet():
    result = pairs(WIDE.replace("A", "=A1+1").replace("B", "@B"))
    row = pd.read_csv(io.BytesIO(csv_table(result.table()))).iloc[0]
    assert (row.species1, row.species2) == ("'=A1+1", "'@B")
    assert result.scenario("=A1+1", "@B")["name1"] == "=A1+1"
