"""What a request of the /data page holds: files and draws as base64 in JSON, and choices."""

import base64
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import orjson

from coexist_core import InputError, Scenario
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.field_data import Fit, SeriesFit, Source
from coexist_core.field_data.experiments.study import DRAWS, Method, Study
from coexist_core.field_data.judging import stress
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.choices import ANSWERS, Choices, year_weights
from coexist_core.field_data.series.models import SeriesMethod
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.files.decoding import CODE_PAGES
from coexist_core.fitting.bootstrap import BLOCK
from coexist_core.numerics.arrays import Singles
from coexist_core.schema.fields import Parameter
from coexist_server.routing import Request
from coexist_server.settings import Settings
from layouts.data.series_fitting import TYPED

_MOST_DRAWN = 750_000
"""Numbers in all the draws, which the browser sends back with each request."""
_LEVEL = Parameter(name="level", label="Level", low=0, high=100)

T = TypeVar("T")


def typed(value: Any, kind: type[T], name: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"The request's {name} must be of type {kind.__name__}.")
    return value


def body_of(request: Request) -> dict[str, Any]:
    try:
        return typed(orjson.loads(request.body), dict, "body")
    except orjson.JSONDecodeError:
        raise InputError("The request's body must be JSON.") from None


def _unpacked(text: Any, name: str) -> bytes:
    try:
        return base64.b64decode(typed(text, str, name), validate=True)
    except InputError:
        raise
    except ValueError:
        raise InputError(f"A file's {name} must be base64.") from None


def _source(file: Any) -> Source:
    name = typed(typed(file, dict, "file").get("name"), str, "name")
    return Source(name, _unpacked(file.get("content"), "content"))


def _choices(body: dict[str, Any]) -> Choices:
    given = typed(body.get("choices", {}), dict, "choices")
    columns = typed(given.get("columns", {}), dict, "columns")
    if len(columns) > limits.MOST_COLUMNS:
        raise InputError(f"At most {limits.MOST_COLUMNS:,} columns can be given a role.")
    encoding = typed(given.get("encoding", ""), str, "encoding")
    if encoding and encoding not in CODE_PAGES:
        raise unknown("encoding", encoding, CODE_PAGES)
    answers: dict[str, Any] = {n: typed(given.get(n, ""), str, n) or None for n in ANSWERS}
    return Choices(
        {key: typed(role, str, "role") for key, role in columns.items()},
        typed(given.get("swap", False), bool, "swap"),
        typed(given.get("decimal", ""), str, "decimal") or None,
        encoding or None,
        tuple(typed(name, str, "sheet") for name in typed(given.get("skip", []), list, "skip")),
        None
        if given.get("model") == TYPED
        else typed(given.get("model", ""), str, "model") or None,
        typed(given.get("negate", False), bool, "negate"),
        _LEVEL.accept(given.get("level")),
        weights=year_weights(typed(given.get("weights", {}), dict, "weights")),
        treatments_as_years=typed(
            given.get("treatments_as_years", False), bool, "treatments_as_years"
        ),
        alone=typed(given.get("alone", ""), str, "alone") or None,
        **answers,
    )


def conditions_of(body: dict[str, Any]) -> Scenario:
    return stress.conditions(**typed(body.get("conditions", {}), dict, "conditions"))


class Upload:
    def __init__(self, body: dict[str, Any], settings: Settings) -> None:
        self._body, self._settings, self.choices = body, settings, _choices(body)
        self.sources = [_source(file) for file in typed(body.get("files"), list, "files")]
        self.narrow = typed(body.get("narrow", False), bool, "narrow")
        """Whether the page is on a phone's screen."""
        self.given: dict[str, Any] = body.get("choices", {})
        """The choices as they were sent."""
        self.reading = read(self.sources, self.choices, limits.SERVER)

    @cached_property
    def method(self) -> Method:
        return Method.chosen(self.choices, *self._asked)

    @property
    def _asked(self) -> tuple[str, bool, bool | None]:
        interference = self.given.get("interference")
        return (
            typed(self.given.get("errors", ""), str, "errors"),
            typed(self.given.get("facilitation", False), bool, "facilitation"),
            None if interference is None else typed(interference, bool, "interference"),
        )

    @cached_property
    def series(self) -> SeriesStudy:
        """With as much of its search as the browser has sent back."""
        variables, fixed = (typed(self.given.get(n, {}), dict, n) for n in ("variables", "fixed"))
        found, text = typed(self._body.get("found", {}), dict, "found"), None
        for numbers in found.values():
            for number in typed(numbers, list, "found"):
                typed(float(number) if isinstance(number, int) else number, float, "found")
        if self.given.get("model") == TYPED:
            text = typed(self.given.get("equations", ""), str, "equations").strip()
            if not text:
                raise InputError("Type or paste the equations to fit.", "incomplete")
        variables = {name: typed(each, str, "variable") for name, each in variables.items()}
        method = SeriesMethod.chosen(
            self.choices, *self._asked, equations=text, variables=variables, fixed=fixed
        )
        return SeriesStudy(self.reading, method, found)

    @cached_property
    def searched_series(self) -> SeriesStudy:
        for _ in self.series.work():
            continue
        return self.series

    def _check_work(self, steps: float) -> None:
        if steps > self._settings.max_steps:
            raise TooMuchWorkError(
                "This fit is more work than the server does in a request. Use the command "
                "“coexist fit”, which has no limit."
            )

    @cached_property
    def study(self) -> Study:
        return Study.of(self.reading, self.method, self._check_work)

    @cached_property
    def most_draws(self) -> int:
        """Fewer than usual for a very large experiment."""
        if self.reading.is_series:
            every = self.reading.cultures.groups
            groups = [name for name, counts in every.items() for _ in counts.species]
        else:
            groups = [trial.group for trial in self.study.trials]
        pairs = sum(groups.count(group) - 1 for group in groups) // 2
        room = min(limits.SERVER.pair_draws // max(pairs, 1), _MOST_DRAWN // self._width)
        return min(DRAWS, room // BLOCK * BLOCK)

    @property
    def _width(self) -> int:
        return (self.searched_series if self.reading.is_series else self.study).width

    @property
    def _draws(self) -> Singles:
        pieces = typed(self._body.get("draws", []), list, "draws")
        drawn, size = b"".join(_unpacked(piece, "draws") for piece in pieces), 4 * self._width
        if len(drawn) % size or len(drawn) > size * self.most_draws:
            raise InputError("The draws are not those of this fit. Reload the page.")
        return np.frombuffer(drawn, "<f4").reshape(-1, self._width).clip(-1e38, 1e38)

    @cached_property
    def fit(self) -> Fit:
        return Fit(self.study, self._draws, stress.conditions())

    @cached_property
    def series_fit(self) -> SeriesFit:
        return SeriesFit(self.searched_series, self._draws, stress.conditions())

    @property
    def either_fit(self) -> Fit | SeriesFit:
        return self.series_fit if self.reading.is_series else self.fit

    @property
    def estimates(self) -> Reading:
        """The files' own, or those fitted to their counts."""
        found = self.either_fit.as_estimates if self.reading.is_raw else self.reading
        if found is None:
            raise InputError("No treatment has two focal species, so there is no pair to judge.")
        return found
