"""`coexist lessons`: read a folder of lessons, and hold their checks against the engine."""

from pathlib import Path

from coexist_core import InputError
from coexist_core.lessons.shelf import BUILT_IN, Fault, read_folder
from coexist_server.settings import Settings


def check_lessons(folder: Path | None) -> int:
    folder = folder or Settings.from_environment().lessons_dir or BUILT_IN
    shelf = read_folder(folder)
    if not shelf.lessons and not shelf.faults:
        raise InputError(f"There are no Markdown files in {folder}.")
    faults = list(shelf.faults)
    for name, lesson in shelf.lessons.items():
        doubts = (d for step in lesson.steps for d in step.doubts(lambda analysis, s: analysis(s)))
        found = [Fault(shelf.files[name], line, reason) for line, reason in doubts]
        if not found:
            checks = sum(len(step.facts) + bool(step.challenge) for step in lesson.steps)
            print(f"{shelf.files[name]}: good (steps: {len(lesson.steps)}, checks: {checks})")
        faults += found
    for remark in (*shelf.notes, *faults):
        print(remark)
    return int(bool(faults))
