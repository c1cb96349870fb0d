"""Carries out the Dockerfile's steps without Docker, in a clean folder and never as root.

A new virtual environment stands in for the base image. Run by root, this builds as one
unprivileged user and serves as the Dockerfile's own, who can then write only to the temporary
folder. Run by anyone else, it takes the write permissions away instead.

As Docker does, a second build in one place uses again what has not changed. While the recipe is the
same, the packages stay installed, and a kernel is compiled only if its own code is new. If the
files are the same too, nothing is copied or run.
"""

import hashlib
import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numba.core import caching

from benchmarks.harness import ROOT
from coexist_core.version import engine_version
from coexist_core.warm import kernel_folder

_BUILDER = 10002
_CACHE_LOCATOR: Any = caching.UserProvidedCacheLocator
_IS_ROOT = os.geteuid() == 0


def _steps() -> Iterator[tuple[str, str]]:
    text = (ROOT / "Dockerfile").read_text(encoding="utf-8").replace("\\\n", " ")
    for line in text.splitlines():
        if line.strip() and not line.startswith("#"):
            word, _, rest = line.partition(" ")
            yield word, rest.strip()


def _copy_context(target: Path) -> None:
    """What .dockerignore lets in. It leaves everything out, and then names the exceptions."""
    first, *kept, last = (ROOT / ".dockerignore").read_text(encoding="utf-8").split()
    assert (first, last) == ("*", "**/__pycache__")
    target.mkdir()
    for name in (line.removeprefix("!") for line in kept):
        _copy(ROOT / name, target / name)


def _copy(source: Path, target: Path) -> None:
    if source.is_dir():
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(source, target, ignore=ignore, dirs_exist_ok=True)
    else:
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)


def _recipe() -> str:
    files = [ROOT / "Dockerfile", ROOT / "requirements/run.txt", *sorted(ROOT.glob("deploy/*.sh"))]
    files += [ROOT / "coexist_core/warm.py", Path(__file__)]
    return hashlib.sha256(b"".join(map(Path.read_bytes, files)) + sys.version.encode()).hexdigest()


def _digest(folder: Path) -> str:
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    return hashlib.sha256(repr([(file, file.read_bytes()) for file in files]).encode()).hexdigest()


def _empty(folder: Path, *but: str) -> None:
    subprocess.run(["rm", "-rf", *(p for p in folder.iterdir() if p.name not in but)], check=True)


@dataclass
class Image:
    root: Path
    """Stands in for /."""
    folder: Path
    user: str = ""
    variables: dict[str, str] = field(default_factory=dict)
    commands: dict[str, list[str]] = field(default_factory=dict)
    """The ENTRYPOINT, the CMD and the HEALTHCHECK."""

    def _environment(self) -> dict[str, str]:
        path = f"{self.root}/python/bin:/usr/bin:/bin"
        return {"PATH": path, "HOME": "/nonexistent", "TMPDIR": f"{self.root}/tmp"} | self.variables

    def command(self, words: list[str], **variables: str) -> list[str]:
        """These words as the image would run them: as its user, and with only its variables."""
        pairs = [f"{name}={value}" for name, value in (self._environment() | variables).items()]
        user, group = self.user.split(":")
        become = ["setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups"]
        return [*(become if _IS_ROOT else []), "env", "-i", *pairs, *words]

    def _run(self, *words: str) -> None:
        builder: dict[str, Any] = {}
        if _IS_ROOT:
            subprocess.run(["chown", "-hR", f"{_BUILDER}:{_BUILDER}", self.root], check=True)
            builder = {"user": _BUILDER, "group": _BUILDER, "extra_groups": []}
        # As a builder would be told where its packages come from.
        network = {
            name: value
            for name, value in os.environ.items()
            if name.startswith(("PIP_", "SSL_CERT_")) or name.lower().endswith("_proxy")
        }
        environment = self._environment() | network
        subprocess.run(words, cwd=self.folder, env=environment, check=True, **builder)

    def _note(self, word: str, rest: str) -> None:
        """What a step says of how the image runs."""
        match word:
            case "ENV":
                self.variables |= dict(pair.split("=", 1) for pair in shlex.split(rest))
            case "WORKDIR":
                self.folder = self.root / rest.lstrip("/")
            case "USER":
                self.user = rest
            case "ENTRYPOINT" | "CMD" | "HEALTHCHECK":
                self.commands[word] = json.loads(rest[rest.index("[") :])
            case "FROM" | "COPY" | "RUN" | "EXPOSE":
                pass
            case _:
                raise NotImplementedError(f"The replay does not know the step {word}.")

    def _take(self, word: str, rest: str, context: Path) -> None:
        """What a step does to the image's files."""
        match word:
            case "FROM":
                # Root's own Python may be in a folder that nobody else can enter.
                python = "/usr/bin/python3" if _IS_ROOT else sys.executable
                if not (self.root / "python").exists():
                    self._run(python, "-m", "venv", f"{self.root}/python")
            case "WORKDIR":
                self.folder.mkdir(parents=True, exist_ok=True)
                _empty(self.folder, "kernels")
            case "COPY":
                source, target = rest.split()
                name = Path(source).name if target.endswith("/") else ""
                _copy(context / source, self.folder / target / name)
            case "RUN":
                if "prepare.sh" in rest:
                    self._borrow_presets()
                self._run("sh", "-c", rest)

    def _borrow_presets(self) -> None:
        """Nine in ten of the results that this checkout has. The build must work out the rest."""
        own = kernel_folder() / "presets" / engine_version()
        source = self.folder / "coexist_core/rarity_cost/equations.py"
        kernels = self.folder / "kernels" / _CACHE_LOCATOR.get_suitable_cache_subpath(str(source))
        # An empty file says that a page is done.
        results = sorted(file for file in own.glob("*") if file.stat().st_size)
        for index, file in enumerate(results):
            if index % 10:
                _copy(file, kernels / "presets" / own.name / file.name)

    @classmethod
    def build(cls, place: Path) -> "Image":
        """`place` is empty or holds an earlier build, in a folder that every user may enter."""
        place.chmod(0o755)
        mark = place / _recipe()
        built_from = mark.read_text() if mark.exists() else None
        shutil.rmtree(place / "context", ignore_errors=True)
        _copy_context(place / "context")
        files = _digest(place / "context")
        image = cls(place / "root", place / "root")
        if files != built_from:
            subprocess.run(["chmod", "-R", "u+w", place], check=True)
            _empty(place, "context", "" if built_from is None else "root")
        (image.root / "tmp").mkdir(parents=True, exist_ok=True)
        _empty(image.root / "tmp")
        for word, rest in _steps():
            image._note(word, rest)
            if files != built_from:
                image._take(word, rest, place / "context")
        if files != built_from:
            subprocess.run(["chmod", "-R", "a-w", image.root], check=True)
            (image.root / "tmp").chmod(0o1777)
            mark.write_text(files)
        return image
