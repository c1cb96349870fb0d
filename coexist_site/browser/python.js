// Starts Python from the files that coexist_site/engine.py makes. A worker and the tests both use this.

const PYODIDES_OWN = /\.(wasm|zip)$/;

/** `onBytes` hears of each stretch that arrives. */
async function unsqueezed(get, address, onBytes) {
  const response = await get(`${address}.bin`);
  if (!response.ok) throw new Error(`a file did not load (${response.status})`);
  const counter = new TransformStream({
    transform(bytes, controller) {
      onBytes(bytes.length);
      controller.enqueue(bytes);
    },
  });
  const body = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return new Response(body, { headers: { "Content-Type": "application/wasm" } });
}

function unpack({ FS }, bytes) {
  let at = bytes.indexOf(10) + 1;
  for (const [name, size] of JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)))) {
    const path = `/app/${name}`;
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, bytes.subarray(at, (at += size)), { canOwn: true });
  }
}

/** A function from a method, path, query and body to [status, headers, bytes], for a started Pyodide. */
export function startApp(pyodide, app, lessons) {
  unpack(pyodide, app);
  pyodide.FS.mkdir("/lessons");
  for (const [name, source] of Object.entries(lessons)) pyodide.FS.writeFile(`/lessons/0-${name}.md`, source);
  const answer = pyodide.runPython("import sys; sys.path.insert(0, '/app'); from coexist_site.in_browser import start; start()");
  return (...request) => {
    const result = answer(...request);
    try {
      return result.toJs({ create_pyproxies: false });
    } finally {
      result.destroy();
    }
  };
}

/** As `startApp`, in a worker. `onShare` hears how much of the download is done. */
export async function downloadAndStart(onShare) {
  const [folder, get] = [new URL("python/", import.meta.url).href, fetch.bind(globalThis)];
  const { bytes, lessons } = await (await get(new URL("python.json", import.meta.url))).json();
  let done = 0;
  const download = (address) => unsqueezed(get, address, (more) => onShare((done += more) / bytes));
  // Pyodide only logs a file that fails to load, and then waits for ever.
  const failed = new Promise((_, fail) => {
    globalThis.fetch = (address) => (PYODIDES_OWN.test(address) ? download(address) : get(address)).catch(fail);
  });
  const app = download(`${folder}app`).then((response) => response.arrayBuffer());
  const runtime = import(`${folder}pyodide.mjs`).then(({ loadPyodide }) => loadPyodide({ indexURL: folder }));
  const [pyodide, content] = await Promise.race([Promise.all([runtime, app]), failed]);
  return startApp(pyodide, new Uint8Array(content), lessons);
}
