"""The release number, what each release corrected, and a finer number for caches and clusters."""

import hashlib
from functools import cache
from pathlib import Path

import numba
import numpy as np
import scipy

__version__ = "0.3.0"

CORRECTED: dict[str, dict[str, tuple[str, ...]]] = {
    "0.2.0": {
        "rarity-cost": ("bifurcation", "tipping-point"),
        "mortality": (
            *("equilibria", "phase-plane", "regions", "bifurcation", "tipping-point", "newcomers"),
            # These start from an equilibrium.
            *("trajectories", "extinction", "extinction-map", "noisy-runs"),
        ),
    },
    "0.3.0": {
        "custom": (
            *("verdict", "equilibria", "phase-plane", "regions", "bifurcation", "trajectories"),
            *("extinction", "extinction-map", "noisy-runs"),
        ),
    },
}
"""The analyses whose results a release changed, by model. CHANGELOG.md says how."""


def release_order(version: str) -> tuple[int, ...]:
    """Raises `ValueError` for anything but the likes of 0.2.0."""
    return tuple(map(int, version.split(".")))


def is_corrected_since(version: str, model: str, analysis: str) -> bool:
    return any(
        release_order(release) > release_order(version) and analysis in models.get(model, ())
        for release, models in CORRECTED.items()
    )


@cache
def engine_version() -> str:
    """Changes with any edit to the science, and with the libraries that do its arithmetic."""
    digest = hashlib.sha256(f"{np.__version__} {numba.__version__} {scipy.__version__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"{__version__}-{digest.hexdigest()[:12]}"
