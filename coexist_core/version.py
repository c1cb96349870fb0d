"""The release number, and a finer one for caches and clusters."""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np

__version__ = "0.1.0"


@cache
def engine_version() -> str:
    """Changes with any edit to the science, and with NumPy, which draws the random numbers."""
    digest = hashlib.sha256(np.__version__.encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"{__version__}-{digest.hexdigest()[:12]}"
