"""Results that are worked out ahead and never evicted. They sit beside the compiled kernels."""

import shutil
import uuid
from pathlib import Path

from coexist_core.version import engine_version


class Shelf:
    """A file for each result, in a folder for each engine version."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._folder = root / engine_version()

    def has(self, key: str) -> bool:
        try:
            return (self._folder / key).exists()
        except OSError:
            return False

    def get(self, key: str) -> bytes | None:
        try:
            return (self._folder / key).read_bytes()
        except OSError:
            return None

    def set(self, key: str, value: bytes) -> None:
        """Raises `OSError`. A reader never sees half a file."""
        self._folder.mkdir(parents=True, exist_ok=True)
        partial = self._folder / f"{uuid.uuid4().hex}.partial"
        partial.write_bytes(value)
        partial.replace(self._folder / key)

    def clear_other_versions(self) -> None:
        for folder in self.root.iterdir():
            if folder.is_dir() and folder != self._folder:
                shutil.rmtree(folder, ignore_errors=True)
