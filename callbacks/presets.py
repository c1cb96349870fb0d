"""Works out, once for each engine version, all that the presets' panels will ask for."""

import logging
import threading
from collections.abc import Sequence
from contextlib import suppress

from filelock import FileLock

from coexist_core import InputError, Scenario
from coexist_core.analyses.analysis import Analysis, R, merged
from coexist_core.errors import TooMuchWorkError
from coexist_server.codec import decode, encode
from coexist_server.engine import Engine, fingerprint
from coexist_server.job import WORTH_CACHING, Job, cost_of
from coexist_server.starting import START
from layouts.panel import Page

_log = logging.getLogger(__name__)


class Presets:
    def __init__(self, pages: Sequence[Page], engine: Engine) -> None:
        self.pages, self._engine = pages, engine

    def shelve(self, analysis: Analysis[R], piece: Scenario) -> R:
        """A piece, which is kept for good if it is worth caching. Raises `OSError`."""
        shelf, key = self._engine.shelf, fingerprint(analysis.name, piece)
        if shelf is None or cost_of(analysis, piece).steps < WORTH_CACHING:
            return analysis.compute(piece)
        result = decode(analysis.result, shelf.get(key), key)
        if result is None:
            result = analysis.compute(piece)
            shelf.set(key, encode(result, key))
        return result

    def _run(self, analysis: Analysis[R], scenario: Scenario) -> R:
        inputs = analysis.inputs(scenario)
        Job(self._engine).check(analysis, inputs)
        return merged(self.shelve(analysis, piece) for piece in analysis.split(inputs))

    def _fill_page(self, page: Page) -> None:
        for preset in (None, *page.model.presets):
            scenario = page.model.preset(preset.id) if preset else page.model.scenario()
            for panel in page.shown(scenario):
                # The page would be refused too, and says so.
                with suppress(InputError, TooMuchWorkError):
                    panel.draw(scenario, self._run)

    def fill(self) -> None:
        """Returns at once if it has been done. One process does it at a time."""
        shelf = self._engine.shelf
        if shelf is None:
            return
        try:
            for page in self.pages:
                done = fingerprint(page.model.id, [panel.id for panel in page.panels])
                if shelf.has(done):
                    continue
                shelf.root.mkdir(parents=True, exist_ok=True)
                with FileLock(shelf.root / "lock"):
                    if not shelf.has(done):
                        shelf.clear_other_versions()
                        self._fill_page(page)
                        shelf.set(done, b"")
        except OSError as error:
            _log.warning("The presets' results cannot be kept in %s (%s).", shelf.root, error)

    def fill_in_background(self) -> None:
        """After whatever a first start has left to compile."""

        def work() -> None:
            START.finish()
            self.fill()

        threading.Thread(target=work, name="presets", daemon=True).start()
