// A frame is one request. It resolves the edits, and brings a draft of every panel in view, all for the
// same values. Frames overlap, so a slow network costs lag and not pictures. The server sets their pace.
// Unless a slider is held, the quick panels come as final pictures at once.

import { Memory } from "./memory.js";
import { MOST_IN_FLIGHT } from "./server.js";

const RETRY_MS = 1500;
/** A frame is light work, so this long a silence means that the server has gone. */
const SILENCE_MS = 5000;
const LEAST_GAP_MS = 26;
/** Frames overlap only as far as this much delay calls for, so never on a crowded server. */
const OVERLAP_MS = 420;
/** In a crowd, a drag's first frame waits for the server's pause less this. A click then takes just one. */
const HEAD_START_MS = 20;

/** Its "shown" event follows each frame. */
export class Frames extends EventTarget {
  /** The newest frame to have come: its `question`, `hold` and `number`, and the server's `link` and `keys`. */
  shown = null;
  #store;
  #panels;
  #server;
  #memory = new Memory();
  #asked = null;
  #flying = 0;
  /** When the first change that no frame has yet asked for was made. */
  #unaskedAt = Infinity;
  #retryAt = 0;
  /** Axis ranges as they were when the present drag began. */
  #hold = [];
  /** The panels that the present drag is known to change. */
  #moving = { drag: null, panels: new Set() };

  constructor(store, panels, server) {
    super();
    [this.#store, this.#panels, this.#server] = [store, panels, server];
  }

  changed() {
    if (!this.#store.dragging) this.#hold = [];
    else if (!this.#hold.length) this.#hold = this.#panels.flatMap((panel) => panel.hold).map((item) => ["hold", item]);
    this.#unaskedAt = Math.min(this.#unaskedAt, performance.now());
  }

  /** Whether the frame on show is for the present values. */
  get settled() {
    return this.shown?.question.revision === this.#store.revision;
  }

  /** When the next frame should be asked for. */
  get due() {
    const { pause } = this.#server;
    if (this.#flying >= Math.min(MOST_IN_FLIGHT, Math.max(1, Math.floor(OVERLAP_MS / pause)))) return Infinity;
    const next = (this.#asked?.at ?? -Infinity) + Math.max(LEAST_GAP_MS, pause);
    const begins = this.#store.dragging && !this.#asked?.question.dragging;
    return Math.max(next, this.#retryAt, this.#unaskedAt + (begins ? pause - HEAD_START_MS : 0));
  }

  /**
   * The panels to draft, each with the key for which there is no need. Those that a drag is known to
   * change go without, so that a value has one address, which a cache can answer the next time.
   */
  #drafts({ query, dragging, drag, fresh }) {
    if (dragging && drag !== this.#moving.drag) this.#moving = { drag, panels: new Set() };
    // A release or a new link goes straight to the final pictures.
    const plots = !fresh && (dragging || query !== this.#asked.question.query);
    return this.#panels
      .filter((panel) => (panel.hasPlot ? plots && panel.inView : panel.inView || !dragging))
      .map((panel) => ["draw", `${panel.id}:${fresh || (dragging && this.#moving.panels.has(panel)) ? "" : panel.key}`]);
  }

  async advance() {
    const question = this.#store.ask();
    const pairs = [["link", question.query], ...this.#hold, ...this.#drafts(question), ...(question.dragging ? [] : [["rest", 1]])];
    const frame = { question, hold: this.#hold, at: performance.now(), number: (this.#asked?.number ?? 0) + 1 };
    [this.#asked, this.#unaskedAt] = [frame, Infinity];
    const isNews = () => frame.number > (this.shown?.number ?? 0);
    const known = question.fresh && this.#memory.state(question.query);
    if (known) return Promise.resolve().then(() => this.#store.answer(question, known) && this.#show(frame, known));
    const silence = setTimeout(() => isNews() && this.#server.say("offline"), SILENCE_MS);
    this.#flying += 1;
    const outcome = await this.#server.get("state", pairs);
    this.#flying -= 1;
    clearTimeout(silence);
    if (!isNews()) return;
    this.#server.hear(outcome);
    const { answer, failure, wait = RETRY_MS } = outcome;
    if (answer && !question.dragging) this.#memory.note(answer);
    if (answer) return this.#store.answer(question, answer) && this.#show(frame, answer);
    this.#retryAt = performance.now() + wait;
    if (frame !== this.#asked) return;
    this.#unaskedAt = 0;
    if (!failure) return;
    this.#server.say("refused", failure);
    this.#store.open(this.#store.state?.link ?? "");
  }

  #show(frame, { link, keys, views, markers }) {
    const before = this.shown?.keys ?? {};
    this.shown = { ...frame, link, keys };
    for (const panel of this.#panels) {
      const key = keys[panel.id];
      panel.shown = Boolean(key);
      const view = this.#memory.view(key) ?? views[panel.id];
      if (view && key !== panel.key) panel.show(view, true);
      panel.placeMarker(markers[panel.id]);
      if (frame.question.dragging && key !== before[panel.id]) this.#moving.panels.add(panel);
    }
    this.dispatchEvent(new Event("shown"));
  }
}
