"""The classroom benchmark's student asks for what the real page asks for, and sees it through."""

import time

from benchmarks import student as student_module
from benchmarks.recording import record_moves, record_visit
from benchmarks.student import Student, Tally


def test_a_click_asks_for_no_draft_and_a_student_can_replay_it(browser, address, monkeypatch):
    visit, (move,) = record_visit(browser, address), record_moves(browser, address, "click", ["b2"])
    panels = {asked.path.rpartition("/")[2] for asked in move.asked}
    assert panels == {"state", "regions", "trajectories", "extinction-map"}
    assert not any(("step", "0") in asked.pairs for asked in move.asked)

    sent, send = [], student_module.Lane.send
    tally = Tally()
    student = Student(address, tally, seed=1)
    student.visit(visit)
    monkeypatch.setattr(
        student_module.Lane, "send", lambda *given: sent.append(given[1]) or send(*given)
    )
    student.play([move], time.perf_counter(), student_module.PERIOD)
    assert set(sent) == {asked.path for asked in move.asked}
    assert not tally.errors
    assert all(len(waits) == 1 and waits[0] < float("inf") for waits in tally.waits.values())
