// The live loop. The newest value always wins, and nothing queues.
//
// The lead lane has one request in flight. It resolves the edits and brings the verdict and the first
// plot in view. The follow lane also has one: it brings the other panels whose inputs changed, as
// drafts while a slider is held, and piece by piece once it is let go.
//
// Events: "offline" and "online"; "busy", whose detail is whether any panel has been put off; and
// "refused", whose detail is the status.

import { request, sleep } from "./request.js";

const RETRY_MS = 1500;
/** A lead request is light, so this long a silence means that the server has gone. */
const SILENCE_MS = 5000;
/** The least time from one lead request to the next: a screen could hardly show more. */
const LEAD_GAP_MS = 15;
const TEXT_GAP_MS = 80;
/** The same for the follow lane, while the lead plot is moving and while it is not. */
const FOLLOW_GAP_MS = { sharing: 110, alone: 30 };
/** How long values must stay unchanged, with a slider held and otherwise, to count as at rest. */
const REST_MS = { dragging: 250, otherwise: 60 };
/** Changes that come closer together than this are one movement. */
const STREAK_MS = 600;

const sleepUntil = (time) => time > performance.now() && sleep(time - performance.now());
// A tab in the background gets no frames.
const nextFrame = () =>
  new Promise((wake) => (document.hidden ? setTimeout(wake) : requestAnimationFrame(wake)));

export class Loop extends EventTarget {
  #store;
  #panels;
  #url;
  #answered = -1;
  #leading = false;
  #following = false;
  #leadDrewAt = -Infinity;
  #changedAt = -Infinity;
  /** The latest values of the present movement, and how many it has had. */
  #streak;
  /** Axis ranges as they were when the present drag began. */
  #hold = [];
  /** What the follow lane works toward: the last resolved link, and the keys of its panels. */
  #goal = null;
  /** Panels that a busy server has put off: when to ask again, and whether a draft may be had. */
  #putOff = new Map();
  #saidBusy = false;
  /** Panels whose full result was heavy work, the last time. */
  #heavy = new Set();

