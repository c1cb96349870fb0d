// node pack.mjs PYODIDE APP OUT: runs pack.py in Pyodide, on the files in APP.

import process from "node:process";
import { pathToFileURL } from "node:url";

const [runtime, app, out] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${runtime}/pyodide.mjs`));
const { FS, runPython } = await loadPyodide({ env: { PYTHONNODEBUGRANGES: "1" } });
for (const [inside, root] of [["/app", app], ["/out", out]]) {
  FS.mkdir(inside);
  FS.mount(FS.filesystems.NODEFS, { root }, inside);
}
try {
  runPython("import sys; sys.dont_write_bytecode = True; sys.path.insert(0, '/app'); from coexist_site import pack; pack.main()");
} catch ({ message }) {
  console.error(message);
  process.exit(1);
}
