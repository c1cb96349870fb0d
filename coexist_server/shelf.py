"""Results that are worked out ahead and never evicted. They sit beside the compiled kernels.

They are plain files, since an image has them on a disk that SQLite could not write its locks to.
"""

import shutil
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
        """Raises `OSError`. Half a file fails its checksum, and so is a miss."""
        self._folder.mkdir(parents=True, exist_ok=True)
        (self._folder / key).write_bytes(value)

    def clear_other_versions(self) -> None:
        for folder in self.root.iterdir():
            if folder.is_dir() and folder != self._folder:
                shutil.rmtree(folder, ignore_errors=True)
