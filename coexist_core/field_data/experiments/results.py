"""A fitted experiment, as the page, the command line and a notebook all get it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Final

from coexist_core.analyses.analysis import Table
from coexist_core.field_data import methods
from coexist_core.field_data.experiments import estimates, remarks
from coexist_core.field_data.experiments.comparison import Rival, compare, disputes
from coexist_core.field_data.experiments.study import DRAWS, Study
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.limits import MOST_DRAWS
from coexist_core.field_data.reading.values import ESTIMATE
from coexist_core.field_data.results import Pairs
from coexist_core.files.export import csv_table
from coexist_core.numerics.arrays import Singles
from coexist_core.schema.fields import Parameter
from coexist_core.schema.scenario import Scenario

# One row of a file of draws is the estimate.
DRAW_COUNT: Final = Parameter(
    name="draws", label="Bootstrap draws", default=DRAWS, low=0, high=MOST_DRAWS - 1, whole=True
)
FILES: Final = ("estimates.csv", "draws.csv", "methods.txt")


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    study: Study
    draws: Singles
    conditions: Scenario
    """For the pairs' risks. Its seed is the bootstrap's too."""

    def __repr__(self) -> str:
        return f"<Fit: {len(self.study.trials)} curves, {len(self.draws):,} draws>"

    @cached_property
    def estimates(self) -> list[dict[str, Any]]:
        """One for each focal species and treatment."""
        return list(estimates.records(self.study, self.draws))

    @cached_property
    def comparison(self) -> list[Rival]:
        return compare(self.study)

    @cached_property
    def as_estimates(self) -> Reading | None:
        """None if there is no pair to judge."""
        if not estimates.has_pairs(self.study):
            return None
        reading = estimates.as_reading(self.study, self.draws)
        return replace(reading, disputes=disputes(self.study, self.comparison))

    @cached_property
    def pairs(self) -> Pairs | None:
        return Pairs.of(self.as_estimates, self.conditions) if self.as_estimates else None

    @cached_property
    def warnings(self) -> list[str]:
        """About the files and the fit. `pairs` has those about the verdicts."""
        return remarks.warnings_of(self.study) + remarks.lost_draws(self.study, self.draws)

    @property
    def other_verdicts(self) -> list[str]:
        """A sentence for each other family that fits about as well, and would change a verdict."""
        return list(remarks.other_verdicts(self.study, self.comparison))

    @property
    def all_warnings(self) -> list[str]:
        theirs = [*self.pairs.warnings, *self.pairs.assumptions] if self.pairs else []
        better = remarks.better_family(self.study, self.comparison)
        return list(dict.fromkeys([*self.warnings, *better, *self.other_verdicts, *theirs]))

    @cached_property
    def judged(self) -> tuple[Verdicts, list[str]] | None:
        """The verdicts without their risks, and the warnings about them."""
        return judge(self.as_estimates) if self.as_estimates else None

    def methods_for(self, *, sets: bool) -> str:
        """With `sets`, sets of three species or more were judged too."""
        parts = remarks.methods(
            self.study, self.comparison, len(self.draws), self.conditions["seed"]
        )
        later = methods.of_the_study(self.judged[0], sets=sets) if self.judged else ()
        return " ".join([*parts, *later, methods.THE_SOFTWARE])

    @property
    def methods(self) -> str:
        return self.methods_for(sets=True)

    def _with_disputes(self, table: Table) -> Table:
        """So that a verdict that is not sure here does not become so when the table is judged."""
        if not (found := disputes(self.study, self.comparison)):
            return table
        count = len(table["focal"])
        pairs = zip(table["focal"], table["competitor"], estimates.group_names(table), strict=True)
        draws = table.get("draw", [ESTIMATE] * count)
        said = [
            found.get(pair) if d == ESTIMATE else None for pair, d in zip(pairs, draws, strict=True)
        ]
        return table | {"dispute": said}

    def table(self) -> Table:
        """The estimates, one competitor of one focal species a row."""
        return self._with_disputes(estimates.estimates_table(self.study, self.draws))

    def draws_table(self) -> Table:
        return self._with_disputes(estimates.draws_table(self.study, self.draws))

    def file(self, name: str) -> bytes:
        """One of FILES."""
        if name == "methods.txt":
            return f"{self.methods}\n".encode()
        return csv_table(self.draws_table() if name == "draws.csv" else self.table())
