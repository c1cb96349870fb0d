"""What a fit asks, what it does not, and that each answer gives the right values."""

import io
import shlex
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from coexist_cli.main import main
from coexist_core import InputError
from coexist_core.field_data import Source, fit, pairs
from coexist_core.field_data.examples import RAW_TEMPLATES
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.questions import Question

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parent.parent / "cases"
BACKGROUND, NEIGHBOURS, SURFACE = (
    pd.DataFrame(each.rows[1:], columns=each.rows[0]) for each in RAW_TEMPLATES
)


def file(frame, name="pots.csv"):
    return Source(name, frame.to_csv(index=False).encode())


def answered(sources, *clicks, run=fit, **options):
    """Each click is the start of an answer to the next question. No more may be asked."""
    options = {"columns": {}, **({"draws": 0} if run is fit else {}), **options}
    for click in clicks:
        with pytest.raises(Question) as asked:
            run(*sources, **options)
        (answer,) = (each for each in asked.value.answers if each.label.startswith(click))
        headings = asked.value.table.headings
        options["columns"] |= {headings[column]: role for column, role in answer.roles.items()}
        options |= dict([answer.choice] if answer.choice else [])
    return run(*sources, **options)


def outcomes(result):
    table = result.pairs.table()
    return dict(zip(table["group"], table["outcome"], strict=True))


def grown(seed, fecundity=(60, 45), repeats=4):
    """A pair that coexists under Beverton–Holt."""
    random, alpha, rows = np.random.default_rng(seed), [[0.1, 0.03], [0.04, 0.12]], []
    for i, j, density, _ in product((0, 1), (0, 1), (0, 4, 15, 50), range(repeats)):
        mean = fecundity[i] / (1 + alpha[i][j] * density)
        rows.append(("KM"[i], "KM"[j], density, random.negative_binomial(8, 8 / (8 + mean))))
    return pd.DataFrame(rows, columns=BACKGROUND.columns)


def test_a_numeric_treatment_is_asked_about():
    result = answered([CASES / "numeric-treatment.csv"], "A treatment")
    assert outcomes(result) == {"0": "species1-wins", "50": "species2-wins"}
    assert list(outcomes(answered([CASES / "numeric-treatment.csv"], "None"))) == [None]


def test_a_treatment_that_changes_only_alpha_is_asked_about():
    other = grown(2, repeats=8).replace({"competitor": {"K": "M", "M": "K"}})
    frame = pd.concat([grown(1, repeats=8).assign(soil=1.5), other.assign(soil=2.5)])
    assert outcomes(answered([file(frame)], "A treatment")) == {
        "1.5": "coexistence",
        "2.5": "contingent-exclusion",
    }


def test_a_treatment_after_the_offspring_is_not_taken_for_a_neighbour():
    frame = pd.concat([NEIGHBOURS.assign(nitrogen=0), NEIGHBOURS.assign(nitrogen=50)])
    first = answered([file(frame)], "A treatment").estimates[0]
    assert first | {"group": None} == fit(file(NEIGHBOURS), draws=0).estimates[0]


def test_columns_that_make_no_difference_are_seldom_asked_about_and_are_named():
    asked = 0
    for seed in range(200):
        frame = grown(seed)
        frame["bay"] = np.random.default_rng(seed).integers(3, size=len(frame))
        try:
            result = fit(file(frame), draws=0)
        except Question:
            asked += 1
    assert asked <= 6  # The 99.5% point, for a test at 1%.
    assert "Rows were pooled over “bay”" in result.methods


def test_ids_dates_comments_and_measurements_are_not_asked_about():
    frame = grown(1, (600, 450))
    large = frame.offspring > frame.groupby(["focal", "competitor", "density"]).offspring.transform(
        "median"
    )
    frame = frame.assign(
        label=[f"p{n}" for n in range(len(frame))],
        harvested=np.where(large, "2023-06-20", "2023-05-02"),
        cut=np.where(large, "1-Jun", "25-May"),
        notes=np.where(large, "", "wilted"),
        mass=frame.offspring * 0.013,
        code=frame.competitor.map({"K": 1, "M": 2}),
    )
    assert fit(file(frame), draws=0).estimates == fit(file(frame.iloc[:, :4]), draws=0).estimates


