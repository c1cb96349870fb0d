"""How far a panel's work goes in one request."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from coexist_core.analyses.analysis import Analysis, R
from coexist_core.schema.scenario import Scenario
from coexist_server.gate import BusyError
from coexist_server.job import MOST_LIGHT, WORTH_CACHING, Job, cost_of

MOST_IN_FRAME = 3e8
"""A draft of up to this cost goes in a frame, and slows it."""
_BACKLOG = 5
"""With more frames under way than one page asks for, only light drafts do."""


@dataclass
class Progress:
    """Runs a panel's analyses as far as one step: 0 is a draft, and k is the first k pieces."""

    job: Job
    step: int
    share: float = 1
    """How much of the least finished analysis has been done."""
    reached: float = math.inf
    """The fewest pieces that any unfinished analysis has."""
    in_frame: bool = False
    """Whether a draft raises `BusyError` rather than wait for a turn."""
    at_rest: bool = False
    """Whether a draft gives way to the full result, if that is about as quick."""
    spare: float = 0
    """Processor seconds within which to go on past `step`, which saves a request and a picture."""
    drafted: dict[tuple[Analysis[Any], Scenario], Any] = field(default_factory=dict)
    """The drafts made so far, which the panels of one frame share."""

    def _draft(self, analysis: Analysis[R], inputs: Scenario) -> R:
        self.job.check(analysis, inputs)
        quick = self.at_rest and cost_of(analysis, inputs).steps < WORTH_CACHING
        draft = inputs if quick else analysis.draft(inputs)
        pieces = list(analysis.split(draft))
        if draft != inputs:
            self.share = 0
        elif len(pieces) > 1:
            self.share, pieces = min(self.share, 1 / len(pieces)), pieces[:1]
        if not self.in_frame:
            return self.job.gather(analysis, pieces)
        result: R | None = self.drafted.get((analysis, draft))
        if result is None:
            most = MOST_LIGHT if len(self.job.engine.lane.frames) > _BACKLOG else MOST_IN_FRAME
            result = self.drafted[analysis, draft] = self.job.at_once(analysis, pieces, most)
        return result

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R:
        job, inputs = self.job, analysis.inputs(scenario)
        if self.step == 0:
            return self._draft(analysis, inputs)
        every = job.admit(analysis, inputs)
        done = min(self.step, len(every))
        # Whatever else is ready comes too, so a reload does not fill in all over again.
        while done < len(every) and job.is_cached(analysis, every[done]):
            done += 1
        until = time.thread_time() + self.spare
        goes_on = self.spare > 0 and cost_of(analysis, inputs).steps <= job.settings.max_steps
        result = job.gather(analysis, every[:done])
        with suppress(BusyError):
            while goes_on and done < len(every):
                if time.thread_time() > until and not job.is_cached(analysis, every[done]):
                    break
                result = result.merge(job.piece(analysis, every[done]))
                done += 1
        if done < len(every):
            self.reached = min(self.reached, done)
        self.share = min(self.share, done / len(every))
        return result
