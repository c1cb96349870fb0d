// Starts a page of the static site, with Python in a worker in place of the server.

import { Engine } from "./engine.js";

const files = new URL(".", import.meta.url).href;
const home = new URL("../..", files).pathname;
const TOO_OLD = "This copy of Coexist computes in your browser, and this browser cannot: it lacks WebAssembly with SIMD, or has it turned off. Use Safari 16.4, Chrome or Edge 112, Firefox 114, or anything later, and open:";
/** The least module that has a SIMD instruction. */
const SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11];

function showProgress(engine) {
  const [bar, words, progress] = ["div", "span", "progress"].map((tag) => document.createElement(tag));
  Object.assign(bar, { className: "engine", hidden: true }).append(words, progress);
  words.setAttribute("role", "status");
  progress.setAttribute("aria-label", "Download");
  document.body.append(bar);
  engine.addEventListener("change", () => {
    const { share, ready, failure, isAwaited } = engine;
    const doing = share < 1 ? "Loading the models into your browser…" : "Starting the models…";
    const text = failure ? `The models could not run (${failure.slice(0, 200)}). Check the connection.` : doing;
    if (words.textContent !== text) words.textContent = text;
    [bar.hidden, progress.hidden, progress.value] = [ready, Boolean(failure), share];
    document.documentElement.classList.toggle("awaits-engine", isAwaited);
  });
}

/** `frame` is this page's answer for a link with no values, if it has one. */
function answerLocally(engine, frame) {
  const fromNetwork = fetch.bind(window);
  window.fetch = (address, options) => {
    const { origin, pathname, search, searchParams } = new URL(address, location.href);
    const path = pathname.slice(home.length - 1);
    if (origin !== location.origin || !/^\/(_live|api)\//.test(path)) return fromNetwork(address, options);
    const isDefault = frame && path.endsWith("/state") && searchParams.has("rest") && ["", "v=1"].includes(searchParams.get("link"));
    if (!isDefault) return engine.ask(path, search.slice(1), options);
    engine.dropFrames(path);
    return Promise.resolve(new Response(JSON.stringify(frame)));
  };
}

async function start() {
  if (!window.WebAssembly?.validate(new Uint8Array(SIMD)) || !window.DecompressionStream) return window.coexist.refuse(TOO_OLD);
  const engine = new Engine();
  window.coexist.computesHere = true;
  showProgress(engine);
  const text = await (await fetch(`${files}pages/${document.querySelector("script[data-page]").dataset.page}.json`)).text();
  const { script, reads, frame, ...given } = JSON.parse(text.replaceAll('"/(home)/', `"${home}`));
  // Without the network to share, it need not wait for the page.
  if (!reads && navigator.serviceWorker?.controller) engine.start();
  answerLocally(engine, frame);
  const addresses = { home, plotly: `${files}plotly.min.js`, live: `${home}_live`, api: `${home}api/v1`, version: "site" };
  await (await import(`${files}assets/${script}`)).start({ ...given, ...addresses });
  // A frame on another site, or plain http, may have no service worker. All but offline use works without.
  const keep = () => navigator.serviceWorker?.register(`${home}service-worker.js`).catch(() => {});
  if (reads) return navigator.serviceWorker?.controller && keep();
  engine.addEventListener("change", () => engine.ready && keep());
  if (engine.ready) keep();
  engine.start();
}

start().catch(window.coexist.failed);