def test_a_year_is_a_treatment_unless_there_is_only_one():
    counts, rates = CASES / "years-counts.csv", CASES / "years-rates.csv"
    result, frame = fit(counts, rates, model="beverton-holt", draws=0), pd.read_csv(counts)
    assert list(outcomes(result)) == ["all years", "2023", "2024", "2025"]
    alone = fit(file(frame.query("year == 2023")), model="beverton-holt", draws=0)
    assert alone.estimates[0] == result.estimates[0] | {"group": None}


def test_rates_of_a_treatment_hold_in_each_of_its_years():
    frame = pd.concat(
        BACKGROUND.assign(treatment=name, year=year) for name in ("wet", "dry") for year in (1, 2)
    )
    rates = (
        b"species,treatment,g,s\nGrass,wet,.8,.1\nDaisy,wet,.4,.5\nGrass,dry,.1,.1\nDaisy,dry,.2,0"
    )
    table = pd.DataFrame(fit(file(frame), Source("r.csv", rates), draws=0).pairs.table())
    survival = dict(zip(table.group[2:], table.survival1[2:], strict=True))
    assert survival == {"dry / 1": 0, "dry / 2": 0, "wet / 1": 0.3, "wet / 2": 0.3}


def test_a_second_file_of_counts_is_asked_about_if_it_differs():
    frame = pd.read_csv(CASES / "numeric-treatment.csv")
    low, high = (part.drop(columns="nitrogen") for _, part in frame.groupby("nitrogen"))
    expected = {"high": "species2-wins", "low": "species1-wins"}
    files = [file(low, "low.csv"), file(high, "high.csv")]
    assert outcomes(answered(files, "Treatments")) == expected
    assert list(outcomes(answered(files, "One experiment"))) == [None]
    by_species = [
        file(rows, f"{name.replace(' ', '_')}_{level}.csv")
        for level, part in (("low", low), ("high", high))
        for name, rows in part.groupby("focal")
    ]
    assert outcomes(answered(by_species, "Treatments")) == expected
    halves = [file(low[::2], "a.csv"), file(low[1::2], "b.csv")]
    assert outcomes(fit(*halves, draws=0)) == {None: "species1-wins"}


def test_treatments_that_differ_only_in_case():
    result = answered([CASES / "treatments-by-case.csv"], "Different")
    found = {each["group"]: each["lambda"] for each in result.estimates if each["focal"] == "Grass"}
    assert found == pytest.approx({"AA": 100, "aa": 900}, rel=0.2)
    frame = pd.concat([grown(1).assign(treatment="AA"), grown(2, (600, 9)).assign(treatment="aa")])
    rates = b"species,treatment,g,s\nK,AA,.8,.1\nM,AA,.4,.5\nK,aa,.1,.2\nM,aa,.2,0"
    for result in (answered([file(frame)], "Different"), fit(file(frame), Source("r", rates))):
        back = pairs(Source("e.csv", result.file("estimates.csv"))).table()
        assert back["group"] == ["AA", "aa"]
        assert back["eta1"] == pytest.approx(result.pairs.table()["eta1"])
    slip = grown(1).assign(treatment=["wet", "Wet"] * 32)
    assert "Read as one name: “wet” = “Wet”." in fit(file(slip), draws=0).warnings


