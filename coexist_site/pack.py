"""Run in Pyodide at build time: imports all of the app, and packs it with what it needs.

Whatever was imported goes in as bytecode, since to compile it would take most of each start.
"""

import ast
import importlib
import importlib.util
import json
import marshal
import sys
import zipfile
from pathlib import Path

from coexist_site.in_browser import start

APP, OUT = Path("/app"), Path("/out")
_OURS = ("callbacks", "coexist_core", "coexist_server", "coexist_site", "layouts")
_NEVER_USED = (
    *("_pyrepl", "doctest", "ftplib", "http/", "imaplib", "mailbox", "multiprocessing", "optparse"),
    *("pdb", "pickletools", "pydoc", "smtplib", "tarfile", "unittest", "wsgiref", "xmlrpc"),
)
"""The largest parts of the standard library that nothing here could come to import."""
_SELDOM_USED = ("openpyxl/", "rdata/")
"""Their source is smaller than their bytecode."""


def _import_later_ones() -> None:
    """Those that our modules import inside a function. One that is missing stops the build."""
    for module in list(sys.modules.values()):
        if module.__name__.startswith(_OURS) and module.__file__:
            for node in ast.walk(ast.parse(Path(module.__file__).read_bytes())):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    exec(ast.unparse(node), {})
    for name in ("numpy.ma", "numpy.linalg", "numpy.random"):
        importlib.import_module(name)


def _bytecode(source: bytes, name: str) -> bytes:
    code = compile(source, name, "exec", dont_inherit=True, optimize=2)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def main() -> None:
    start()
    _import_later_ones()
    imported = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    files = {}
    for file in sorted(each for each in APP.rglob("*") if each.is_file()):
        name = str(file.relative_to(APP))
        if str(file) in imported and file.suffix == ".py" and not name.startswith(_SELDOM_USED):
            files[f"{name}c"] = _bytecode(file.read_bytes(), name)
        elif not (file.suffix == ".py" and name.startswith(_OURS)):
            files[name] = file.read_bytes()
    # A line with each file's name and size, and then the files.
    index = json.dumps([(name, len(content)) for name, content in files.items()])
    (OUT / "app").write_bytes(b"".join([f"{index}\n".encode(), *files.values()]))

    library = next(path for path in sys.path if path.endswith(".zip"))
    with zipfile.ZipFile(library) as old, zipfile.ZipFile(OUT / "python_stdlib.zip", "w") as new:
        for name in old.namelist():
            if f"{library}/{name}" in imported and name.endswith(".py"):
                new.writestr(zipfile.ZipInfo(f"{name}c"), _bytecode(old.read(name), name))
            elif not name.startswith(_NEVER_USED):
                new.writestr(zipfile.ZipInfo(name), old.read(name))
