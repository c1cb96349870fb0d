"""One student's browser: it replays recorded requests with values of its own.

Like the page, it has a lead lane and a follow lane, each with one request in flight, and drops a
request that a newer value has overtaken.
"""

import math
import random
import time
import zlib
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, RemoteDisconnected
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

import orjson

from benchmarks.recording import Asked, Move

PERIOD = 3.0
_REST = 0.06
"""How long after the last change the page stops asking for drafts."""


@dataclass
class Tally:
    """What a class saw. A picture that never came counts as an infinite wait."""

    waits: dict[str, list[float]] = field(
        default_factory=lambda: {"visit": [], "phase-plane": [], "extinction-map": []}
    )
    statuses: list[int] = field(default_factory=list)
    """0 stands for no answer."""
    sizes: list[int] = field(default_factory=list)
    cached: list[bool] = field(default_factory=list)
    """For each answer that could have come from the cache, whether it did."""

    @property
    def errors(self) -> int:
        return sum(status != 200 for status in self.statuses)

    def p95(self, name: str) -> float:
        waits = sorted(self.waits[name])
        return waits[math.ceil(0.95 * len(waits)) - 1]


class Lane:
    """One kept-alive connection, which asks for gzip as a browser does over plain HTTP."""

    def __init__(self, address: str, tally: Tally) -> None:
        self._connection = HTTPConnection(urlsplit(address).netloc, timeout=30)
        self._tally = tally

    def _exchange(self, target: str, body: bytes | None) -> tuple[int, bytes]:
        headers = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
        self._connection.request("POST" if body else "GET", target, body, headers)
        response = self._connection.getresponse()
        if (word := response.getheader("X-Cache")) in ("hit", "miss"):
            self._tally.cached.append(word == "hit")
        return response.status, response.read()

    def send(self, path: str, query: str, body: bytes | None = None) -> bytes | None:
        try:
            try:
                status, data = self._exchange(f"{path}?{query}", body)
            except (RemoteDisconnected, ConnectionResetError, BrokenPipeError):
                # The server has closed an idle connection. A browser opens another, unasked.
                self.close()
                status, data = self._exchange(f"{path}?{query}", body)
        except (OSError, HTTPException):
            self.close()
            status, data = 0, b""
        self._tally.statuses.append(status)
        self._tally.sizes.append(len(data))
        return data if status == 200 else None

    def ask(self, path: str, pairs: list[tuple[str, str]]) -> Any:
        data = self.send(path, urlencode(pairs))
        return data and orjson.loads(zlib.decompress(data, 31) if data[0] == 0x1F else data)

    def close(self) -> None:
        self._connection.close()


def _sleep_until(moment: float) -> None:
    time.sleep(max(0, moment - time.perf_counter()))


