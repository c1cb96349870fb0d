// The live loop. The newest value always wins, and nothing queues.
//
// The lead lane has one request in flight. It resolves the edits and brings the verdict and the first
// plot in view. The follow lane also has one: it brings the other panels whose inputs changed, as
// drafts while a slider is held, and piece by piece once it is let go.

const RETRY_MS = 1500;
const PATIENCE_MS = 30000;
/** While the lead plot is moving, the others together get about one part in this many of the time. */
const FOLLOWERS_SHARE = 6;
const LEAD_QUIET_MS = 150;

const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));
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
  /** Axis ranges as they were when the present drag began. */
  #hold = [];
  /** What the follow lane works toward: the last resolved link, and the keys of its panels. */
  #goal = null;

  constructor(store, panels, url) {
    super();
    [this.#store, this.#panels, this.#url] = [store, panels, url];
    store.addEventListener("change", () => this.#changed());
    this.#changed();
  }

  #changed() {
    if (!this.#store.dragging) this.#hold = [];
    else if (!this.#hold.length) this.#hold = this.#panels.flatMap((panel) => panel.hold);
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
    }
  }

  /** An answer, or null if the server could not be reached. */
  async #get(path, pairs) {
    try {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      const response = await fetch(`${this.#url}/${path}?${new URLSearchParams(pairs)}`, { signal });
      const ours = response.ok || ![502, 503, 504].includes(response.status);
      if (ours) {
        const answer = response.ok ? await response.json() : { failure: response.status };
        this.dispatchEvent(new Event("online"));
        return answer;
      }
    } catch {
      // The same as a gateway's error: wait, and ask again.
    }
    this.dispatchEvent(new Event("offline"));
    await sleep(RETRY_MS);
    return null;
  }

  async #lead() {
    if (this.#leading) return;
    this.#leading = true;
    while (!this.#settled) {
      const question = this.#store.ask();
      const hold = this.#hold.map((item) => ["hold", item]);
      const inView = this.#panels.filter((panel) => panel.inView);
      const leads = [inView.find((panel) => panel.hasPlot), ...inView.filter((p) => !p.hasPlot)];
      const draw = leads.filter(Boolean).map((panel) => ["draw", `${panel.id}:${panel.key}`]);
      const state = await this.#get("state", [["link", question.query], ...hold, ...draw]);
      if (!state) continue;
      if (state.failure) {
        this.dispatchEvent(new CustomEvent("refused", { detail: state.failure }));
        this.#store.open(this.#store.state?.link ?? "");
        await sleep(RETRY_MS);
        continue;
      }
      // Waiting for a frame paces the requests. The next one then travels while this one is drawn.
      await nextFrame();
      if (!this.#store.answer(question, state)) continue;
      this.#answered = question.revision;
      this.#goal = { keys: state.keys, pairs: [["link", state.link], ...hold] };
      queueMicrotask(() => this.#drawLead(state));
    }
    this.#leading = false;
  }

  #drawLead({ keys, views, markers }) {
    for (const panel of this.#panels) {
      panel.shown = panel.id in keys;
      if (views[panel.id] && views[panel.id].key !== panel.key) {
        panel.show(views[panel.id]);
        if (panel.hasPlot) this.#leadDrewAt = performance.now();
      }
      panel.placeMarker(markers[panel.id]);
    }
    this.#markBusy();
    this.#follow();
  }

  /** The panel that has waited longest, with those in view first. */
  #due(moving) {
    const due = this.#panels.filter((panel) => {
      const key = this.#goal.keys[panel.id];
      if (!key) return false;
      return moving ? panel.inView && panel.key !== key : !panel.isFinal(key);
    });
    return due.sort((a, b) => b.inView - a.inView || a.drawnAt - b.drawnAt)[0];
  }

  async #follow() {
    if (this.#following) return;
    this.#following = true;
    for (;;) {
      // A slider that is held still for a moment gets the full pictures too.
      const still = performance.now() - this.#changedAt > 2 * LEAD_QUIET_MS;
      const moving = !this.#settled || (this.#store.dragging && !still);
      const panel = this.#due(moving);
      if (!panel) {
        if (!this.#due(false)) break;
        await sleep(30);
        continue;
      }
      const { keys, pairs } = this.#goal;
      const step = moving ? 0 : panel.nextStep(keys[panel.id]);
      const view = await this.#get(`panels/${panel.id}`, [...pairs, ["step", step]]);
      if (!view) continue;
      const started = performance.now();
      // A late answer still beats an older picture, but must not replace one that is up to date.
      const wanted = this.#goal.keys[panel.id];
      if (wanted && (keys[panel.id] === wanted || panel.key !== wanted)) {
        const message = `The server could not draw this panel (error ${view.failure}).`;
        panel.show({ ...(view.failure ? { message, progress: 1 } : view), key: keys[panel.id] });
      }
      this.#markBusy();
      await nextFrame();
      const now = performance.now();
      if (this.#store.dragging && now - this.#leadDrewAt < LEAD_QUIET_MS) {
        await this.#rest(now + Math.min(250, (FOLLOWERS_SHARE - 1) * (now - started)));
      }
    }
    this.#following = false;
  }

  async #rest(until) {
    while (this.#store.dragging && performance.now() < until) await sleep(15);
  }
}
