"""The release number, and a finer one for caches and clusters."""

import hashlib
from functools import cache
from pathlib import Path

import numba
import numpy as np
import scipy

__version__ = "0.1.0"


@cache
def engine_version() -> str:
    """Changes with any edit to the science, and with the libraries that do its arithmetic."""
    digest = hashlib.sha256(f"{np.__version__} {numba.__version__} {scipy.__version__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"{__version__}-{digest.hexdigest()[:12]}"
