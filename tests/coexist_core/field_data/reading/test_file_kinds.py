"""Workbooks as spreadsheets leave them, and R's files."""

import gzip
import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import rdata
from openpyxl.styles import Font

from coexist_core import InputError, field_data
from coexist_core.analyses import deadline
from coexist_core.errors import TooMuchWorkError
from coexist_core.field_data import Source
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import SERVER, Allowance
from coexist_core.field_data.reading.sheets import open_sheets

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

ROWS = [["species", "lambda", "Aé", "B"], ["Aé", 100, 1, 0.2], ["B", 80, 0.3, 0.5]]


def values(*contents):
    table = field_data.pairs(
        *(Source("a", content) for content in contents), model="beverton-holt", runs=1
    ).table()
    return table["species1"][0], *(table[name][0] for name in ("lambda2", "alpha12", "alpha21"))


def workbook(bold=(), sheets=0):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    for sheet in (book.active, *(book.create_sheet() for _ in range(sheets))):
        for row, column in bold:
            sheet.cell(row, column).font = Font(bold=True)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("bold", "sheets"), [([(row, 16_384) for row in range(1, 200)], 0), ([(1_048_576, 1)], 18)]
)
def test_empty_formatted_cells_cost_nothing(bold, sheets):
    content, allowance = workbook(bold, sheets), Allowance(SERVER)
    open_sheets("a", content, None, allowance)
    assert SERVER.cells - allowance.left["cells"] == 15
    assert values(content) == ("Aé", 80, 0.2, 0.3)


def test_a_workbook_of_endless_styles_is_refused_unread():
    swollen = io.BytesIO(workbook())
    with zipfile.ZipFile(swollen, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more/styles.xml", b" " * 4_000_001)
    with pytest.raises(InputError, match=r"4 MB of styles.*Save its tables as CSV"):
        open_sheets("a", swollen.getvalue(), None, Allowance(SERVER))


def test_a_workbook_stops_at_the_deadline():
    with pytest.raises(TooMuchWorkError), deadline.within(-1, TooMuchWorkError):
        open_sheets("a", workbook(), None, Allowance(SERVER))


@pytest.mark.parametrize("mark", ["# Adaptation terminated", "#"])
def test_stans_warm_up_is_no_draw(mark):
    path = Path(__file__).parent.parent / "cases/stan-warm-up.csv"
    content = path.read_text().replace("# Adaptation terminated", mark).encode()
    table = field_data.pairs(Source("a", content), model="beverton-holt", runs=1).table()
    assert (list(table["draws"]), list(table["p_coexistence"])) == ([20] * 3, [1] * 3)
    (sheet,), _ = open_sheets("a", content, None, Allowance(SERVER))
    assert sheet.rows[1][0] == 31


def test_a_strict_open_xml_workbook():
    usual, strict = zipfile.ZipFile(io.BytesIO(workbook())), io.BytesIO()
    with zipfile.ZipFile(strict, "w") as archive:
        for name in usual.namelist():
            part = usual.read(name).decode()
            for kind in ("spreadsheetml", "officeDocument"):
                part = part.replace(
                    f"schemas.openxmlformats.org/{kind}/2006", f"purl.oclc.org/ooxml/{kind}"
                )
            archive.writestr(name, part)
    assert values(strict.getvalue()) == ("Aé", 80, 0.2, 0.3)


@pytest.fixture
def saved(tmp_path):
    def save(write, what, **options):
        write(tmp_path / "file", what, **options)
        return (tmp_path / "file").read_bytes()

    return save


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compression": "xz"},
        {"compression": "bzip2"},
        {"compression": None, "file_format": "ascii"},
    ],
)
def test_data_frames_in_r_files(saved, options):
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).astype({"species": "category"})
    assert values(saved(rdata.write_rds, frame, **options)) == ("Aé", 80, 0.2, 0.3)
    parts = {
        "fit": {"alpha": frame.drop(columns="lambda"), "rates": frame[["species", "lambda"]]},
        "n": 3,
    }
    content = saved(rdata.write_rda, parts, **options)
    assert values(content) == ("Aé", 80, 0.2, 0.3)
    assert "not being tables: “n”" in read([Source("a", content)], Choices()).warnings[0]


def r_text(body):
    """R's own text form of an object, as saveRDS(ascii = TRUE) writes it."""
    return f"A 2 262658 131840 {body} ".replace(" ", "\n").encode()


def strings(*texts):
    return f"16 {len(texts)} " + " ".join(f"262153 {len(text)} {text}" for text in texts)


def attribute(name, value):
    return f"1026 1 262153 {len(name)} {name} {value}"


def test_an_r_matrix_is_stored_by_columns_and_a_named_vector_is_a_column():
    names = strings("A", "B")
    about = f"{attribute('dim', '13 2 2 2')} {attribute('dimnames', f'19 2 {names} {names}')} 254"
    matrix, vector = (
        r_text(f"526 4 1 0.3 0.2 0.5 {about}"),
        r_text(f"526 2 100 80 {attribute('names', names)} 254"),
    )
    table = field_data.pairs(
        Source("alpha.rds", matrix), Source("lambda.rds", vector), model="beverton-holt"
    ).table()
    assert [table[name][0] for name in ("lambda2", "alpha12", "alpha21")] == [80, 0.2, 0.3]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (r_text("6 1 262153 4 stop 254"), "holds no data frame.*write.csv"),
        (r_text("526 4 1 0.3"), "cannot read.*write.csv"),
        (gzip.compress(b"species,lambda\n" * 99, mtime=0)[:30], "damaged"),
    ],
)
def test_r_code_is_no_table_and_damage_is_named(content, message):
    with pytest.raises(InputError, match=message):
        values(content)


def test_cxrs_own_files(reference):
    path = reference.parent / "experiments/caracoles/species_rates.RData"
    (account,) = read([Source(path.name, path.read_bytes())], Choices()).accounts
    assert [account.table.roles.count(role) for role in ("focal", "germination", "survival")] == [
        1
    ] * 3
    assert "hordeum_marinum" in {name for _, name in account.records.named("focal")}