@pytest.mark.parametrize(
    ("headings", "clicks"),
    [
        ("Species,Neighbour,Neighbours,Seeds", []),
        ("Species,Grown with,Neighbours,Fecundity", []),
        ("focal,competitor,N_rivals,pods", ["“pods”", "“N_rivals”"]),
        ("Plant,Grown with,Neighbours per pot,Seeds counted", ["“Seeds counted”", "“Neighbours"]),
        ("Art,Nachbar,Dichte,Samen", ["“Samen”", "“Art”", "“Dichte”"]),
        ("種,相手,密度,種子数", ["“種子数”", "“種”", "“密度”"]),
    ],
)
def test_any_headings_lead_to_the_same_fit(headings, clicks):
    source = file(BACKGROUND.set_axis(headings.split(","), axis=1))
    assert answered([source], *clicks).estimates == fit(file(BACKGROUND), draws=0).estimates
    if clicks:
        assert read([source], Choices()).problem.asked == "What does this table hold?"
        with pytest.raises(InputError, match="coexist fit"):
            pairs(source, model="ricker")


@pytest.mark.parametrize(
    ("name", "clicks", "expected"),
    [
        ("one-nameless-row", [], (56.89, 45.51, 0.1059, 0.0447, 0.0414, 0.1313)),
        (
            "neighbours-not-named-as-species",
            ["“nK” and “nM”, one for each"],
            (57.57, 48.90, 0.0703, 0.0174, 0.0745, 0.1829),
        ),
        (
            "one-pot-a-row",
            ["“K_seeds” and “M_seeds”", "“K_sown” and “M_sown”"],
            (64.68, 48.58, 0.1131, 0.0274, 0.0528, 0.1362),
        ),
    ],
)
def test_other_forms_give_scipys_fit(name, clicks, expected):
    one, two = answered([CASES / f"{name}.csv"], *clicks, model="beverton-holt").estimates
    found = one["lambda"], two["lambda"], *(e["alpha"][rival] for e in (one, two) for rival in "KM")
    assert found == pytest.approx(expected, rel=0.005)


def test_a_form_that_cannot_be_read_says_how_to_reshape_it():
    with pytest.raises(InputError, match=r"none for its number in the pot\. Add those"):
        answered([CASES / "total-density-and-kind.csv"], "“K_young” and “M_young”")


def test_competitors_may_be_called_intra_and_inter():
    kind = np.where(BACKGROUND.competitor == BACKGROUND.focal, "intra", "Interspecific")
    frame = BACKGROUND.assign(competitor=kind)
    assert fit(file(frame), draws=0).estimates == fit(file(BACKGROUND), draws=0).estimates


@pytest.mark.parametrize(
    ("sown", "click"),
    [
        ("Plants sown", "The number of focal plants, and “Seeds” is their total"),
        ("Aussaat", "The number of focal plants, and “Seeds” is their total"),
        ("focal density", "The total"),
    ],
)
def test_a_pots_total_is_not_taken_for_one_plants(sown, click):
    frame = SURFACE.rename(columns={"focal_density": sown, "total_offspring": "Seeds"})
    assert answered([file(frame)], click).estimates == fit(file(SURFACE), draws=0).estimates


def test_a_few_nameless_rows_are_left_out_and_merged_cells_are_not():
    frame = BACKGROUND.assign(treatment="wet")
    frame.loc[3, "focal"] = frame.loc[5, "competitor"] = frame.loc[8, "treatment"] = ""
    result = fit(file(frame), draws=0)
    assert result.estimates == fit(file(frame.drop([3, 5, 8])), draws=0).estimates
    assert result.warnings == [
        f"pots.csv, column {column}: 1 row is left out because the {what} has no name: row {row}."
        for column, what, row in (
            ("1 (“focal”)", "species", 5),
            ("5 (“treatment”)", "treatment", 10),
            ("2 (“competitor”)", "competitor", 7),
        )
    ]
    merged = BACKGROUND.assign(focal=BACKGROUND.focal.mask(BACKGROUND.focal.duplicated()))
    with pytest.raises(InputError, match=r"pots.csv, row 3, column 1 .* 39 more rows.*merged"):
        fit(file(merged))


