"""Where the styles and scripts are: in a checkout, or in an installed copy."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
ASSETS = _ROOT / ("assets" if (_ROOT / "assets" / "coexist.js").exists() else "coexist_assets")
