// The live loop. The newest value always wins, and nothing queues.
//
// A frame is one request. It resolves the edits, and brings a draft of every panel in view, all for the
// same values. Frames overlap, so a slow network costs lag and not pictures, and the server sets their pace.
// Once the values rest, each panel asks for its full result piece by piece: those in view at once, and
// the others when there is nothing else to do.
//
// Events: "offline" and "online"; "busy", whose detail is whether a panel in view has been put off; and
// "refused", whose detail is the status.

import { request } from "./request.js";

const RETRY_MS = 1500;
/** A frame is light work, so this long a silence means that the server has gone. */
const SILENCE_MS = 5000;
/** The least time from one frame to the next. */
const LEAST_GAP_MS = 26;
/** Without HTTP/2 a browser has six connections to a host, and would queue any further request. */
const MOST_IN_FLIGHT = 5;
/** Frames overlap only as far as this much delay calls for, so never on a crowded server. */
const OVERLAP_MS = 290;
/** What a first change is spared of the pause. */
const HEAD_START_MS = 70;
/** How long values must stay unchanged to count as at rest, and before slow work out of view begins. */
const REST_MS = { dragging: 250, otherwise: 60, idle: 800 };

export class Loop extends EventTarget {
  #store;
  #panels;
  #url;
  #version;
  #timer = null;
  #changedAt = -Infinity;
  /** Axis ranges as they were when the present drag began. */
  #hold = [];
  /** The last frame asked for, and the last one shown. */
  #asked = null;
  #shown = null;
  #frames = 0;
  /** When the first change that no frame has yet asked for was made. */
  #unaskedAt = Infinity;
  /** The milliseconds that the server wants between frames. */
  #pause = 0;
  /** The server's clock at its newest answer, which tells a cached answer from a fresh one. */
  #serverTime = 0;
  #retryAt = 0;
  /** The panels that the present drag is known to change. */
  #moving = { drag: null, panels: new Set() };
  /** Each panel's own request, when it may next ask, and what is known of its work. */
  #jobs;
  #saidBusy = false;

