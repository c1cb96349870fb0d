"""A teacher's own lesson files."""

import codecs
import dataclasses
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coexist_core import InputError, rarity_cost
from coexist_core.lessons.claims import Claim
from coexist_core.lessons.outline import LessonError
from coexist_core.lessons.reader import read_lesson
from coexist_core.lessons.shelf import all_lessons, read_folder

TEXT = (Path(__file__).parents[2] / "own_lesson.md").read_text(encoding="utf-8")
WINDOWS = TEXT.replace("\n", "\r\n")


def run(analysis, scenario):
    return analysis(scenario)


def meaning(lesson):
    return dataclasses.replace(lesson, source="")


def test_a_file_is_read_as_written():
    lesson = read_lesson("bees", TEXT)
    first, second = lesson.steps
    assert (lesson.title, lesson.minutes, lesson.aims) == (
        "Bees and café flowers",
        10,
        "- See a threshold.",
    )
    assert (first.id, first.text) == ("add-interference", "Two plants share their bees.")
    assert (first.setup.scenario["b1"], first.setup.free) == (0, {"b1", "b2"})
    assert [(o.text, o.right) for o in first.options] == [("Yes", False), ("No", True)]
    assert (
        first.challenge.missed(first.setup.scenario.replace(b=0.1), run) == "The threshold is 3%."
    )
    assert (second.setup, second.options, second.explain) == (None, (), "Why?")
    assert list(first.doubts(run)) == []


@pytest.mark.parametrize(
    "data",
    [
        WINDOWS.encode("utf-8-sig"),
        WINDOWS.encode("utf-16"),
        codecs.BOM_UTF16_BE + WINDOWS.encode("utf-16-be"),
        WINDOWS.encode("utf-16-le"),
        WINDOWS.encode("utf-32"),
        WINDOWS.encode("cp1252") + b"\x1a",
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("link: ", "Link:\u00a0").replace("### Hint", "###  HINT: ").encode(),
        TEXT.replace("- [x]", "* [X]").replace("sliders: b", "sliders:\tB ;").encode(),
        TEXT.replace("link: /", "link: https://coexist.example/course/").encode(),
    ],
)
def test_a_file_as_an_editor_saves_it_means_the_same(data, tmp_path):
    (tmp_path / "01 Bees.MD.txt").write_bytes(data)
    shelf = read_folder(tmp_path)
    assert meaning(shelf.lessons["bees"]) == meaning(read_lesson("bees", TEXT))
    assert shelf.faults == []
    assert [note.line for note in shelf.notes] == ([1] if data.endswith(b"\x1a") else [])


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("# Bees", "Bees", 1, "starts with its title"),
        ("format: 1", "format: 2", 3, "newer Coexist"),
        ("minutes: 10", "minutes: ten", 4, "minutes must be a whole number"),
        ("## Add", "##Add", 12, "needs a space"),
        ("b=0&", "bb=0&", 14, "Did you mean b?"),
        ("link: /?", "link: /mortalty?", 14, "Did you mean /mortality?"),
        ("link: /?b=0&sigma=0\n", "\n", 15, "needs a “link:”"),
        ("sliders: b", "slider: b", 15, "Did you mean sliders?"),
        ("sliders: b", "sliders: roh", 15, "Did you mean rho?"),
        ("phase-plane", "phase plane", 16, "no panel called"),
        ("phase-plane\n", "phase-plane\nveil: regions", 17, "no panel in this step"),
        ("their bees.\n", "their bees.\nveil: regions", 19, "right under the heading"),
        ("[x]", "[ ]", 20, "Mark the right choice"),
        ("[x] No", "[x] Yes", 25, "given twice"),
        ("goal: equilibria.borders", "goal: equilibria.border", 29, "Did you mean borders?"),
        ("> 5%", "> lots", 29, "needs a number"),
        ("borders[0].frequency > 5%", "outcome is coexistance", 29, "Did you mean coexistence?"),
        (".borders[0]", ".__class__", 29, "is not a claim"),
        ("solution: b=0.25", "solution: rho=0.5", 30, "not among the sliders"),
        ("### Hint", "### Hints", 34, "Did you mean hint?"),
        ("with b=0.25", "with b=-1", 40, "b must be a number from 0"),
        ("Think it over", "Add interference!", 42, "each must differ"),
    ],
)
def test_a_fault_is_reported_by_file_and_line_and_the_rest_load(old, new, line, message, tmp_path):
    (tmp_path / "bad.md").write_text(TEXT.replace(old, new, 1), encoding="utf-8")
    (tmp_path / "good.md").write_text(TEXT, encoding="utf-8")
    shelf = all_lessons(tmp_path)
    assert list(shelf.lessons)[13:] == ["good"]
    (fault,) = map(str, shelf.faults)
    assert fault.startswith(f"bad.md, line {line}: ")
    assert message in fault


