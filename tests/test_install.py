"""An installed `coexist` works away from the checkout, beside someone else's app.py."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from benchmarks.harness import LAPTOP, ROOT, chromium, fetch, running, settle


def call(*words, **options):
    return subprocess.run(
        [str(word) for word in words], check=True, capture_output=True, text=True, **options
    ).stdout


def wheel(folder):
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_address(_):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


def borrow_kernels(installed):
    """Numba takes a kernel only if its source is the same. test_image.py compiles from nothing."""
    for kernel in (ROOT / "coexist_core").rglob("*.nb[ci]"):
        target = installed / kernel.relative_to(ROOT)
        if target.parent.parent.exists():
            target.parent.mkdir(exist_ok=True)
            shutil.copy(kernel, target)


@pytest.mark.parametrize("source", [wheel, git_address])
def test_an_installed_copy(source, tmp_path):
    home, elsewhere = tmp_path / "venv", tmp_path / "elsewhere"
    venv.create(home)
    paths = {
        name: Path(path)
        for name, path in sysconfig.get_paths(vars={"base": home, "platbase": home}).items()
    }
    # The dependencies are borrowed from this environment, so that the test needs no network.
    (paths["purelib"] / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        paths["scripts"] / "python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        source(tmp_path),
    )
    borrow_kernels(paths["purelib"])
    (elsewhere / "assets").mkdir(parents=True)
    for name in ("app.py", "layouts.py", "callbacks.py", "assets/other.js"):
        (elsewhere / name).write_text("raise SystemExit('the wrong file was used')")

    coexist = str(paths["scripts"] / "coexist")
    assert (
        json.loads(call(coexist, "run", "equilibria", "b=0", cwd=elsewhere))["outcome"]
        == "coexistence"
    )
    command = (coexist, "serve", "--no-browser", "--port", "{port}")
    with (
        running(command, folder=elsewhere, environment={"PYTHONPATH": "."}) as address,
        chromium() as browser,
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


def test_the_pins_hold_only_names_and_versions():
    run, test = (
        (ROOT / "requirements" / f"{name}.txt").read_text().splitlines() for name in ("run", "test")
    )
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; [^/]+)?", line) for line in run + test)
    assert {line.split()[0] for line in run} <= {line.split()[0] for line in test}
