"""The folders that record.py has written."""

import json
from pathlib import Path

RELEASES = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/surface.json")),
    key=lambda folder: tuple(map(int, folder.name.split("."))),
)


def recorded(release, name):
    """Empty if the release had no such thing."""
    path = release / name
    return json.loads(path.read_bytes()) if path.exists() else {}


def each_in(name):
    """(release, key) for every key of that file, in every release."""
    return [(release, key) for release in RELEASES for key in recorded(release, name)]


def label(value):
    return getattr(value, "name", value)
