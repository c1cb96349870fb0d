"""Raw experiments, from their files to verdicts."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coexist_cli.main import main
from coexist_core import InputError, from_link, rarity_cost
from coexist_core.field_data import Source, fit, pairs
from coexist_core.field_data.examples import ALL_TEMPLATES, RAW_TEMPLATES
from coexist_core.field_data.experiments.study import Method, Study
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import SERVER
from coexist_core.files.export import csv_rows, csv_table

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

BACKGROUND, NEIGHBOURS, SURFACE = RAW_TEMPLATES
RATES = Source("rates.csv", b"species,g,s\nGrass,0.8,0.1\nDaisy,0.4,0.5\n")
REAL = {
    "vandyke2022": (["drought_seed_production_data.csv", "s_g_data.csv"], {}),
    "terry2021": (["LongFormData.csv"], {"Parasitism": "treatment"}),
    "caracoles": (["neigh_list.RData", "species_rates.RData"], {}),
}


def changed(template, *cells):
    rows = [list(row) for row in template.rows]
    for row, column, text in cells:
        rows[row - 1][column - 1] = text
    return Source("pots.csv", csv_rows(rows).replace(b"'-", b"-"))


def sheet(link):
    return Source("sheet.csv", csv_table(rarity_cost.simulated_sheet(from_link(link)).table()))


@pytest.mark.parametrize("study", REAL)
def test_each_reference_fit_is_matched(reference, study):
    folder, (files, columns) = reference.parent / "experiments" / study, REAL[study]
    table = pd.read_csv(folder / "reference.csv", dtype={"group": str}).fillna({"group": ""})
    for errors, rows in table.groupby("errors"):
        paths = (folder / file for file in files)
        ours = fit(*paths, model="beverton-holt", errors=errors, columns=columns, draws=0)
        found = {(each["focal"], each["group"] or ""): each for each in ours.estimates}
        for row in rows.to_dict("records"):
            own = found[row["focal"], row["group"]]
            assert (own["rows"], own["converged"]) == (row["rows"], True)
            assert own["log_likelihood"] > row["log_likelihood"] - 0.0006  # It has three decimals.
            theirs = {name[6:]: value for name, value in row.items() if name.startswith("alpha_")}
            assert {name: own["alpha"][name] for name in theirs} == pytest.approx(theirs, rel=0.01)
            assert own["lambda"] == pytest.approx(row["lambda"], rel=0.01)


def test_plants_of_a_removal_treatment_are_those_grown_alone(reference):
    path = reference.parent / "experiments/bowler2022/groups.ARCA.csv"
    by_rows = dict.fromkeys(("plot", "subplot"), "ignore")  # As the reference's interval is.
    result = fit(path, model="beverton-holt", columns=by_rows, draws=200)
    (own,) = result.estimates
    assert (own["rows"], own["group"], result.pairs) == (88, None, None)
    assert own["lambda_interval"] == pytest.approx([104, 220], rel=0.2)
    assert "mature" not in own["alpha"]


def plain_likelihood(template, focal, fecundity, alpha, k):
    """From the template's own rows, as the docs describe its layout."""
    rows = pd.DataFrame(template.rows[1:], columns=template.rows[0]).query("focal == @focal")
    plants, counts = rows.get("focal_density", 1), rows.get("offspring", rows.iloc[:, -1])
    if "competitor" in rows:
        crowding = rows.density * rows.competitor.map(alpha).fillna(0)
        crowding += alpha[focal] * rows.get("focal_density", 0)
    else:
        crowding = sum(value * rows[name] for name, value in alpha.items())
    return stats.nbinom.logpmf(counts, k, k / (k + plants * fecundity / (1 + crowding))).sum()


@pytest.mark.parametrize("template", RAW_TEMPLATES, ids=lambda each: each.id)
def test_each_layout_gives_the_values_that_made_it(template):
    result = fit(template.source, draws=100)
    truths = (260, {"Daisy": 0.09, "Grass": 0.05}), (420, {"Daisy": 0.04, "Grass": 0.12})
    for own, truth in zip(result.estimates, truths, strict=True):
        found = own["lambda"], own["alpha"], own["k"]
        best = plain_likelihood(template, own["focal"], *found)
        assert own["log_likelihood"] == pytest.approx(best)
        gain = best - plain_likelihood(template, own["focal"], *truth, 8)
        assert 0 < 2 * gain < stats.chi2.ppf(0.999, 4)
    counted = (
        "counted as a competitor" if template is SURFACE else "not counted among its neighbours"
    )
    assert counted in str(result.study.reading)
    assert counted in result.methods


