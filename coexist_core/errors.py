"""The failures that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value or name that cannot be used. The message says what it may be instead."""

    place: dict[str, object] | None = None
    """For a mistake in a longer text: where it is, and what could stand there instead."""

    def __init__(self, message: str, *names: str) -> None:
        super().__init__(message)
        self.names = names


class TooMuchWorkError(Exception):
    """A runner's refusal of work past its limit: by its estimate, or once its time is up."""


def quoted(text: str, limit: int = 40) -> str:
    """Quote a user's text for a one-line message, cut short if it is long."""
    shown = "".join(c if c.isprintable() else " " for c in text[:limit])
    return f"“{shown}{'…' if len(text) > limit else ''}”"


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    near = get_close_matches(name.lower()[:60], names, n=1)
    hint = f" Did you mean {near[0]}?" if near else ""
    if not near and len(names) <= 20:
        hint = f" Choose from: {', '.join(names)}."
    return InputError(f"There is no {kind} called {quoted(name)}.{hint}", name)