  constructor(store, panels, url) {
    super();
    [this.#store, this.#panels, this.#url] = [store, panels, url];
    this.#streak = { query: store.query, count: 0 };
    store.addEventListener("change", () => this.#changed());
    this.#changed();
  }

  #changed() {
    if (!this.#store.dragging) this.#hold = [];
    else if (!this.#hold.length) this.#hold = this.#panels.flatMap((panel) => panel.hold);
    const { query } = this.#store;
    const before = performance.now() - this.#changedAt > STREAK_MS ? 0 : this.#streak.count;
    this.#streak = { query, count: before + (query !== this.#streak.query) };
    this.#changedAt = performance.now();
    this.#markBusy();
    this.#lead();
  }

  get #settled() {
    return this.#answered === this.#store.revision;
  }

  #markBusy() {
    for (const panel of this.#panels) {
      const key = this.#goal?.keys[panel.id];
      panel.busy = this.#goal && !key ? false : !(this.#settled && panel.isFinal(key));
      if (!key || panel.isComplete(key)) this.#putOff.delete(panel);
    }
    if (this.#saidBusy !== this.#putOff.size > 0) {
      this.#saidBusy = !this.#saidBusy;
      this.dispatchEvent(new CustomEvent("busy", { detail: this.#saidBusy }));
    }
  }

  /** As `request`. If the server could not be reached, it returns when it is time to try again. */
  async #get(path, pairs) {
    const offline = () => this.dispatchEvent(new Event("offline"));
    const silence = path === "state" && setTimeout(offline, SILENCE_MS);
    const outcome = await request(`${this.#url}/${path}?${new URLSearchParams(pairs)}`);
    clearTimeout(silence);
    if (!outcome.wait || outcome.busy) {
      this.dispatchEvent(new Event("online"));
    } else {
      offline();
      await sleep(outcome.wait);
    }
    return outcome;
  }

  /** The first plot in view, and the panels of text: during a drag, only as often as can be read. */
  #leads(dragging) {
    const plot = this.#panels.find((panel) => panel.hasPlot && panel.inView);
    const old = performance.now() - TEXT_GAP_MS;
    const isDue = (panel) => !dragging || (panel.inView && panel.drawnAt < old);
    return this.#panels.filter((panel) => (panel.hasPlot ? panel === plot : isDue(panel)));
  }

  async #lead() {
    if (this.#leading) return;
    this.#leading = true;
    while (!this.#settled) {
      const askedAt = performance.now();
      const question = this.#store.ask();
      const hold = this.#hold.map((item) => ["hold", item]);
      const draw = this.#leads(question.dragging).map(({ id, key }) => ["draw", `${id}:${key}`]);
      const pairs = [["link", question.query], ...hold, ...draw];
      const { answer: state, failure, busy, wait } = await this.#get("state", pairs);
      if (busy) await sleep(wait);
      if (wait) continue;
      if (failure) {
        this.dispatchEvent(new CustomEvent("refused", { detail: failure }));
        this.#store.open(this.#store.state?.link ?? "");
        await sleep(RETRY_MS);
        continue;
      }
      if (!this.#store.answer(question, state)) continue;
      this.#answered = question.revision;
      this.#goal = { keys: state.keys, pairs: [["link", state.link], ...hold] };
      this.#drawLead(state);
      await sleepUntil(askedAt + LEAD_GAP_MS);
    }
    this.#leading = false;
  }

  #drawLead({ keys, views, markers }) {
    for (const panel of this.#panels) {
      panel.shown = panel.id in keys;
      if (views[panel.id] && views[panel.id].key !== panel.key) {
        panel.show(views[panel.id], true);
        if (panel.hasPlot) this.#leadDrewAt = performance.now();
      }
      panel.placeMarker(markers[panel.id]);
    }
    this.#markBusy();
    this.#follow();
  }

  #isPutOff(panel) {
    return this.#putOff.get(panel)?.until > performance.now();
  }

  /** The panel that has waited longest, with those in view first. Light work need not wait for heavy. */
  #due(moving) {
    const due = this.#panels.filter((panel) => {
      const key = this.#goal.keys[panel.id];
      if (!key) return false;
      if (this.#isPutOff(panel)) return this.#putOff.get(panel).drafts && panel.key !== key;
      if (!moving) return !panel.isFinal(key);
      // After a single click or key press, the full result comes too soon for a draft to be of use.
      return this.#streak.count > 1 && panel.hasPlot && panel.inView && panel.key !== key;
    });
    const isHeavy = (panel) => !moving && this.#heavy.has(panel);
    return due.sort((a, b) => b.inView - a.inView || isHeavy(a) - isHeavy(b) || a.drawnAt - b.drawnAt)[0];
  }

  async #follow() {
    if (this.#following) return;
    this.#following = true;
    for (;;) {
      const askedAt = performance.now();
      const rest = REST_MS[this.#store.dragging ? "dragging" : "otherwise"];
      const moving = !this.#settled || askedAt - this.#changedAt < rest;
      const panel = this.#due(moving);
      if (!panel && !this.#due(false) && !this.#putOff.size) break;
      if (panel) await this.#advance(panel, moving);
      this.#markBusy();
      const sharing = performance.now() - this.#leadDrewAt < REST_MS.dragging;
      const gap = FOLLOW_GAP_MS[panel && sharing && this.#store.dragging ? "sharing" : "alone"];
      await (moving || !panel ? sleepUntil(askedAt + gap) : nextFrame());
    }
    this.#following = false;
    // A plot that is resized finishes its own sketch, between two turns of the loop.
    this.#markBusy();
  }

  /** Bring a panel one step nearer to its final picture. */
  async #advance(panel, moving) {
    const { keys, pairs } = this.#goal;
    const key = keys[panel.id];
    if (panel.isComplete(key)) return panel.finish();
    const step = moving || this.#isPutOff(panel) ? 0 : panel.nextStep(key);
    const { answer: view, failure, heavy, busy, wait } = await this.#get(`panels/${panel.id}`, [...pairs, ["step", step]]);
    if (step > 0) this.#heavy[heavy || busy ? "add" : "delete"](panel);
    if (busy) this.#putOff.set(panel, { until: performance.now() + wait, drafts: step > 0 });
    // A late answer still beats an older picture, but must not replace one that is up to date.
    const wanted = this.#goal.keys[panel.id];
    if (wait || !wanted || (key !== wanted && panel.key === wanted)) return;
    const message = `The server could not draw this panel (error ${failure}).`;
    const last = view?.progress >= 1 && !moving && this.#settled;
    panel.show({ ...(failure ? { message, progress: 1 } : view), key }, !last);
  }
}
