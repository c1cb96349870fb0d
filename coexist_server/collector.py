"""Python's garbage collector. This imports nothing large, so that it can come first."""

import atexit
import gc


def collect_rarely() -> None:
    """A full collection walks all of Numba and Dash. As it comes, that is a third of a start."""
    gc.set_threshold(50_000, 20, 100)
    # Python would otherwise make several on its way out.
    atexit.register(gc.freeze)
