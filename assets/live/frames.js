// A frame is one request. It resolves the edits, and brings a draft of every panel in view, all for the
// same values. Frames overlap, so a slow network costs lag and not pictures. The server sets their pace.

import { send } from "./courier.js";

/** Without HTTP/2 a browser has six connections to a host, and would queue any further request. */
export const MOST_IN_FLIGHT = 5;
/** A server that wants a longer pause than `crowded` gets one frame at a time. */
const PAUSE_MS = { least: 26, crowded: 180, afterFailure: 1500 };
/** A frame is light work, so this long a silence means that the server has gone. */
const SILENCE_MS = 5000;
const [MOST_BEHIND, MOST_KEPT] = [2, 120];

// A tab in the background is not repainted.
const repaint = () => document.hidden || new Promise((wake) => requestAnimationFrame(wake));

export class Frames {
  /** The frame on show: its `question`, `hold` and `number`, and the server's `link` and `keys`. */
  shown = null;
  #store;
  #panels;
  #loop;
  #asked = { number: 0, at: -Infinity };
  #newest = 0;
  #flying = 0;
  #turn = Promise.resolve();
  #retryAt = 0;
  /** The pause that the server wants between frames, and the time on its clock when it said so. */
  #pace = { pause: 0, date: 0 };
  /** When the present drag began, and the axis ranges that it keeps. */
  #drag = null;
  /** The panels that drags of one slider are known to change. */
  #moving = { drag: null };
  /** Answers at rest by their link, and final views by their key. No cache has them: many addresses lead to each. */
  #kept = new Map();

  constructor(store, panels, loop) {
    [this.#store, this.#panels, this.#loop] = [store, panels, loop];
  }

  changed() {
    if (!this.#store.dragging) this.#drag = null;
    else this.#drag ??= { at: performance.now(), hold: this.#panels.flatMap(({ hold }) => hold).map((item) => ["hold", item]) };
  }

  /** Whether the frame on show is for the present values. */
  get settled() {
    return this.shown?.question.revision === this.#store.revision;
  }

  /** The inputs that a panel should show, as the server names them. None while it is hidden. */
  keyOf(panel) {
    return this.shown?.keys[panel.id];
  }

  /** When the next frame should be asked for. In a crowd a drag's first frame waits too, so that a click takes just one. */
  get due() {
    const { pause } = this.#pace;
    const crowded = pause > PAUSE_MS.crowded;
    if (this.#asked.question?.revision === this.#store.revision || this.#flying >= (crowded ? 1 : MOST_IN_FLIGHT)) return Infinity;
    const since = crowded && this.#drag ? Math.max(this.#asked.at, this.#drag.at - PAUSE_MS.least) : this.#asked.at;
    return Math.max(since + Math.max(PAUSE_MS.least, pause), this.#retryAt);
  }

  /** What an outcome says of the server. An answer from a cache has the pace of its own day. */
  hear({ wait, busy, pace, date }) {
    this.#loop.say(wait && !busy ? "offline" : "online");
    if (date >= this.#pace.date) this.#pace = { pause: pace, date };
  }

  /** Each panel to draft, with the key that it has. A moving one goes without, so that a value has one address. */
  #drafts({ query, dragging, drag, fresh }) {
    if (dragging && drag !== this.#moving.drag) this.#moving = { drag };
    // A release or a new link goes straight to the final pictures.
    const plots = !fresh && (dragging || query !== this.#asked.query);
    return this.#panels
      .filter((panel) => (panel.hasPlot ? plots && panel.inView : panel.inView || !dragging))
      .map(({ id, key }) => ["draw", `${id}:${fresh || (dragging && this.#moving[id]) ? "" : key}`]);
  }

  async advance() {
    const [question, hold, number] = [this.#store.ask(), this.#drag?.hold ?? [], this.#asked.number + 1];
    const pairs = [["link", question.query], ...hold, ...this.#drafts(question), ...(question.dragging ? [] : [["rest", 1]])];
    const frame = (this.#asked = { question, query: question.query, hold, number, at: performance.now() });
    const known = question.fresh && this.#kept.get(question.query);
    const silence = setTimeout(() => number > this.#newest && this.#loop.say("offline"), SILENCE_MS);
    this.#flying += 1;
    const outcome = await (known ? { answer: known } : send(this.#loop.address("state", pairs)));
    this.#flying -= 1;
    clearTimeout(silence);
    if (number < this.#newest) return;
    if (!known) this.hear(outcome);
    if (outcome.answer) return this.#show(frame, outcome.answer);
    this.#retryAt = performance.now() + (outcome.wait ?? PAUSE_MS.afterFailure);
    if (frame !== this.#asked) return;
    frame.question = null;
    if (!outcome.failure) return;
    this.#loop.say("refused", outcome.failure);
    this.#store.open(this.#store.state?.link ?? "");
  }

  #keep(name, value) {
    this.#kept.delete(name);
    this.#kept.set(name, value);
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value);
  }

  async #show(frame, answer) {
    const [{ dragging }, { link, keys, views, markers }] = [frame.question, answer];
    this.#newest = frame.number;
    // A busy browser hands over answers in bunches. A drag shows them one to a repaint, or it would stutter.
    const isLate = () => frame.number < Math.max(this.shown?.number ?? 0, this.#newest - MOST_BEHIND);
    if (dragging) await (this.#turn = this.#turn.then(() => isLate() || repaint()));
    if (isLate() || !this.#store.answer(frame.question, answer)) return;
    if (!dragging) this.#keep(link, { ...answer, problems: [], views: {} });
    for (const panel of this.#panels) {
      const key = keys[panel.id];
      const view = this.#kept.get(key) ?? views[panel.id];
      if (!dragging && view?.progress >= 1) this.#keep(key, view);
      if (dragging && key !== this.keyOf(panel)) this.#moving[panel.id] = true;
      panel.shown = Boolean(key);
      if (view && key !== panel.key) panel.show(view, true);
      panel.placeMarker(markers[panel.id]);
    }
    this.shown = { ...frame, link, keys };
  }
}