class Student:
    def __init__(self, address: str, tally: Tally, seed: int, *, snap: bool = True) -> None:
        """Without `snap` its values fall between the slider's steps, so none is ever cached."""
        self._snap = snap
        self._lead, self._follow = Lane(address, tally), Lane(address, tally)
        self._tally, self._random = tally, random.Random(seed)
        self._link = ""
        self._state: dict[str, Any] = {}
        self._views: dict[str, dict[str, Any]] = {}
        self._moves = 0

    def visit(self, recorded: list[Asked]) -> None:
        """Open the page for the first time, and take everything as fast as it comes."""
        began = time.perf_counter()
        for asked in recorded:
            if asked.path.endswith("/state"):
                self._take_state(self._lead.ask(asked.path, asked.pairs))
            elif "/panels/" in asked.path:
                self._take_view(asked.path, self._lead.ask(asked.path, asked.pairs))
            else:
                self._lead.send(asked.path, asked.query, asked.body)
        self._link = self._state.get("link", "")
        self._tally.waits["visit"].append(time.perf_counter() - began)

    def _take_state(self, state: dict[str, Any] | None) -> bool:
        if state:
            self._state = state
            self._views.update(state["views"])
        return bool(state)

    def _take_view(self, path: str, view: dict[str, Any] | None) -> bool:
        if view:
            self._views[path.rpartition("/")[2]] = view
        return bool(view)

    def _view_of(self, panel: str, state: dict[str, Any]) -> dict[str, Any] | None:
        view = self._views.get(panel)
        return view if view and view["key"] == state["keys"][panel] else None

    def _lead_request(self, asked: Asked, link: str) -> bool:
        def held(draw: str) -> str:
            panel = draw.partition(":")[0]
            return f"{panel}:{self._views.get(panel, {}).get('key', '')}"

        pairs = [(n, {"link": link, "draw": held(text)}.get(n, text)) for n, text in asked.pairs]
        return self._take_state(self._lead.ask(asked.path, pairs))

    def _draft(self, asked: Asked, state: dict[str, Any]) -> None:
        if not self._view_of(asked.path.rpartition("/")[2], state):
            pairs = [(n, state["link"] if n == "link" else text) for n, text in asked.pairs]
            self._take_view(asked.path, self._follow.ask(asked.path, pairs))

    def _finish(self, live: str, state: dict[str, Any], move: int, since: float | None) -> None:
        """Every panel to its last piece. The heatmap comes last, which is its worst case."""
        for panel in sorted(state["keys"], key=lambda name: name == "extinction-map"):
            while not (view := self._view_of(panel, state)) or view["progress"] < 1:
                pairs = [("link", state["link"]), ("step", str(view["step"] + 1 if view else 1))]
                path = f"{live}/panels/{panel}"
                if move != self._moves or not self._take_view(path, self._follow.ask(path, pairs)):
                    break
        if since is not None:
            done = view is not None and view["progress"] >= 1
            wait = time.perf_counter() - since if done else math.inf
            self._tally.waits["extinction-map"].append(wait)

    def _move(self, move: Move, began: float, follow: ThreadPoolExecutor) -> None:
        """Waits count from when the slider reaches its value, on time or not."""
        self._moves += 1
        before = self._state
        name = move.track.name
        start = end = float(before["values"][name])
        while math.isclose(start, end, abs_tol=1e-9):
            end = move.track.value(self._random.random(), snap=self._snap)
        leads = [asked for asked in move.asked if asked.path.endswith("/state")]
        links = [dict(asked.pairs)["link"] for asked in leads]
        arrival = leads[links.index(links[-1])].at
        drawn = math.inf
        drafting: Future[None] | None = None
        for asked in move.asked:
            if asked in leads:
                later = leads[leads.index(asked) + 1 :]
                if later and began + later[0].at < time.perf_counter():
                    continue
                _sleep_until(began + asked.at)
                share = min(1, asked.at / arrival) if arrival else 1
                edit = quote(f"{name}:{round(start + share * (end - start), 6)}")
                if self._lead_request(asked, f"{self._link}&set={edit}") and share == 1:
                    drawn = min(drawn, time.perf_counter() - began - arrival)
            elif ("step", "0") in asked.pairs:
                _sleep_until(began + asked.at)
                moving = time.perf_counter() < began + max(asked.at, leads[-1].at) + _REST
                if moving and (drafting is None or drafting.done()):
                    drafting = follow.submit(self._draft, asked, self._state)
        state = self._state
        self._link = state["link"]
        changed = {panel for panel, key in state["keys"].items() if key != before["keys"][panel]}
        if "phase-plane" in changed or drawn == math.inf:
            self._tally.waits["phase-plane"].append(drawn)
        since = began + arrival if "extinction-map" in changed else None
        follow.submit(self._finish, leads[0].path.removesuffix("/state"), state, self._moves, since)

    def play(self, moves: list[Move], began: float, seconds: float) -> None:
        """Every `PERIOD` seconds, move one of these sliders to any other place on its track."""
        offset = self._random.uniform(0, PERIOD)
        with ThreadPoolExecutor(1) as follow:
            for count in range(int(seconds / PERIOD)):
                moment = began + offset + count * PERIOD
                if time.perf_counter() > moment + PERIOD:
                    self._tally.waits["phase-plane"].append(math.inf)
                    continue
                _sleep_until(moment)
                self._move(self._random.choice(moves), moment, follow)
        self._lead.close()
        self._follow.close()
