// A frame is one request. It resolves the edits, and brings a draft of every panel in view, all for the
// same values. Frames overlap, so a slow network costs lag and not pictures. The server sets their pace.

import { send } from "./courier.js";
import { countsFor } from "./own-counts.js";
import { computesHere } from "./request.js";

/** Without HTTP/2 a browser has six connections to a host, and would queue any further request. */
export const MOST_IN_FLIGHT = 5;
/**
 * The frames in flight span no more than `span`, so the slower the pace, the fewer overlap. None do unless the
 * pace was `heard` this lately, or a class that begins to drag would flood the server before it could object.
 */
const OVERLAP_MS = { span: 300, heard: 1000 };
const PAUSE_MS = { least: 26, afterFailure: 1500 };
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
  #timer = null;
  /** The latest frame. Once that has failed, it has no `question`, and its `at` is the time to try again. */
  #asked = { number: 0, at: -Infinity };
  #newest = 0;
  #flying = new Set();
  #turn = Promise.resolve();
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
    this.#askInTime();
  }

  /** Whether the frame on show is for the present values. */
  get settled() {
    return this.shown?.question.revision === this.#store.revision;
  }

  #askInTime() {
    clearTimeout(this.#timer);
    const [now, { pace }] = [performance.now(), this.#loop];
    const pause = Math.max(PAUSE_MS.least, pace.pause);
    const overlap = now - pace.heardAt < OVERLAP_MS.heard ? Math.floor(OVERLAP_MS.span / pause) : 1;
    const room = Math.min(Math.max(overlap, 1), MOST_IN_FLIGHT);
    if (this.#flying.size >= room || this.#asked.question?.revision === this.#store.revision) return;
    // A drag's first frame keeps to a slow pace too, so that in a crowd a click takes just one.
    const since = Math.max(this.#asked.at, (this.#drag?.at ?? -Infinity) - PAUSE_MS.least);
    const wait = since + pause - now;
    if (wait > 0) this.#timer = setTimeout(() => this.#askInTime(), Math.ceil(wait));
    else this.#ask().then(() => this.#askInTime());
  }

  /** Each panel to draft, with the key that it has. A moving one goes without, so that a value has one address. */
  #drafts({ dragging, drag, fresh }) {
    if (dragging && drag !== this.#moving.drag) this.#moving = { drag };
    return this.#panels
      .filter((panel) => panel.inView || !(panel.hasPlot || dragging))
      .map(({ id, key }) => ["draw", `${id}:${fresh || (dragging && this.#moving[id]) ? "" : key}`]);
  }

  async #ask() {
    const [question, hold, number] = [this.#store.ask(), this.#drag?.hold ?? [], this.#asked.number + 1];
    const pairs = [["link", question.query], ...hold, ...this.#drafts(question), ...(question.dragging ? [] : [["rest", 1]])];
    const frame = (this.#asked = { question, hold, number, at: performance.now() });
    const known = question.fresh && this.#kept.get(question.query);
    const silence = computesHere() ? null : setTimeout(() => this.#lose(frame), SILENCE_MS);
    this.#flying.add(frame);
    const outcome = await (known ? { answer: known } : send(this.#loop.address("state", pairs), countsFor(question.query)));
    this.#flying.delete(frame);
    clearTimeout(silence);
    if (number < this.#newest) return;
    if (!known) this.#loop.hear(outcome);
    if (outcome.answer) return this.#show(frame, outcome.answer);
    if (frame !== this.#asked) return;
    this.#asked = { number, at: performance.now() + (outcome.wait ?? PAUSE_MS.afterFailure) };
    if (!outcome.failure) return;
    this.#loop.say("refused", outcome.failure);
    this.#store.open(this.#store.state?.link ?? "");
  }

  /** A frame that is lost must not hold up those after it. */
  #lose(frame) {
    this.#flying.delete(frame);
    if (frame.number > this.#newest) this.#loop.say("offline");
    this.#askInTime();
  }

  #keep(name, value) {
    this.#kept.delete(name);
    this.#kept.set(name, value);
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value);
  }

  keepIfFinal(view) {
    if (view?.progress >= 1 && !view.message) this.#keep(view.key, view);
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
      if (!dragging) this.keepIfFinal(view);
      if (dragging && key !== this.shown?.keys[panel.id]) this.#moving[panel.id] = true;
      panel.shown = Boolean(key);
      if (view && key !== panel.key) panel.show(view, true);
      panel.placeMarker(markers[panel.id]);
    }
    this.shown = { ...frame, link, keys };
    this.#loop.update();
  }
}
