"""What the user can say about the files."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Final

from coexist_core.custom.gallery import GALLERY
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.families import chosen_family
from coexist_core.field_data.reading.roles import OF_A_SPECIES, ROLES
from coexist_core.schema.fields import Parameter

_WEIGHT = Parameter(name="weight", label="Weight of a year", low=0, high=1e9)
ANSWERS: Final = {
    "kind": ("counts", "estimates"),
    "files": ("treatments", "pooled"),
    "spellings": ("apart", "pooled"),
    "invasion": ("factors", "logs"),
    "dates": ("day-first", "month-first"),
}


def year_weights(given: Mapping[Any, Any]) -> dict[str, float]:
    """From numbers or typed text, by year. Raises `InputError`."""
    weights = {str(year): _WEIGHT.accept(weight) for year, weight in given.items()}
    return {year: weight for year, weight in weights.items() if weight is not None}


@dataclass(frozen=True)
class Choices:
    """The user's corrections to the way in which the files are read."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Roles by heading, or by position as "#3". Either may follow a file's name and a colon."""
    swap: bool = False
    """Read each α as the effect of the focal species on the competitor."""
    decimal: str | None = None
    """"point" or "comma", for numbers such as 1,250 that could have either."""
    encoding: str | None = None
    """The code page of files that are not Unicode."""
    skip: Collection[str] = ()
    """The worksheets, or the tables of an R file, to leave out."""
    model: str | None = None
    """The family of the equation that was fitted; or for counts over time, one of the gallery."""
    negate: bool = False
    """Negative means competition, so change the sign of every α."""
    level: float | None = None
    """The percentage of intervals whose headings do not give it."""
    kind: str | None = None
    """"counts" or "estimates", for tables whose headings do not say."""
    files: str | None = None
    """"treatments" or "pooled", for several tables of counts of the same species."""
    spellings: str | None = None
    """"apart" or "pooled", for treatments of counts whose names differ as AA and aa do."""
    invasion: str | None = None
    """"factors" or "logs": whether a rare species breaks even at a growth rate of 1, or of 0."""
    weights: Mapping[str, float] = field(default_factory=dict)
    """How common each year or kind of year is, by its name. The others have a weight of 1."""
    treatments_as_years: bool = False
    """Whether the treatments are kinds of year, which come in turn."""
    dates: str | None = None
    """"day-first" or "month-first", for dates such as 3/4/2026."""
    alone: str | None = None
    """Of counts over time: where each species grew alone. A label, "all" or "none"."""

    def __post_init__(self) -> None:
        days = {key: "time" for key, role in self.columns.items() if role == "day"}
        object.__setattr__(self, "columns", {**self.columns, **days})
        for role, _, species in (given.partition(":") for given in self.columns.values()):
            if role not in ROLES:
                raise unknown("role", role, ROLES)
            if species and role not in OF_A_SPECIES:
                raise InputError(f"Only these roles can name a species: {', '.join(OF_A_SPECIES)}.")
        for name, answers in ANSWERS.items():
            if getattr(self, name) not in (None, *answers):
                raise unknown(f"choice for {name}", str(getattr(self, name)), answers)
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", str(self.decimal), ("point", "comma"))
        if self.model is not None and self.model not in GALLERY:
            chosen_family(self.model)
        if self.level is not None and not 10 <= self.level <= 99.9:
            raise InputError(f"level must be a percentage from 10 to 99.9, not {self.level:g}.")
