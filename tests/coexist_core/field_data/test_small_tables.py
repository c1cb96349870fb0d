"""Small made-up tables, in the forms that real ones have."""

from pathlib import Path

import pytest

from coexist_core import InputError, field_data

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

COEXIST = {"outcome": ["coexistence"]}


def pairs(names, **options):
    files = (Path(__file__).parent / "tables" / f"{name}.csv" for name in names.split())
    return field_data.pairs(*files, **{"model": "beverton-holt"} | options)


@pytest.mark.parametrize(
    ("names", "options", "expected"),
    [
        (
            "ricker-as-beverton-holt",
            {"model": None},
            COEXIST | {"invasion1": [91.5], "invasion2": [3.64], "model": ["ricker"]},
        ),
        ("growth-rate-r-as-lambda", {"model": "lotka-volterra"}, COEXIST),
        ("one-negative-alpha", {}, COEXIST | {"invasion1": [125], "invasion2": [1.59]}),
        ("negative-means-competition", {"negate": True}, COEXIST | {"rho": [0.4]}),
        (
            "three-files-alpha three-files-lambda three-files-rates",
            {},
            {"outcome": ["species1-wins"]},
        ),
        ("three-files-alpha three-files-lambda", {}, COEXIST),
        (
            "one-pair-a-row",
            {},
            {
                "outcome": ["coexistence", "species1-wins"],
                "group": ["sand", "clay"],
                "species1": ["A1", "A1"],
            },
        ),
        ("one-pair-a-row-a11", {}, COEXIST),
        ("one-parameter-a-row", {}, COEXIST),
        ("matrix-no-row-names three-files-lambda", {}, COEXIST),
        ("posterior-draws", {}, {"p_coexistence": [81 / 120], "p_species1_wins": [39 / 120]}),
    ],
)
def test_the_right_answers(names, options, expected):
    table = pairs(names, **options).table()
    for name, column in expected.items():
        assert list(table[name]) == (
            column if isinstance(column[0], str) else pytest.approx(column, rel=0.002)
        )


def test_what_is_said_beside_them():
    with pytest.raises(InputError, match="Which equation was fitted"):
        pairs("growth-rate-r-as-lambda", model=None)
    assert (
        "chaotic, with crashes" in pairs("ricker-as-beverton-holt", model=None).table()["note"][0]
    )
    assert "--negate" in pairs("negative-means-competition").warnings[0]
    assert "can reverse a verdict" in pairs("three-files-alpha three-files-lambda").assumptions[0]
    assert "header's order" in pairs("matrix-no-row-names three-files-lambda").warnings[0]
    assert "taken as independent" in " ".join(pairs("one-parameter-a-row").assumptions)
