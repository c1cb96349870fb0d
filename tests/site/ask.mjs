// node ask.mjs FILES: a site's own Python answers each line of JSON, [method, path, query, body], with a line.

import { Buffer } from "node:buffer";
import { mkdtempSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";

const [files, folder] = [process.argv[2], mkdtempSync(`${tmpdir()}/coexist-`)];
const unsqueezed = (name) => gunzipSync(readFileSync(`${files}/python/${name}.bin`));
cpSync(`${files}/python`, folder, { recursive: true });
cpSync(`${files}/python.js`, `${folder}/python.mjs`);
for (const name of ["pyodide.asm.wasm", "python_stdlib.zip"]) writeFileSync(`${folder}/${name}`, unsqueezed(name));
const [{ loadPyodide }, { startApp }] = await Promise.all(["pyodide", "python"].map((name) => import(pathToFileURL(`${folder}/${name}.mjs`))));
const pyodide = await loadPyodide();
const answer = startApp(pyodide, new Uint8Array(unsqueezed("app")), JSON.parse(readFileSync(`${files}/python.json`)).lessons);
rmSync(folder, { recursive: true });

for await (const line of createInterface({ input: process.stdin })) {
  const [status, , content] = answer(...JSON.parse(line));
  const interpreted = pyodide.runPython("from coexist_site.stand_ins.compiling import INTERPRETED as I; names = ' '.join(I); I.clear(); names");
  console.log(JSON.stringify([status, Buffer.from(content).toString(), interpreted]));
}
