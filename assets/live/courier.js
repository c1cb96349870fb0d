// Requests made by a worker, on a touch screen. Under a moving finger, a browser puts off the page's
// other tasks. A fetch is several of those, and a worker's message is one.
//
// This file is both ends: the page imports it, and it runs itself as the worker.

import { computesHere, request } from "./request.js";

const waiting = new Map();
let [worker, sent] = [null, 0];

/** As `request`. The page asks for itself until the worker has started, which in an old browser is never. */
export function send(url, body) {
  if (!worker || body) return request(url, { body });
  worker.postMessage([++sent, url]);
  return new Promise((resolve) => waiting.set(sent, resolve));
}

if (globalThis.DedicatedWorkerGlobalScope) {
  addEventListener("message", async ({ data: [number, url] }) => postMessage([number, await request(url)]));
  postMessage([]);
} else if (globalThis.matchMedia?.("(pointer: coarse)").matches && !computesHere()) {
  const started = new Worker(import.meta.url, { type: "module" });
  started.addEventListener("error", (event) => event.preventDefault());
  started.addEventListener("message", ({ data: [number, outcome] }) => {
    worker = started;
    waiting.get(number)?.(outcome);
    waiting.delete(number);
  });
}
