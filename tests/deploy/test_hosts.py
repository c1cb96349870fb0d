"""JupyterHub, prefixes, container hosts, and systems that these tests can only imitate."""

import json
import mimetypes
import os
import runpy
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import pytest
import yaml

from benchmarks.harness import LAPTOP, ROOT, chromium, fetch, launched, settle, wait_until
from coexist_cli import executors, serve
from coexist_cli.main import main
from coexist_server.settings import Settings
from coexist_server.web import create_server
from tests.browser.profiles import FLAGS

USER = "/user/name@example.edu"


def test_the_launcher_opens_the_page_through_a_real_jupyter_server(tmp_path):
    points = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]
    about = tmp_path / "coexist-0.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Name: coexist\nVersion: 0\n")
    lines = (
        f"[{group}]\n{name} = {to}\n" for group, own in points.items() for name, to in own.items()
    )
    (about / "entry_points.txt").write_text("".join(lines))
    folders = {f"JUPYTER_{name}_DIR": str(tmp_path) for name in ("CONFIG", "DATA", "RUNTIME")}
    command = (
        sys.executable,
        "-m",
        "jupyter_server",
        "--ip=127.0.0.1",
        "--port={port}",
        "--allow-root",
    )
    command += (f"--ServerApp.base_url={USER}/", "--IdentityProvider.token=sesame")
    environment = folders | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    with launched(
        command, environment=environment, folder=tmp_path, log=tmp_path / "log"
    ) as jupyter:
        hub = jupyter.address + USER
        listing = f"{hub}/server-proxy/servers-info?token=sesame"
        wait_until(lambda: fetch(listing), "Jupyter answers", 60)
        (entry,) = json.loads(fetch(listing)[0])["server_processes"]
        assert entry["launcher_entry"]["title"] == "Coexist"
        wait_until(lambda: fetch(f"{hub}/coexist/healthz?token=sesame"), "Coexist answers", 90)
        with chromium(*FLAGS) as browser:
            page, failed = browser.new_page(viewport=LAPTOP), []
            page.goto(listing)
            page.on("response", lambda answer: answer.status < 400 or failed.append(answer.url))
            page.goto(f"{hub}/coexist/?b1=0.75&panels=regions")
            settle(page)
            assert "only one species persists" in page.inner_text(".sentence")
            assert (
                page.get_by_role("link", name="Lessons").get_attribute("href")
                == f"{USER}/coexist/lessons"
            )
        assert not failed


@pytest.mark.parametrize(
    "name",
    [
        "COEXIST_URL_PREFIX",
        "DASH_REQUESTS_PATHNAME_PREFIX",
        "DASH_URL_BASE_PATHNAME",
        "SCRIPT_NAME",
    ],
)
def test_each_usual_variable_sets_the_prefix(name):
    for given, prefix in (
        (f"{USER}/proxy/8050/", f"{USER}/proxy/8050"),
        ("/user/name%40example.edu", USER),
        ("/user/Zoë B", "/user/Zo%C3%AB%20B"),
    ):
        assert Settings.from_environment({name: given}).prefix == prefix


def test_the_hosts_files_fit_the_image():
    (render,) = yaml.safe_load((ROOT / "render.yaml").read_text("utf-8"))["services"]
    port = tomllib.loads((ROOT / "fly.toml").read_text("utf-8"))["http_service"]["internal_port"]
    assert (render["runtime"], render["healthCheckPath"]) == ("docker", "/healthz")
    assert f"PORT={port}" in (ROOT / "Dockerfile").read_text("utf-8")


def test_the_images_kernels_suit_its_processor_whoever_built_it():
    script = runpy.run_path(str(ROOT / "deploy/processor.py"))
    family, modern = script["family"], dict.fromkeys(script["_V3"], True)
    assert family("x86_64", modern, "") == family("x86_64", modern, "x86-64-v3") == "x86-64-v3"
    assert family("x86_64", {}, "") == family("x86_64", modern, "x86-64") == "x86-64"
    assert family("x86_64", modern | {"fma": False}, "x86-64-v3") == "x86-64"
    assert family("aarch64", {}, "") == "generic"


@pytest.mark.parametrize("encoding", ["cp1252", "cp932", "ascii"])
def test_help_and_errors_print_in_any_code_page(encoding, tmp_path, monkeypatch):
    with (tmp_path / "out").open("w", encoding=encoding) as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        for command in ("serve", "run", "reproduce", "sweep", "pairs", "fit", "figure", "lessons"):
            with pytest.raises(SystemExit, match="0"):
                main([command, "--help"])
        assert main(["run", "equilibria", "r=木"]) == 2
    text = " ".join((tmp_path / "out").read_text(encoding).split())
    assert ("tables of λ, α" if encoding == "cp932" else "tables of lambda, alpha") in text


def test_a_registry_cannot_change_the_types_of_the_pages_files(client):
    for ending in (".js", ".css", ".svg"):
        mimetypes.add_type("text/plain", ending)
    create_server(Settings.from_environment(), {})
    kinds = [
        client.get(f"/assets/{name}").mimetype
        for name in ("boot.js", "1-base.css", "icons/sun.svg")
    ]
    assert kinds == ["text/javascript", "text/css", "image/svg+xml"]


@pytest.mark.parametrize(
    ("asked", "platform", "count"), [(None, "linux", 3), (128, "linux", 128), (128, "win32", 61)]
)
def test_workers_keep_to_a_quota_and_to_what_windows_allows(asked, platform, count, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda _: 3)
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform=platform))
    with executors.executor(asked, None) as (_, workers):
        assert workers == count


def test_on_macos_nothing_forks_after_blas(client, monkeypatch):
    code = "import sys; sys.platform = 'darwin'; from coexist_server.gunicorn_config import *"
    check = f"import flask; {code}; print(preload_app, 'numpy' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", check], cwd=ROOT).split() == [b"False"] * 2
    )
    served = []
    monkeypatch.setattr(
        serve, "run_waitress", lambda server, listener, _: served.append(listener.close() or server)
    )
    monkeypatch.setattr(sys, "platform", "darwin")
    serve.serve("127.0.0.1", 0, 2, browser=False)
    assert served == [client.application]