def test_estimates_and_counts_are_told_apart():
    assert not any(read([each.source], Choices()).is_raw for each in ALL_TEMPLATES)
    wide = Source("a.csv", b"species,seeds,A,B\nA,100,1,0\nB,90,0,1\n")
    assert not read([wide], Choices()).is_raw
    with pytest.raises(InputError, match="coexist fit"):
        pairs(BACKGROUND.source)
    with pytest.raises(InputError, match="coexist pairs"):
        fit(ALL_TEMPLATES[0].source)


def test_a_file_for_each_focal_species_is_the_same_as_one():
    files = [
        Source(
            f"{name}.csv", csv_rows(row[1:] for row in NEIGHBOURS.rows if row[0] in ("focal", name))
        )
        for name in ("Grass", "Daisy")
    ]
    assert fit(*files, draws=25).estimates == fit(NEIGHBOURS.source, draws=25).estimates


@pytest.mark.parametrize(
    ("cell", "options", "words"),
    [
        ((5, 4, 0), {"errors": "lognormal"}, "row 5, column 4 .*Lognormal errors cannot take a 0"),
        ((5, 4, -3), {}, "row 5, column 4 .*“-3” is negative"),
        ((6, 3, "many"), {}, "row 6, column 3 .*“many” is not a number"),
        ((6, 2, "none"), {}, "row 6, column 2 .*there is no competitor, but .* counts 20"),
        ((1, 3, "pot"), {"columns": {"offspring": "offspring"}}, "how many competitors"),
        ((2, 1, "Grass"), {"model": "law-watkinson"}, "cannot be fitted to counts"),
    ],
)
def test_a_fault_is_named_with_its_place(cell, options, words):
    with pytest.raises(InputError, match=words):
        fit(changed(BACKGROUND, cell), draws=0, **options)


def test_densities_that_never_vary_are_refused():
    rows = [("focal", "competitor", "density", "seeds"), *(("A", "B", 5, n) for n in range(9))]
    with pytest.raises(InputError, match=r"row 2, column 3 .*must vary"):
        fit(Source("a.csv", csv_rows(rows)))


def test_rows_with_a_missing_count_are_counted_and_listed():
    result = fit(changed(BACKGROUND, (4, 4, "NA"), (7, 4, ""), (8, 3, "")), draws=0)
    said = " ".join(result.warnings)
    assert "2 rows are left out because the count is missing: rows 4 and 7" in said
    assert "(“density”): 1 row is left out because the count is missing: row 8" in said
    assert "39 rows, with 3 left out" in result.methods


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([*BACKGROUND.rows, *BACKGROUND.rows[3:9]], {}, "row 44, which repeats row 4"),
        (
            [*BACKGROUND.rows, ("Grass", "Oak", 9, 30)],
            {},
            "Only one row or plot shows the effect of Oak on Grass",
        ),
        (
            [*BACKGROUND.rows, ("Grass", "Oak", 9, 900)],
            {},
            "bound of 0 for the effect of Oak on Grass",
        ),
        ([row for row in BACKGROUND.rows if row[2] not in (0, 5)], {}, "ridge"),
        (
            BACKGROUND.rows,
            {"interference": True},
            "cannot tell interference from competition.*response surface",
        ),
        (BACKGROUND.rows, {"model": "linear"}, "Beverton–Holt fits better than Linear"),
    ],
)
def test_a_doubt_is_raised_only_where_it_holds(rows, options, words):
    with pytest.warns(UserWarning, match=words):
        fit(Source("a.csv", csv_rows(rows)), draws=0, **options)
    assert fit(BACKGROUND.source, draws=0).warnings == []


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr("coexist_core.fitting.curves.descend", lambda *_: (1.0, False))
    result = fit(BACKGROUND.source, draws=0)
    assert "did not converge for Daisy and Grass" in " ".join(result.warnings)
    assert result.pairs.counts == {"incomplete": 1}


def test_the_families_are_compared_by_their_own_fits():
    result = fit(SURFACE.source, RATES, draws=0)
    for rival in result.comparison:
        own = fit(SURFACE.source, RATES, model=rival.family.id, draws=0)
        assert rival.aic == pytest.approx(
            sum(8 - 2 * each["log_likelihood"] for each in own.estimates)
        )
        assert rival.close == (rival.aic <= result.comparison[0].aic + 6)
        assert bool(rival.changed) == (rival.close and own.pairs.counts != result.pairs.counts)


@pytest.mark.parametrize("model", ["beverton-holt", "ricker"])
def test_the_files_of_a_fit_read_back_to_its_verdicts(model):
    link = "/?lambda=6&alpha11=0.1&alpha22=0.1&rho=0.3&b=0.15&name1=Grass&name2=Daisy"
    result = fit(sheet(link), RATES, model=model, interference=True, draws=50)
    ours = pd.DataFrame(result.pairs.table())
    estimates, draws = (
        pd.DataFrame(pairs(Source(name, result.file(name))).table())
        for name in ("estimates.csv", "draws.csv")
    )
    pd.testing.assert_frame_equal(
        estimates.drop(columns="note"), ours[estimates.columns].drop(columns="note")
    )
    pd.testing.assert_frame_equal(draws, ours, rtol=1e-3)


