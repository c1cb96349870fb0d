// The live loop. The newest value always wins, and nothing queues.
//
// While values change, frames (frames.js) bring a draft of every panel in view. Once they rest, each
// panel's job (job.js) brings its full result: those in view at once, and the others when there is
// nothing else to do. This file decides what starts when.
//
// Events: "offline" and "online"; "busy", whose detail is whether a panel in view has been put off; and
// "refused", whose detail is the status.

import { Frames } from "./frames.js";
import { Job } from "./job.js";
import { MOST_IN_FLIGHT, Server } from "./server.js";

/** How long values must stay unchanged to count as at rest, and before heavy work out of view begins. */
const REST_MS = { dragging: 250, otherwise: 60, idle: 800 };

export class Loop extends EventTarget {
  #store;
  #frames;
  #jobs;
  #timer = null;
  #changedAt = 0;
  #saidBusy = false;

  constructor(store, panels, url, version) {
    super();
    const server = new Server(url, version, this);
    this.#store = store;
    this.#frames = new Frames(store, panels, server);
    this.#jobs = panels.map((panel) => new Job(panel, this.#frames, server));
    store.addEventListener("change", () => this.#changed());
    for (const panel of panels) panel.addEventListener("view", () => this.#pump());
    this.#changed();
  }

  #changed() {
    this.#changedAt = performance.now();
    this.#frames.changed();
    this.#pump();
  }

  /** Start whatever is due, and come back when that is done or the next thing is due. */
  #pump() {
    const now = performance.now();
    let next = Infinity;
    const consider = (due, task) => {
      if (due <= now) task.advance().then(() => this.#pump());
      else next = Math.min(next, due);
    };
    consider(this.#frames.due, this.#frames);
    for (const job of this.#jobs) consider(this.#due(job), job);
    clearTimeout(this.#timer);
    if (next < Infinity) this.#timer = setTimeout(() => this.#pump(), Math.ceil(next - now));

    for (const job of this.#jobs) job.mark();
    const busy = this.#jobs.some((job) => job.isPutOff);
    if (busy !== this.#saidBusy) this.dispatchEvent(new CustomEvent("busy", { detail: busy }));
    this.#saidBusy = busy;
  }

  #due(job) {
    const flying = this.#jobs.filter(({ isFlying }) => isFlying).length;
    if (job.isDone || job.isFlying || flying >= MOST_IN_FLIGHT || job.panel.inView === null) return Infinity;
    if (job.wantsDraft) return 0;
    if (!this.#frames.settled) return Infinity;
    const rested = Math.max(job.retryAt, this.#changedAt + REST_MS[this.#store.dragging ? "dragging" : "otherwise"]);
    if (job.panel.inView) return rested;
    if (flying || this.#jobs.some(({ panel, isDone }) => panel.inView && !isDone)) return Infinity;
    return Math.max(rested, job.isHeavy ? this.#changedAt + REST_MS.idle : 0);
  }
}
