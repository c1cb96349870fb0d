import re
from pathlib import Path

from coexist_cli.main import main

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "tests" / "own_lesson.md").read_text(encoding="utf-8")


def test_the_manuals_example_is_good(tmp_path, capsys):
    manual = (ROOT / "docs" / "lesson-files.md").read_text(encoding="utf-8")
    example = re.search(r"```markdown\n(.*?)```", manual, re.S)[1]
    (tmp_path / "bees.md").write_text(example, encoding="utf-8")
    assert main(["lessons", str(tmp_path)]) == 0
    assert capsys.readouterr().out == "bees.md: good (steps: 1, checks: 2)\n"


def test_faults_and_false_checks_are_given_with_their_lines(tmp_path, capsys):
    assert main(["lessons", str(tmp_path)]) == 2
    for name, old, new in (("a", "[x]", "[ ]"), ("b", "9.7%", "12%"), ("c", "y is 9", "z is 9")):
        (tmp_path / f"{name}.md").write_text(TEXT.replace(old, new), encoding="utf-8")
    assert main(["lessons", str(tmp_path)]) == 1
    places = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    assert places == ["a.md, line 20", "b.md, line 40", "c.md, line 40"]