@pytest.mark.parametrize("b", [0.1, 0.9])
@pytest.mark.parametrize("model", ["beverton-holt", "ricker"])
def test_a_pair_is_judged_at_its_own_b_as_brute_force_on_seeds_has_it(model, b):
    rows = [("focal", "competitor", "lambda", "alpha", "interference")]
    rows += [
        (i, j, 9, 0.1 if i == j else 0.02, "NA" if i == j else b)
        for i in ("Daisy", "Grass")
        for j in ("Daisy", "Grass")
    ]
    result = pairs(Source("a.csv", csv_rows(rows)), RATES, model=model)
    g, s, seeds = (
        np.array([0.4, 0.8]),
        np.array([0.5, 0.1]),
        np.array([(x, 40 - x) for x in range(1, 40)], float),
    )
    for _ in range(3000):
        plants = g * seeds + 1e-200
        crowd, mating = (
            0.1 * plants + 0.02 * plants[:, ::-1],
            plants / (plants + b * plants[:, ::-1]),
        )
        each = 9 / (1 + crowd) if model == "beverton-holt" else 9 * np.exp(-crowd)
        seeds = s * (1 - g) * seeds + plants * mating * each
    coexist = (seeds.min(axis=1) > 1e-3).any()
    assert coexist == (b == 0.1)
    assert list(result.counts) == ["contingent-coexistence" if coexist else "contingent-exclusion"]
    opened = result.scenario("Daisy", "Grass")
    assert opened["b1" if model == "beverton-holt" else "p_b1"] == pytest.approx(2 * b)


def test_the_planner_judges_its_first_experiment_as_a_fit_of_its_sheet_does():
    for seed in range(1, 6):
        link = f"/?alpha11=0.1&alpha22=0.1&rho=0.2&b=0.35&plan_experiments=10&seed={seed}"
        plan, result = (
            rarity_cost.experiment_plan(from_link(link)),
            fit(sheet(link), model="beverton-holt", interference=True, draws=0),
        )
        first = result.estimates[0]
        assert (first["b"]["Species 2"], first["b_p"]["Species 2"] < 0.05) == (
            pytest.approx(plan.b1[0]),
            plan.found1[0],
        )
        assert plan.coexists[0] == ("contingent-coexistence" in result.pairs.counts)
    blank = rarity_cost.blank_sheet(from_link(link))
    assert (blank.pot.max(), set(blank.total_offspring)) == (plan.pots, {None})


def test_treatments_with_a_sign_come_back_with_their_seed_banks():
    rows = [(name, *row) for name in ("+N", "-N") for row in BACKGROUND.rows[1:]]
    counts = csv_rows([("treatment", *BACKGROUND.rows[0]), *rows]).replace(b"'", b"")
    rates = b"sp,treatment,g,s\nGrass,+N,.8,.1\nDaisy,+N,.4,.5\nGrass,-N,.02,.1\nDaisy,-N,.9,.5"
    sources = Source("pots.csv", counts), Source("rates.csv", rates)
    expected = {"group": ["+N", "-N"], "outcome": ["coexistence", "species1-wins"]}
    for given, name in product((sources, sources[:1]), ("estimates.csv", "draws.csv")):
        written = fit(*given, draws=25).file(name)
        assert b",'+N," in written  # As in every release, so that a spreadsheet keeps it text.
        table = pairs(Source(name, written), sources[1]).table()
        assert {column: table[column] for column in expected} == expected


def test_too_many_densities_are_refused_before_any_is_laid_out():
    rows = [("A", f"s{n % 199}", 1 + n % 7, n) for n in range(6000)]
    reading = read([Source("a", csv_rows([BACKGROUND.rows[0], *rows]))], Choices(), SERVER)
    assert reading.accounts[0].counts is None
    with pytest.raises(InputError, match=r"Rows times kinds of competitor.*coexist fit"):
        Study.of(reading, Method())


def test_the_command(tmp_path, capsys):
    file = tmp_path / "pots.csv"
    file.write_bytes(SURFACE.source.content)
    assert (
        main(
            ["fit", str(file), "--interference", "--draws", "130", "--json", "--out", str(tmp_path)]
        )
        == 0
    )
    answer, ours = json.loads(capsys.readouterr().out), fit(file, interference=True, draws=130)
    assert answer["estimates"] == ours.estimates
    assert answer["pairs"][0]["p_coexistence"] == ours.pairs.table()["p_coexistence"][0]
    assert (tmp_path / "draws.csv").read_bytes() == ours.file("draws.csv")
    assert main(["fit", str(file), "--draws", "0"]) == 0
    assert "alpha of Daisy" in capsys.readouterr().out