def test_files_that_are_no_lessons(tmp_path):
    (tmp_path / "word.md").write_bytes(b"PK\x03\x04" + bytes(range(256)))
    (tmp_path / "huge.md").write_text(TEXT * 1000, encoding="utf-8")
    (tmp_path / "empty.md").touch()
    (tmp_path / "folder.md").mkdir()
    for name in ("~$lock.md", ".hidden.md", "picture.png", "1-twin.md", "2-twin.md"):
        (tmp_path / name).write_text(TEXT, encoding="utf-8")
    shelf = read_folder(tmp_path)
    assert list(shelf.lessons) == ["twin"]
    assert {fault.file: fault.message.split()[-1] for fault in shelf.faults} == {
        "2-twin.md": "one.",
        "empty.md": "empty.",
        "folder.md": "directory.",
        "huge.md": "kB.",
        "word.md": "UTF-8.",
    }
    missing = all_lessons(tmp_path / "nowhere")
    assert len(missing.lessons) == 13
    assert "Cannot open the folder" in missing.faults[0].message


def test_a_file_replaces_the_built_in_of_its_name_and_is_read_again_when_it_changes(tmp_path):
    file = tmp_path / "3-noise.md"
    for title in ("Ours", "Ours, again"):
        file.write_text(TEXT.replace("Bees and café flowers", title), encoding="utf-8")
        assert [lesson.title for lesson in all_lessons(tmp_path).lessons.values()][5] == title


def test_a_heading_inside_code_is_text():
    lesson = read_lesson("bees", TEXT + "\n```\n## no step\n#comment\n```\n")
    assert "## no step" in lesson.steps[-1].explain


LINES = TEXT.splitlines()


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(LINES) - 1),
            st.sampled_from(LINES) | st.text(max_size=6),
            st.integers(0, 40),
        ),
        max_size=3,
    )
)
def test_any_garbled_file_is_read_or_refused_at_one_of_its_lines(edits):
    lines = list(LINES)
    for index, text, cut in edits:
        lines[index] = lines[index][:cut] + text
    text, line = "\n".join(lines), 1
    try:
        assert read_lesson("bees", text).steps
    except LessonError as error:
        line = error.line
    assert 1 <= line <= len(text.splitlines())


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("equilibria.coexistence.n1 is 66", True),
        ("equilibria.coexistence.n1 is 65.8", True),
        ("equilibria.coexistence.n1 is 66.0", False),
        ("equilibria.coexistence.frequency is 50%", True),
        ("equilibria.outcome is coexistence or contingent-coexistence", True),
        ("equilibria.outcome is coexistence", False),
        ("equilibria.equilibria.count >= 6", True),
        ("equilibria.equilibria[0].stable is false", True),
        ("equilibria.borders[7].frequency < 1", False),
        ("extinction.median_years is none", True),
        ("RHO ≤ 0,2", True),
        ("r > −0.1", True),
    ],
)
def test_claims(claim, holds):
    claim = Claim.read(rarity_cost.MODEL, claim)
    assert claim.holds(claim.measure(rarity_cost.MODEL.scenario(), run)) is holds


@pytest.mark.parametrize("claim", ["equilibria.borders > 1", "equilibria.rho.table > 1"])
def test_a_claim_about_no_single_value_is_refused(claim):
    with pytest.raises(InputError):
        Claim.read(rarity_cost.MODEL, claim).measure(rarity_cost.MODEL.scenario(), run)


def test_the_engine_doubts_a_wrong_number_and_a_wrong_solution():
    text = TEXT.replace("9.7%", "9.9%").replace("solution: b=0.25", "solution: b=0.1")
    (fact, why), (challenge, how) = read_lesson("bees", text).steps[0].doubts(run)
    assert (fact, challenge) == (40, 27)
    assert why.endswith("is false: it is 9.7%.")
    assert how.endswith("The threshold is 3%.")
