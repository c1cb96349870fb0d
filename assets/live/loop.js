// The live loop. The newest value always wins, and nothing queues.
//
// While values change, only frames (frames.js) are asked for. Once they rest, each panel asks for its
// full result, step by step: those in view at once, and the others when all else is done.
//
// Events: "offline" and "online"; "busy", whose detail is whether panels in view are being put off; and
// "refused", whose detail is the status.

import { Frames, MOST_IN_FLIGHT } from "./frames.js";
import { countsFor } from "./own-counts.js";
import { request, sleep } from "./request.js";

/** How long values must stay unchanged, with a slider held and otherwise, to count as at rest. */
const REST_MS = { dragging: 250, otherwise: 60 };

export class Loop extends EventTarget {
  /** The pause that the server wants between frames, and the time on its clock when it said so. */
  pace = { pause: 0, date: 0, heardAt: -Infinity };
  #panels;
  #frames;
  /** Null once the values are at rest. */
  #restTimer = null;
  /** The request that each panel has under way: its `key`, `idle` and `controller`. */
  #flights = new Map();

  constructor(store, panels, url, version) {
    super();
    [this.#panels, this.#frames] = [panels, new Frames(store, panels, this)];
    /** With the version in its address, an answer may be kept by any cache. */
    this.address = (path, pairs) => `${url}/${path}?${new URLSearchParams([...pairs, ["v", version]])}`;
    store.addEventListener("change", () => this.#changed(store.dragging));
    for (const panel of panels) panel.addEventListener("view", () => this.update());
    this.#changed(false);
  }

  say(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  /** What an outcome says of the server. An answer from a cache has the pace of its own day. */
  hear({ wait, busy, pace, date }) {
    this.say(wait && !busy ? "offline" : "online");
    if (date >= this.pace.date) this.pace = { pause: pace, date, heardAt: performance.now() };
  }

  #changed(dragging) {
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#restTimer = null;
      this.update();
    }, REST_MS[dragging ? "dragging" : "otherwise"]);
    this.#frames.changed();
    this.update();
  }

  /** The inputs that a panel should show, as the server names them. None while it is hidden. */
  #keyOf(panel) {
    return this.#frames.shown?.keys[panel.id];
  }

  /** Mark each panel as it stands, and start or stop its request. */
  update() {
    const { shown, settled } = this.#frames;
    const unfinished = this.#panels.filter((panel) => this.#keyOf(panel) && !panel.isFinal(this.#keyOf(panel)));
    const seenAreFinal = !unfinished.some(({ inView }) => inView);
    if (seenAreFinal) this.say("busy", false);
    for (const panel of this.#panels) {
      const [key, flight] = [this.#keyOf(panel), this.#flights.get(panel)];
      const behind = (panel.behind = Boolean(key && panel.key) && panel.key !== key);
      panel.busy = !shown || (Boolean(key) && !settled) || unfinished.includes(panel);
      // The server drops work that nobody waits for, and no longer puts off what has come into view.
      if (flight && (flight.key !== key || (flight.idle && panel.inView))) flight.controller.abort();
      if (flight || !unfinished.includes(panel) || panel.inView === null || this.#flights.size >= MOST_IN_FLIGHT) continue;
      const isItsTurn = panel.inView || (seenAreFinal && !this.#flights.size);
      if (settled && !this.#restTimer && isItsTurn) this.#advance(panel, key, behind && panel.inView ? 0 : panel.nextStep(key));
    }
  }

  /** Bring a panel one step nearer to its final picture. */
  async #advance(panel, key, step) {
    const flight = { key, idle: !panel.inView, controller: new AbortController() };
    this.#flights.set(panel, flight);
    await (panel.isComplete(key) ? panel.finish() : this.#fetch(panel, flight, step));
    this.#flights.delete(panel);
    this.update();
  }

  /** Step 0 is a draft, for a panel that would otherwise go on showing other values, or nothing. */
  async #fetch(panel, flight, step) {
    const [{ key, idle, controller: { signal } }, { link, hold }] = [flight, this.#frames.shown];
    const pairs = [["link", link], ...hold, ["step", step], ...(idle ? [["idle", 1]] : [])];
    const outcome = await request(this.address(`panels/${panel.id}`, pairs), { signal, body: countsFor(link) });
    if (signal.aborted) return;
    this.hear(outcome);
    const { answer: view, failure, busy, wait } = outcome;
    if (busy && !idle) this.say("busy", true);
    if (wait) return busy && !idle && step && !panel.key ? this.#fetch(panel, flight, 0) : sleep(wait, signal);
    this.#frames.keepIfFinal(view);
    const failed = { message: `The server could not draw this panel (error ${failure}).`, progress: 1 };
    panel.show({ ...(view ?? failed), key }, !(view?.progress >= 1 && this.#frames.settled));
  }
}
