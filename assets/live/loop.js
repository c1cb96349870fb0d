// The live loop. The newest value always wins, and nothing queues.
//
// While values change, frames (frames.js) bring a draft of every panel in view. Once they rest, each panel
// asks for its full result, piece by piece: those in view at once, and the others when all else is done.
//
// Events: "offline" and "online"; "busy", whose detail is whether panels in view are being put off; and
// "refused", whose detail is the status.

import { Frames, MOST_IN_FLIGHT } from "./frames.js";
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
  /** The request that each panel has under way: its `key`, `step`, `idle` and `controller`. */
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
      const behind = Boolean(key && panel.key) && panel.key !== key;
      panel.behind = behind;
      panel.busy = !shown || (Boolean(key) && !settled) || unfinished.includes(panel);
      // The server drops work that nobody waits for, and no longer puts off what has come into view.
      if (flight?.step && (flight.key !== key || (flight.idle && panel.inView))) flight.controller.abort();
      if (flight || !unfinished.includes(panel) || panel.inView === null || this.#flights.size >= MOST_IN_FLIGHT) continue;
      const isItsTurn = panel.inView || (seenAreFinal && !this.#flights.size);
      // A draft that no frame has brought follows by itself.
      if (panel.inView && behind) this.#advance(panel, 0);
      else if (settled && !this.#restTimer && isItsTurn) this.#advance(panel, panel.nextStep(key));
    }
  }

  /** Bring a panel one step nearer to its final picture. Step 0 is a draft. */
  async #advance(panel, step) {
    const flight = { key: this.#keyOf(panel), step, idle: !panel.inView, controller: new AbortController() };
    this.#flights.set(panel, flight);
    await (panel.isComplete(flight.key) ? panel.finish() : this.#fetch(panel, flight));
    this.#flights.delete(panel);
    this.update();
  }

  async #fetch(panel, flight) {
    const { key, step, idle, controller: { signal } } = flight;
    const [{ link, hold }, askedAt] = [this.#frames.shown, performance.now()];
    const pairs = [["link", link], ...hold, ["step", step], ...(idle ? [["idle", 1]] : [])];
    const outcome = await request(this.address(`panels/${panel.id}`, pairs), { signal });
    if (signal.aborted) return;
    this.hear(outcome);
    const { answer: view, failure, busy, wait } = outcome;
    if (busy && !idle) this.say("busy", true);
    // A first picture that is put off gives way to its draft.
    if (wait) return busy && !idle && step && !panel.key ? this.#fetch(panel, { ...flight, step: 0 }) : sleep(wait, signal);
    // A late draft still beats an older picture, but must not replace a newer one.
    if (key !== this.#keyOf(panel) && panel.drawnAt > askedAt) return;
    this.#frames.keepIfFinal(view);
    const failed = { message: `The server could not draw this panel (error ${failure}).`, progress: 1 };
    panel.show({ ...(view ?? failed), key }, !(view?.progress >= 1 && this.#frames.settled));
  }
}
