"""What a request of the /data page holds: files and draws as base64 in JSON, and choices."""

import base64
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import orjson

from coexist_core import InputError, Scenario
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.field_data import Fit, Source
from coexist_core.field_data.experiments.study import DRAWS, Method, Study
from coexist_core.field_data.judging import stress
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.choices import ANSWERS, Choices, year_weights
from coexist_core.files.decoding import CODE_PAGES
from coexist_core.fitting.bootstrap import BLOCK
from coexist_core.schema.fields import Parameter
from coexist_server.routing import Request
from coexist_server.settings import Settings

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
        typed(given.get("model", ""), str, "model") or None,
        typed(given.get("negate", False), bool, "negate"),
        _LEVEL.accept(given.get("level")),
        weights=year_weights(typed(given.get("weights", {}), dict, "weights")),
        treatments_as_years=typed(
            given.get("treatments_as_years", False), bool, "treatments_as_years"
        ),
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
        self.reading = read(self.sources, self.choices, limits.SERVER)

    @cached_property
    def method(self) -> Method:
        given = self._body.get("choices", {})
        interference = given.get("interference")
        return Method.chosen(
            self.choices,
            typed(given.get("errors", ""), str, "errors"),
            typed(given.get("facilitation", False), bool, "facilitation"),
            None if interference is None else typed(interference, bool, "interference"),
        )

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
        groups = [trial.group for trial in self.study.trials]
        pairs = sum(groups.count(group) - 1 for group in groups) // 2
        room = min(limits.SERVER.pair_draws // max(pairs, 1), _MOST_DRAWN // self.study.width)
        return min(DRAWS, room // BLOCK * BLOCK)

    @cached_property
    def fit(self) -> Fit:
        pieces = typed(self._body.get("draws", []), list, "draws")
        drawn, size = b"".join(_unpacked(piece, "draws") for piece in pieces), 4 * self.study.width
        if len(drawn) % size or len(drawn) > size * self.most_draws:
            raise InputError("The draws are not those of this fit. Reload the page.")
        draws = np.frombuffer(drawn, "<f4").reshape(-1, self.study.width).clip(-1e38, 1e38)
        return Fit(self.study, draws, stress.conditions())

    @property
    def estimates(self) -> Reading:
        """The files' own, or those fitted to their counts."""
        found = self.fit.as_estimates if self.reading.is_raw else self.reading
        if found is None:
            raise InputError("No treatment has two focal species, so there is no pair to judge.")
        return found