def test_a_note_on_a_pair_names_the_users_rows():
    frame = BACKGROUND.copy()
    frame.loc[(frame.focal == "Daisy") & (frame.competitor == "Daisy"), "offspring"] = 900
    (note,) = fit(file(frame), draws=0).pairs.table()["note"]
    assert "(as fitted to pots.csv, rows 25, 27, 29 and 6 more)" in note


def test_a_workbook_with_unknown_headings_a_hidden_sheet_and_a_sheet_of_notes():
    book, content = openpyxl.Workbook(), io.BytesIO()
    weather = [("day", "rain", "heat"), *((n, n % 3, 20 + n) for n in range(12))]
    counts = [("focal", "competitor", "Dichte", "Samen"), *RAW_TEMPLATES[0].rows[1:]]
    for title, rows in (("weather", weather), ("old", counts[:30]), ("new", counts)):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["old"].sheet_state = "hidden"
    book.save(content)
    result = answered([Source("a.xlsx", content.getvalue())], "“Samen”", "“Dichte”")
    assert result.estimates == fit(file(BACKGROUND), draws=0).estimates
    assert "a.xlsx: left out as being hidden: “old”." in result.warnings


def test_estimates_with_unknown_headings():
    text = b"wer,wen,Wirkung,Samen\nA,A,1,100\nA,B,0.2,100\nB,A,0.3,80\nB,B,0.5,80\n"
    clicks = "“wer”", "“wen”", "“Wirkung”", "“Samen”"
    table = answered([Source("a.csv", text)], *clicks, run=pairs, model="beverton-holt").table()
    assert [table[name][0] for name in ("lambda2", "alpha12", "alpha21")] == [80, 0.2, 0.3]


def test_a_vector_as_r_writes_it():
    texts = b'"","A","B"\n"A",1,0.2\n"B",0.3,0.5\n', b'"","x"\n"A",100.5\n"B",80.5\n'
    sources = [Source(f"{n}.csv", text) for n, text in enumerate(texts)]
    table = answered(sources, "Fecundity", run=pairs, model="ricker").table()
    assert (table["lambda1"][0], table["lambda2"][0]) == (100.5, 80.5)


@pytest.mark.parametrize(
    ("heading", "clicks", "fecundity"),
    [
        ("Intrinsic growth rate", ["r"], np.exp(1.5)),
        ("growth rate", ["λ"], 1.5),
        ("Growth rate (r)", [], np.exp(1.5)),
        ("Intrinsic growth rate, λ", [], 1.5),
        ("Finite growth rate", [], 1.5),
        ("Intrinsic rate of increase", [], np.exp(1.5)),
    ],
)
def test_a_growth_rate_is_asked_about_where_it_matters(heading, clicks, fecundity):
    source = Source("a.csv", f'species,"{heading}",A,B\nA,1.5,1,0.2\nB,1.8,0.3,0.5\n'.encode())
    table = answered([source], *clicks, run=pairs, model="ricker").table()
    assert table["lambda1"][0] == pytest.approx(fecundity)
    assert pairs(source, model="lotka-volterra").table()["lambda1"][0] == 1.5


def test_the_command_gives_a_flag_that_answers_each_question(tmp_path, capsys):
    counts, rates = tmp_path / "my pots.csv", tmp_path / "rates.csv"
    frame = pd.read_csv(CASES / "numeric-treatment.csv").rename(columns={"nitrogen": "N added"})
    frame.to_csv(counts, index=False)
    rates.write_text("species,g,s,N added\n" + "".join(f"{n},1,0,5\n" for n in set(frame.focal)))
    words = ["fit", str(counts), str(rates), "--draws", "0"]
    assert main(words) == 2
    said = capsys.readouterr().err
    assert "N added | focal | competitor" in said
    flag = said.partition("A treatment: fit each by itself: ")[2].splitlines()[0]
    assert main([*words, *shlex.split(flag)]) == 0
    assert "species2-wins" in capsys.readouterr().out
