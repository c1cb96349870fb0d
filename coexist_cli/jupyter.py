"""Coexist in JupyterLab's launcher. jupyter-server-proxy finds this by its entry point."""

import sys
from pathlib import Path
from typing import Any


def launcher() -> dict[str, Any]:
    """Jupyter calls this as it starts, so it imports none of the science."""
    root = Path(__file__).resolve().parent.parent
    icons = [root / folder / "icons/logo.svg" for folder in ("coexist_assets", "assets")]
    serve = ["serve", "--no-browser", "--port", "{port}", "--workers", "1"]
    return {
        "command": [sys.executable, "-P", "-m", "coexist_cli", *serve],
        "environment": {
            "COEXIST_URL_PREFIX": "{base_url}coexist",
            # Each user has a server of their own, which should not compute every preset for itself.
            "COEXIST_WARM_PRESETS": "0",
            "COEXIST_OPEN_API": "0",
        },
        "timeout": 60,
        "launcher_entry": {"title": "Coexist", "icon_path": str(next(filter(Path.exists, icons)))},
    }
