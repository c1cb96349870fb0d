import pytest
from hypothesis import given
from hypothesis import strategies as st

from coexist_core import InputError
from coexist_core.rarity_cost import MODEL
from coexist_core.schema.numerals import brief, exact, percent, readings, round_up


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("b1", "0,25", 0.25),
        ("b1", "0,250", 0.25),
        ("b1", " 0.25\u00a0", 0.25),
        ("b1", "0. 25", 0.25),
        ("b1", ",5", 0.5),
        ("r", "\u22120,6", -0.6),
        ("r", "\u2013 0.6", -0.6),
        ("r", "\u200b+.5", 0.5),
        ("threshold", "1E\u221216", 1e-16),
        ("lambda1", "1e 3", 1000),  # a link turns + into a space
        ("lambda1", "1 250,5", 1250.5),
        ("lambda1", "1,250.5", 1250.5),
        ("sigma1", "1,250", 1.25),  # 1250 is past the limit, so only one reading is left
        ("runs", "10,000", 10_000),
        ("runs", "10\u202f000", 10_000),
        ("runs", "2e3", 2000),
        ("years", "50.0", 50),
    ],
)
def test_text_is_read_as_meant(name, text, value):
    assert MODEL.scenario(**{name: text})[name] == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "-Infinity", "1e999", "1_0", "0x1", "1 2", "1..2", "10²", "½", "5%"]
)
def test_other_text_is_refused_with_the_limits(text):
    with pytest.raises(InputError, match="b1 must be a number from 0 to 1000"):
        MODEL.scenario(b1=text)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [("lambda1", "1,250", "1.25 or 1250"), ("runs", "5.000", "5 or 5000")],
)
def test_an_ambiguous_number_is_not_guessed(name, text, advice):
    with pytest.raises(InputError, match=f"{name} is ambiguous.*write {advice}"):
        MODEL.scenario(**{name: text})


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(value):
    assert readings(exact(value)) == [value]


def test_numbers_for_sentences():
    assert [brief(v) for v in (0.25, -0.6, 999.7, 12345.6, 1e-16, -0.0)] == [
        "0.25",
        "−0.6",
        "1,000",
        "12,346",
        "1e−16",
        "0",
    ]
    assert [percent(p) for p in (0, 0.5, 0.0967, 0.9996, 0.00023, 1e-9, 1)] == [
        "0%",
        "50%",
        "9.7%",
        "99.96%",
        "0.02%",
        "under 0.001%",
        "100%",
    ]
    assert [round_up(v) for v in (113.85, 120, 0.00041, 8.1)] == [120, 120, 0.0005, 10]