  constructor(store, panels, url, version) {
    super();
    [this.#store, this.#panels, this.#url, this.#version] = [store, panels, url, version];
    this.#jobs = new Map(panels.map((panel) => [panel, { flight: null, retryAt: 0, putOff: false, heavy: false, needsDraft: false }]));
    store.addEventListener("change", () => this.#changed());
    for (const panel of panels) panel.addEventListener("view", () => this.#pump());
    this.#changed();
  }

  #changed() {
    if (!this.#store.dragging) this.#hold = [];
    else if (!this.#hold.length) this.#hold = this.#panels.flatMap((panel) => panel.hold);
    this.#changedAt = performance.now();
    this.#unaskedAt = Math.min(this.#unaskedAt, this.#changedAt);
    this.#pump();
  }

  get #settled() {
    return this.#shown?.question.revision === this.#store.revision;
  }

  #keyOf(panel) {
    return this.#shown?.keys[panel.id];
  }

  #isUnfinished(panel) {
    return Boolean(this.#keyOf(panel)) && !panel.isFinal(this.#keyOf(panel));
  }

  /** Start whatever is due, and come back when the next thing is. */
  #pump() {
    const now = performance.now();
    let next = this.#frameDue();
    if (next <= now) {
      this.#askFrame();
      next = Infinity;
    }
    for (const panel of this.#panels) {
      const due = this.#panelDue(panel);
      if (due <= now) this.#advance(panel);
      else next = Math.min(next, due);
    }
    clearTimeout(this.#timer);
    if (next < Infinity) this.#timer = setTimeout(() => this.#pump(), Math.ceil(next - now));
    this.#mark();
  }

  #mark() {
    for (const panel of this.#panels) {
      const key = this.#keyOf(panel);
      panel.busy = this.#shown && !key ? false : !(this.#settled && panel.isFinal(key));
      panel.behind = Boolean(key && panel.key) && panel.key !== key;
    }
    const busy = this.#panels.some((panel) => panel.inView && this.#jobs.get(panel).putOff && this.#isUnfinished(panel));
    if (busy !== this.#saidBusy) this.dispatchEvent(new CustomEvent("busy", { detail: (this.#saidBusy = busy) }));
  }

  #get(path, pairs, signal) {
    return request(`${this.#url}/${path}?${new URLSearchParams([...pairs, ["v", this.#version]])}`, { signal });
  }

  /** Take in what an outcome says of the server. */
  #report({ wait, busy, headers }) {
    this.dispatchEvent(new Event(wait && !busy ? "offline" : "online"));
    if (!headers) return;
    const time = Date.parse(headers.get("Date")) || this.#serverTime;
    // An answer from a cache has the pace of its own day.
    if (time >= this.#serverTime) [this.#serverTime, this.#pause] = [time, Number(headers.get("X-Pace"))];
  }

  #frameDue() {
    const room = Math.min(MOST_IN_FLIGHT, Math.max(1, Math.floor(OVERLAP_MS / this.#pause)));
    if (this.#frames >= room) return Infinity;
    const next = (this.#asked?.at ?? -Infinity) + Math.max(LEAST_GAP_MS, this.#pause);
    // On a crowded server even the first change waits, so that a click's press and release share a frame.
    return Math.max(this.#retryAt, this.#unaskedAt + this.#pause - HEAD_START_MS, next);
  }

  /**
   * The panels that a frame should draft, each with the key for which it need not. Those that a drag is
   * known to change go without, so that a value has one address, which a cache can answer the next time.
   */
  #drafts({ query, dragging, drag, fresh }) {
    if (dragging && drag !== this.#moving.drag) this.#moving = { drag, panels: new Set() };
    // A release or a new link goes straight to the final pictures.
    const plots = !fresh && (dragging || query !== this.#asked.question.query);
    return this.#panels
      .filter((panel) => (panel.hasPlot ? plots && panel.inView : panel.inView || !dragging))
      .map((panel) => ["draw", `${panel.id}:${fresh || (dragging && this.#moving.panels.has(panel)) ? "" : panel.key}`]);
  }

  async #askFrame() {
    const question = this.#store.ask();
    this.#unaskedAt = Infinity;
    const hold = this.#hold.map((item) => ["hold", item]);
    const pairs = [["link", question.query], ...hold, ...this.#drafts(question)];
    const frame = (this.#asked = { question, hold, at: performance.now(), number: (this.#asked?.number ?? 0) + 1 });
    const isNews = () => frame.number > (this.#shown?.number ?? 0);
    const silence = setTimeout(() => isNews() && this.dispatchEvent(new Event("offline")), SILENCE_MS);
    this.#frames += 1;
    const outcome = await this.#get("state", pairs);
    this.#frames -= 1;
    clearTimeout(silence);
    if (isNews()) {
      this.#report(outcome);
      if (outcome.answer) this.#showFrame(frame, outcome.answer);
      else if (frame === this.#asked) this.#lose(outcome);
      else if (outcome.wait) this.#retryAt = performance.now() + outcome.wait;
    }
    this.#pump();
  }

  #lose({ failure, wait = RETRY_MS }) {
    this.#unaskedAt = 0;
    this.#retryAt = performance.now() + wait;
    if (!failure) return;
    this.dispatchEvent(new CustomEvent("refused", { detail: failure }));
    this.#store.open(this.#store.state?.link ?? "");
  }

  #showFrame(frame, state) {
    const before = this.#shown;
    const { keys, views, markers } = state;
    const accept = () => (this.#shown = { ...frame, keys, link: state.link });
    if (!this.#store.answer(frame.question, state, accept)) return;
    for (const panel of this.#panels) {
      const [key, job] = [keys[panel.id], this.#jobs.get(panel)];
      panel.shown = Boolean(key);
      if (views[panel.id] && key !== panel.key) panel.show({ ...views[panel.id], key }, true);
      panel.placeMarker(markers[panel.id]);
      if (key === before?.keys[panel.id]) continue;
      if (frame.question.dragging) this.#moving.panels.add(panel);
      // A draft that is heavy work is left out of a frame, and follows as fast as it can.
      job.needsDraft = frame.question.dragging;
      // The server drops work that nobody waits for.
      if (job.flight?.step) job.flight.controller.abort();
    }
  }

  #panelDue(panel) {
    const job = this.#jobs.get(panel);
    const flights = [...this.#jobs.values()].filter(({ flight }) => flight).length;
    if (job.flight || flights >= MOST_IN_FLIGHT || panel.inView === null || !this.#isUnfinished(panel)) return Infinity;
    if (this.#wantsDraft(panel)) return this.#retryAt;
    if (!this.#settled) return Infinity;
    const restAt = this.#changedAt + REST_MS[this.#store.dragging ? "dragging" : "otherwise"];
    if (panel.isComplete(this.#keyOf(panel))) return restAt;
    if (panel.inView) return Math.max(restAt, job.idle ? 0 : job.retryAt);
    if (flights || this.#panels.some((other) => other.inView && this.#isUnfinished(other))) return Infinity;
    return Math.max(restAt, job.retryAt, job.heavy ? this.#changedAt + REST_MS.idle : 0);
  }

  #wantsDraft(panel) {
    return panel.inView && this.#jobs.get(panel).needsDraft && panel.key !== this.#keyOf(panel);
  }

  /** Bring a panel one step nearer to its final picture. */
  async #advance(panel) {
    const [key, job, askedAt] = [this.#keyOf(panel), this.#jobs.get(panel), performance.now()];
    if (panel.isComplete(key)) return panel.finish();
    const step = this.#wantsDraft(panel) ? 0 : panel.nextStep(key);
    const controller = new AbortController();
    Object.assign(job, { flight: { step, controller }, needsDraft: false, idle: !panel.inView });
    const pairs = [["link", this.#shown.link], ...this.#shown.hold, ["step", step], ...(job.idle ? [["idle", 1]] : [])];
    const outcome = await this.#get(`panels/${panel.id}`, pairs, controller.signal);
    const { answer: view, failure, busy, wait } = outcome;
    job.flight = null;
    if (controller.signal.aborted) return this.#pump();
    this.#report(outcome);
    if (wait) job.retryAt = performance.now() + wait;
    if (step) {
      job.putOff = Boolean(busy) && !job.idle;
      job.needsDraft ||= job.putOff;
      job.heavy = view?.heavy ?? job.heavy;
    }
    // A late draft still beats an older picture, but must not replace a newer one.
    if (!wait && (key === this.#keyOf(panel) || panel.drawnAt < askedAt)) {
      const failed = { message: `The server could not draw this panel (error ${failure}).`, progress: 1 };
      panel.show({ ...(view ?? failed), key }, !(view?.progress >= 1 && this.#settled));
    }
    this.#pump();
  }
}
