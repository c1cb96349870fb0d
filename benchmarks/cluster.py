"""What compose.yaml describes, from real programs on loopback: Redis, two replicas and nginx."""

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import ROOT, Server, free_port, launched, process_of, wait_until

PREFIX = "/biology/coexist"
GUNICORN = (sys.executable, "-m", "gunicorn", "app:server", "--bind", "127.0.0.1:{port}")


def program(name: str) -> str | None:
    """Debian keeps nginx where only root's PATH looks."""
    return shutil.which(name, path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")


def _listens(port: int) -> bool:
    with socket.create_connection(("127.0.0.1", port)):
        return True


@contextmanager
def redis_server(port: int, folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    words = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with process_of(words, cwd=folder, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: _listens(port), "Redis is up")
        yield process


@contextmanager
def nginx(replicas: list[Server], folder: Path) -> Iterator[Server]:
    """deploy/nginx.conf as it is, but for its addresses and folders. Its log is nginx.log."""
    port, text = free_port(), (ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
    changes = {
        "/tmp/": f"{folder}/",
        "/dev/stdout": f"{folder}/nginx.log",
        "listen 8080": f"listen 127.0.0.1:{port}",
    } | {
        f"replica{number}:8050": replica.address.removeprefix("http://")
        for number, replica in enumerate(replicas, start=1)
    }
    for old, new in changes.items():
        assert old in text, f"nginx.conf no longer has {old}"
        text = text.replace(old, new)
    (folder / "nginx.conf").write_text(text, encoding="utf-8")
    command = (program("nginx") or "nginx", "-c", f"{folder}/nginx.conf", "-g", "daemon off;")
    with launched(command, port=port, log=folder / "nginx.log") as server:
        yield server


@dataclass
class Cluster:
    address: str
    """The site's, with its prefix."""
    replicas: list[Server]
    redis_port: int
    folder: Path
    """Has replica1.log, replica2.log and nginx.log."""


@contextmanager
def cluster(folder: Path, redis_port: int, workers: int = 2) -> Iterator[Cluster]:
    """The caller starts Redis, so that it can stop it too."""
    environment = {
        "COEXIST_REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
        "COEXIST_URL_PREFIX": PREFIX,
        "COEXIST_CACHE_DIR": str(folder / "unused"),
        "WEB_CONCURRENCY": str(workers),
    }
    with ExitStack() as stack:
        replicas = [
            stack.enter_context(launched(GUNICORN, environment=environment, log=folder / name))
            for name in ("replica1.log", "replica2.log")
        ]
        for replica in replicas:
            replica.wait_until_ready()
        proxy = stack.enter_context(nginx(replicas, folder))
        proxy.wait_until_ready()
        yield Cluster(proxy.address + PREFIX, replicas, redis_port, folder)
