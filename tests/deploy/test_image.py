"""The Dockerfile, replayed without Docker. It installs packages, so it needs the network."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest
from filelock import FileLock

from benchmarks.harness import fetch, free_port, launched
from coexist_cli.run import run
from coexist_core.schema.links import write_query
from layouts.catalogue import PAGES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the image is for Linux")


@pytest.fixture(scope="module")
def image(pytestconfig):
    """Built where the last run built it. After `--cache-clear`, it is built from nothing."""
    from scripts.replay_image import Image

    cache = getattr(pytestconfig, "cache", None)
    place = cache and cache.get("coexist/image", None)
    if not (place and Path(place).is_dir() and Path(place).lstat().st_uid == os.getuid()):
        # Not in pytest's folder, which only its owner may enter.
        place = tempfile.mkdtemp(prefix="coexist-image-")
    if cache:
        cache.set("coexist/image", place)
    with FileLock(f"{place}.lock"):
        yield Image.build(Path(place))


def start_command(image, **variables):
    words = [*image.commands["ENTRYPOINT"], *image.commands["CMD"]]
    return image.command([word.replace("0.0.0.0", "127.0.0.1") for word in words], **variables)


@pytest.fixture(scope="module")
def container(image, tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("container") / "log"
    command = start_command(image, PORT=str(port), NUMBA_DEBUG_CACHE="1", PYTHONUNBUFFERED="1")
    with launched(command, folder=image.folder, port=port, log=log) as server:
        server.wait_until_ready()
        yield server, log


def test_it_serves_right_answers_as_a_user_who_cannot_change_it(image, container):
    server, _ = container
    assert psutil.Process(server.process.pid).uids().effective != 0
    assert len(psutil.Process(server.process.pid).children()) >= 1
    look = ["find", str(image.root), "-writable", "-not", "-type", "l", "-print", "-prune"]
    found = subprocess.run(image.command(look), capture_output=True, text=True, check=True)
    assert found.stdout.split() == [str(image.root / "tmp")]
    address = f"{server.address}/api/v1/rarity-cost/extinction?runs=20000&sigma=0.6"
    (body, first), (_, second) = fetch(address), fetch(address)
    assert body + b"\n" == run("extinction", "runs=20000&sigma=0.6", csv=False)
    assert (first["X-Cache"], second["X-Cache"]) == ("miss", "hit")
    for path in ("", "assets/live/loop.js", "papers", "lessons"):
        assert fetch(f"{server.address}/{path}")[0]


def test_it_loads_every_kernel_and_compiles_none(container):
    log = container[1].read_text()
    assert log.count("[cache] data loaded") > 20
    assert "[cache] data saved" not in log
    assert "Traceback" not in log


def test_no_preset_has_anything_left_to_compute(container):
    found = []
    for page in PAGES:
        for preset in page.model.presets:
            scenario = page.model.preset(preset.id)
            link = write_query(scenario).replace("%", "%25").replace("&", "%26")
            for panel in page.shown(scenario):
                address = f"{container[0].address}/_live/{page.model.id}/panels/{panel.id}"
                body, headers = fetch(f"{address}?link={link}&step=1")
                assert headers["X-Cache"] != "miss", (preset.id, panel.id)
                assert b'"progress":1,' in body.replace(b"1.0,", b"1,"), (preset.id, panel.id)
                found.append(headers["X-Cache"])
    assert found.count("hit") > sum(len(page.model.presets) for page in PAGES)


def test_the_health_check_follows_the_port(image, container):
    def is_healthy(port):
        check = image.command(image.commands["HEALTHCHECK"], PORT=str(port))
        return subprocess.run(check, cwd=image.folder, capture_output=True).returncode == 0

    assert is_healthy(container[0].address.rpartition(":")[2])
    assert not is_healthy(free_port())


def test_with_nowhere_to_write_it_says_what_it_needs(image):
    command = start_command(image, TMPDIR=os.fspath(image.folder))
    done = subprocess.run(command, cwd=image.folder, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "add --tmpfs /tmp" in done.stderr
