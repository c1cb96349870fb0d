// The live loop. The newest value always wins, and nothing queues.
//
// While values change, frames (frames.js) bring a draft of every panel in view. Once they rest, each panel
// asks for its full result, piece by piece: those in view at once, and the others when all else is done.
//
// Events: "offline" and "online"; "busy", whose detail is whether a panel in view has been put off; and
// "refused", whose detail is the status.

import { Frames, MOST_IN_FLIGHT } from "./frames.js";
import { request } from "./request.js";

/** How long values must stay unchanged, with a slider held and otherwise, to count as at rest. */
const REST_MS = { dragging: 250, otherwise: 60 };

export class Loop extends EventTarget {
  #store;
  #panels;
  #frames;
  #timer = null;
  #restsAt = 0;
  /** The request that each panel has under way: its `key`, `step` and `controller`. */
  #flights = new Map();
  /** For each panel whose last request brought nothing: `until` when it waits, and if it was `busy` or `idle`. */
  #setbacks = new Map();

  constructor(store, panels, url, version) {
    super();
    [this.#store, this.#panels, this.#frames] = [store, panels, new Frames(store, panels, this)];
    /** With the version in its address, an answer may be kept by any cache. */
    this.address = (path, pairs) => `${url}/${path}?${new URLSearchParams([...pairs, ["v", version]])}`;
    store.addEventListener("change", () => this.#changed());
    for (const panel of panels) panel.addEventListener("view", () => this.#pump());
    this.#changed();
  }

  say(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  #changed() {
    this.#restsAt = performance.now() + REST_MS[this.#store.dragging ? "dragging" : "otherwise"];
    this.#frames.changed();
    this.#pump();
  }

  /** Start whatever is due, and come back when that is done or the next thing is due. */
  #pump() {
    const [frames, now] = [this.#frames, performance.now()];
    let next = Infinity;
    const at = (due, task) => (due <= now ? task().then(() => this.#pump()) : (next = Math.min(next, due)));
    at(frames.due, () => frames.advance());
    for (const panel of this.#panels) {
      const [key, flight] = [frames.keyOf(panel), this.#flights.get(panel)];
      // The server drops work that nobody waits for.
      if (flight?.step && flight.key !== key) flight.controller.abort();
      panel.busy = !frames.shown || (Boolean(key) && !(frames.settled && panel.isFinal(key)));
      panel.behind = Boolean(key && panel.key) && panel.key !== key;
      if (this.#isDone(panel)) this.#setbacks.delete(panel);
      else if (!flight) at(this.#due(panel), () => this.#advance(panel));
    }
    clearTimeout(this.#timer);
    if (next < Infinity) this.#timer = setTimeout(() => this.#pump(), Math.ceil(next - now));
    this.say("busy", [...this.#setbacks].some(([panel, { busy, idle }]) => panel.inView && busy && !idle));
  }

  #isDone(panel) {
    const key = this.#frames.keyOf(panel);
    return !key || panel.isFinal(key);
  }

  /** A draft that is too heavy for a frame follows by itself. One also stands in for a result that is put off. */
  #wantsDraft(panel) {
    const isOutdated = panel.inView && panel.key !== this.#frames.keyOf(panel);
    return isOutdated && (this.#frames.shown.question.dragging || this.#setbacks.has(panel));
  }

  #due(panel) {
    if (this.#flights.size >= MOST_IN_FLIGHT || panel.inView === null) return Infinity;
    const { until = 0, idle } = this.#setbacks.get(panel) ?? {};
    const retryAt = idle && panel.inView ? 0 : until;
    if (this.#wantsDraft(panel)) return retryAt;
    const isTurn = panel.inView || !(this.#flights.size || this.#panels.some((each) => each.inView && !this.#isDone(each)));
    return this.#frames.settled && isTurn ? Math.max(retryAt, this.#restsAt) : Infinity;
  }

  /** Bring a panel one step nearer to its final picture. */
  async #advance(panel) {
    const [frames, key, askedAt] = [this.#frames, this.#frames.keyOf(panel), performance.now()];
    if (panel.isComplete(key)) return panel.finish();
    const [step, idle, controller] = [this.#wantsDraft(panel) ? 0 : panel.nextStep(key), !panel.inView, new AbortController()];
    const pairs = [["link", frames.shown.link], ...frames.shown.hold, ["step", step], ...(idle ? [["idle", 1]] : [])];
    this.#flights.set(panel, { key, step, controller });
    const outcome = await request(this.address(`panels/${panel.id}`, pairs), controller);
    this.#flights.delete(panel);
    if (controller.signal.aborted) return;
    frames.hear(outcome);
    const { answer: view, failure, busy, wait } = outcome;
    if (wait) return this.#setbacks.set(panel, { until: performance.now() + wait, busy, idle });
    if (step) this.#setbacks.delete(panel);
    // A late draft still beats an older picture, but must not replace a newer one.
    if (key !== frames.keyOf(panel) && panel.drawnAt > askedAt) return;
    const failed = { message: `The server could not draw this panel (error ${failure}).`, progress: 1 };
    panel.show({ ...(view ?? failed), key }, !(view?.progress >= 1 && frames.settled));
  }
}
