"""`coexist site`: the whole app as plain files."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

from plotly.offline import get_plotlyjs

from callbacks.screens import screen_finder
from coexist_core import InputError
from coexist_core.files.export import dumps
from coexist_core.lessons.shelf import all_lessons, read_folder
from coexist_server.cache import NoCache
from coexist_server.engine import Engine
from coexist_server.settings import Settings
from coexist_site import pages
from coexist_site.engine import SQUEEZED, engine_files
from coexist_site.toolchain import HERE, digest
from layouts.catalogue import PAGES
from layouts.frame.assets import ASSETS

_LIST = "coexist-site.json"
"""What the last export wrote, which is all that the next may delete."""


def _earlier_files(folder: Path) -> list[Path]:
    if (folder / _LIST).is_file():
        listed = (folder / name for name in json.loads((folder / _LIST).read_bytes()))
        return [file for file in listed if file.resolve().is_relative_to(folder.resolve())]
    if folder.exists() and any(not each.name.startswith(".") for each in folder.iterdir()):
        raise InputError(f"{folder} holds other files. Name a new folder, or an empty one.")
    return []


def _files_in(folder: Path, under: str) -> dict[str, bytes]:
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    return {under + file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def _site(lessons: Path | None) -> dict[str, bytes]:
    """Every file by its path. All but the pages are in a folder named after this version."""
    own = _files_in(engine_files(), "python/") | _files_in(HERE / "browser", "")
    assets = _files_in(ASSETS, "assets/").items()
    own |= {name: content for name, content in assets if not name.startswith("assets/previews/")}
    worker = own.pop("service-worker.js").decode()
    own["plotly.min.js"] = get_plotlyjs().encode()
    teachers = read_folder(lessons).lessons if lessons else {}
    sizes = {name: len(content) for name, content in own.items() if name.endswith(SQUEEZED)}
    own["python.json"] = dumps(
        {"bytes": sum(sizes.values()), "lessons": {n: each.source for n, each in teachers.items()}}
    )

    print("Drawing the pages", flush=True)
    settings = replace(Settings.from_environment({}), lessons_dir=lessons, max_steps=1e12)
    engine, shelf = Engine(settings, NoCache()), all_lessons(lessons)
    screens = dict(
        zip(paths := list(pages.paths(shelf)), map(screen_finder(engine), paths), strict=True)
    )
    frames = {page.model.path: pages.default_frame(page, engine) for page in PAGES}
    for number, (path, screen) in enumerate(screens.items()):
        own[f"pages/{number}.json"] = dumps(pages.contents(screen) | {"frame": frames.get(path)})

    version = f"files/{digest([*own.items(), worker, HERE / 'pages.py'])}"
    site = {f"{version}/{name}": content for name, content in own.items()}
    for number, (path, screen) in enumerate(screens.items()):
        site[f"{path}/index.html".lstrip("/")] = pages.html(screen, path, version, number).encode()
    for name, lesson in shelf.lessons.items():
        site[f"_live/lessons/{name}/source"] = lesson.source.encode()
    listing = f"const VERSION = {json.dumps(version)};\nconst FILES = {json.dumps(list(site))};\n"
    # GitHub Pages would otherwise leave out whatever starts with an underscore.
    others = {"404.html": pages.MISSING, ".nojekyll": "", "service-worker.js": listing + worker}
    return site | {name: text.encode() for name, text in others.items()}


def build(folder: Path, lessons: Path | None = None) -> None:
    earlier = _earlier_files(folder)
    if lessons and (faults := read_folder(lessons).faults):
        raise InputError("\n".join(["Mend these lessons first.", *map(str, faults)]))
    site = _site(lessons)
    for file in earlier:
        file.unlink(missing_ok=True)
    if earlier:
        shutil.rmtree(folder / "files", ignore_errors=True)
    for name, content in (site | {_LIST: dumps(list(site))}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    print(f"The site is in {folder}. To try it: python -m http.server --directory {folder}")
