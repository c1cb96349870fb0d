"""An installed `coexist` works away from the checkout, beside someone else's app.py."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import distributions, requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from benchmarks.harness import LAPTOP, ROOT, chromium, fetch, running, settle
from tests.browser.profiles import FLAGS


def call(*words, **options):
    return subprocess.run(
        [str(word) for word in words], check=True, capture_output=True, text=True, **options
    ).stdout


def borrow_kernels(installed):
    """Numba takes a kernel only if its source is the same. test_image.py compiles from nothing."""
    core = ROOT / "coexist_core"
    for kernel in (*core.rglob("*.nb[ci]"), *core.rglob("compiled-*")):
        target = installed / kernel.relative_to(ROOT)
        if target.parent.parent.exists():
            target.parent.mkdir(exist_ok=True)
            shutil.copy(kernel, target)


class Environment:
    """A new one, which borrows its dependencies from this one and so needs no network."""

    def __init__(self, home, source):
        venv.create(home)
        paths = sysconfig.get_paths(vars={"base": home, "platbase": home})
        self.scripts, self.packages = Path(paths["scripts"]), Path(paths["purelib"])
        self.coexist = str(self.scripts / "coexist")
        (self.packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        self.install(source, "--ignore-installed")
        (about,) = self.packages.glob("coexist-*.dist-info")
        (installed,) = distributions(path=[str(self.packages)])
        self.digests = {str(file): file.hash.value for file in installed.files if file.hash}
        """Of the files that pip put there, without those that say where they are or came from."""
        del self.digests[f"{about.name}/direct_url.json"]
        del self.digests[os.path.relpath(self.coexist, self.packages)]

    def install(self, source, *options):
        pip = self.scripts / "python", "-m", "pip", "--disable-pip-version-check"
        call(*pip, "install", "--no-deps", "--no-compile", "--no-build-isolation", *options, source)


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return Environment(folder / "venv", next(folder.glob("*.whl")))


def check_it_works(home, elsewhere):
    borrow_kernels(home.packages)
    (elsewhere / "assets").mkdir(parents=True)
    for name in ("app.py", "layouts.py", "callbacks.py", "assets/other.js"):
        (elsewhere / name).write_text("raise SystemExit('the wrong file was used')")

    coexist = home.coexist
    assert (
        json.loads(call(coexist, "run", "equilibria", "b=0", cwd=elsewhere))["outcome"]
        == "coexistence"
    )
    command = (coexist, "serve", "--no-browser", "--port", "{port}")
    with (
        running(command, folder=elsewhere, environment={"PYTHONPATH": "."}) as address,
        chromium(*FLAGS) as browser,
    ):
        assert "other.js" not in fetch(address)[0].decode()
        page = browser.new_page(viewport=LAPTOP)
        failed = []
        page.on("response", lambda response: response.ok or failed.append(response.url))
        page.goto(address)
        settle(page)
        assert page.locator(".js-plotly-plot").count() == 4
        assert page.locator(".page").evaluate("page => getComputedStyle(page).display") == "grid"
        assert not failed


def test_a_copy_installed_from_a_wheel(from_wheel, tmp_path):
    check_it_works(from_wheel, tmp_path)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_a_copy_installed_from_the_git_address_is_the_same_or_works_too(from_wheel, tmp_path):
    """They differ while there are edits that have not been committed."""
    home = Environment(tmp_path / "venv", f"git+{ROOT.as_uri()}")
    assert "coexist_core/catalogue.py" in home.digests
    assert Path(home.coexist).is_file()
    if home.digests != from_wheel.digests:
        check_it_works(home, tmp_path / "elsewhere")


def test_an_upgrade_that_changes_a_shared_function_changes_the_numbers(from_wheel, tmp_path):
    """The kernel that runs the years is in another file than `growth`, and stays as it was."""
    home, source = from_wheel, tmp_path / "source"
    source.mkdir()
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    for name in ("assets", "coexist_cli", "coexist_core", "coexist_server"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))

    def next_year():
        link = "/?b=0&sigma=0&n1=10&n2=20&years=1&runs=1"
        answer = json.loads(call(home.coexist, "run", "trajectories", link, cwd=tmp_path))
        return answer["samples"][0][0][1]

    borrow_kernels(home.packages)
    assert next_year() == pytest.approx(10 * 100 / (1 + 10 + 0.2 * 20))

    equations = source / "coexist_core/rarity_cost/equations.py"
    old, text = "return births + species.survival", equations.read_text(encoding="utf-8")
    assert text.count(old) == 1
    equations.write_text(text.replace(old, f"{old} + 1"), encoding="utf-8")
    home.install(source, "--force-reinstall")
    assert list(home.packages.glob("coexist_core/rarity_cost/__pycache__/runs.*.nbi"))
    assert next_year() == pytest.approx(10 * 100 / (1 + 10 + 0.2 * 20) + 10)


def test_the_linters_lock_names_no_registry():
    assert "://" not in (ROOT / ".ci/eslint/package-lock.json").read_text()


def test_the_pins_hold_only_names_and_versions():
    run, test = (
        (ROOT / "requirements" / f"{name}.txt").read_text().splitlines() for name in ("run", "test")
    )
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; [^/]+)?", line) for line in run + test)
    assert {line.split()[0] for line in run} <= {line.split()[0] for line in test}


def test_the_pins_are_complete():
    """The scripts install them without looking up what each one needs."""
    for name in ("run", "test"):
        pins = map(Requirement, (ROOT / "requirements" / f"{name}.txt").read_text().splitlines())
        pinned = {pin.name for pin in pins if not pin.marker or pin.marker.evaluate()}
        needed = {
            canonicalize_name(need.name)
            for package in pinned
            for need in map(Requirement, requires(package) or ())
            if not need.marker or need.marker.evaluate({"extra": ""})
        }
        assert needed - pinned == set(), name
