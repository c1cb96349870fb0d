// Stands in for the server: the page's requests wait here for Python, which takes one at a time.

const isFrame = ({ path }) => path.endsWith("/state");
/** What a server says of work that it has put off. */
const PUT_OFF = [202, { "Content-Type": "application/json", "X-Cache": "none", "Retry-After": "1" }, "{}"];

/** Its "change" event follows any change to `share`, `ready`, `failure` or `isAwaited`. */
export class Engine extends EventTarget {
  share = 0;
  ready = false;
  failure = null;
  #worker = null;
  #queue = [];
  #current = null;

  get isAwaited() {
    return !this.ready && this.#queue.length > 0;
  }

  start() {
    if (this.#worker) return;
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.addEventListener("message", ({ data }) => this.#hear(data));
    this.#worker.addEventListener("error", () => this.#hear({ failure: "a file did not load" }));
  }

  #hear({ answer, failure, share, ready }) {
    if (answer) {
      this.#current.resolve(answer);
      this.#current = null;
      return this.#next();
    }
    this.failure = failure ?? null;
    if (failure) {
      // The page asks again by itself, and that starts another.
      this.#worker?.terminate();
      for (const request of [this.#current, ...this.#queue.splice(0)]) request?.reject(new TypeError(failure));
      [this.#worker, this.#current] = [null, null];
    }
    [this.share, this.ready] = [share ?? this.share, Boolean(ready)];
    this.#next();
    this.dispatchEvent(new Event("change"));
  }

  /** A frame goes before all else, so long work gives way to a slider between its pieces. */
  #next() {
    if (!this.ready || this.#current || !this.#queue.length) return;
    [this.#current] = this.#queue.splice(Math.max(0, this.#queue.findIndex(isFrame)), 1);
    const { method, path, query, body } = this.#current;
    this.#worker.postMessage([method, path, query, body]);
  }

  #drop(isUnwanted, settle) {
    this.#queue.filter(isUnwanted).forEach(settle);
    this.#queue = this.#queue.filter((request) => !isUnwanted(request));
  }

  /** Of the frames that wait, only the newest is of any use. */
  dropFrames(path) {
    this.#drop((request) => request.path === path, ({ resolve }) => resolve(PUT_OFF));
    if (!this.ready) this.dispatchEvent(new Event("change"));
  }

  /** As `fetch`. `path` is from the site's root. */
  async ask(path, query, { method = "GET", body = "", signal } = {}) {
    const [status, headers, content] = await new Promise((resolve, reject) => {
      const request = { method, path, query, body, resolve, reject };
      if (isFrame(request)) this.dropFrames(path);
      this.#queue.push(request);
      signal?.addEventListener("abort", () => {
        this.#drop((other) => other === request, () => {});
        reject(signal.reason);
      });
      this.start();
      this.#next();
      if (!this.ready) this.dispatchEvent(new Event("change"));
    });
    const response = new Response(content, { status, headers });
    // The queue paces the frames, by dropping those that are overtaken.
    response.headers.set("X-Pace", "0");
    response.headers.set("Date", new Date().toUTCString());
    return response;
  }
}
