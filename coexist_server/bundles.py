"""Sending scripts and styles cheaply: compressed once, and kept by the browser."""

import hashlib
import threading
from collections.abc import Callable
from pathlib import Path

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request, send_from_directory
from flask_compress import Compress

_ENCODINGS = ["br", "gzip"]
_ROUTE = "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"


def compress_answers(server: Flask) -> Compress:
    server.config.update(COMPRESS_ALGORITHM=_ENCODINGS, COMPRESS_STREAMS=False)
    # An answer is compressed for one reader, so speed counts for more than size.
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_BR_LEVEL=1)
    return Compress(server)


def keep_bundles(server: Flask) -> None:
    """Plotly's script is 5 MB, takes 0.1 s or more to compress, and a class asks for it at once."""
    read: Callable[..., Response] = server.view_functions[_ROUTE]  # type: ignore[assignment]
    kept: dict[tuple[str, str, str | None], Response] = {}
    lock = threading.Lock()
    # Not attached to the server, and so with the library's own, more thorough, levels.
    thorough = Flask(__name__, static_folder=None)
    thorough.config["COMPRESS_ALGORITHM"] = _ENCODINGS
    compress = Compress(thorough)

    def serve(package_name: str, fingerprinted_path: str) -> Response:
        name, has_fingerprint = check_fingerprint(fingerprinted_path)
        if not (has_fingerprint and name.endswith(".js")):
            return read(package_name, fingerprinted_path)
        with lock:
            found = kept.get((package_name, name, request.accept_encodings.best_match(_ENCODINGS)))
            if found is None:
                found = compress.after_request(read(package_name, fingerprinted_path))
                if found.status_code == 200:
                    kept[package_name, name, found.content_encoding] = found
        return Response(found.get_data(), found.status_code, found.headers.copy())

    server.view_functions[_ROUTE] = serve


def serve_assets(server: Flask, folder: Path) -> str:
    """Gives a path for `folder` that changes with its files, so that browsers may keep them.

    A page is some sixty files, and would otherwise ask about each of them at every visit.
    """
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*.*")):
        digest.update(file.read_bytes())
    own = digest.hexdigest()[:12]

    @server.get("/_kept/<version>/assets/<path:name>")
    def asset(version: str, name: str) -> Response:
        response = send_from_directory(folder, name)
        if version == own:
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        return response

    return f"/_kept/{own}"
