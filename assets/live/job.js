// One panel's own requests, one at a time, which take it piece by piece to its final picture.

export class Job {
  /** Whether its full result was heavy work, the last time. */
  isHeavy = false;
  /** The inputs that it works toward, as the server names them. None while the panel is hidden. */
  #key;
  #frames;
  #server;
  #flight = null;
  #needsDraft = false;
  /** The last request, if it brought nothing: when to ask again, and whether it was `busy` or `idle`. */
  #setback = null;

  constructor(panel, frames, server) {
    [this.panel, this.#frames, this.#server] = [panel, frames, server];
    frames.addEventListener("shown", () => this.#follow(frames.shown));
  }

  #follow({ keys, question }) {
    if (keys[this.panel.id] === this.#key) return;
    this.#key = keys[this.panel.id];
    // A draft that is heavy work is left out of a frame, and follows as fast as it can.
    this.#needsDraft = question.dragging;
    // The server drops work that nobody waits for.
    if (this.#flight?.step) this.#flight.controller.abort();
  }

  get isDone() {
    return !this.#key || this.panel.isFinal(this.#key);
  }

  get isFlying() {
    return this.#flight !== null;
  }

  get wantsDraft() {
    return this.#needsDraft && this.panel.inView && this.panel.key !== this.#key;
  }

  /** Whether a busy server keeps it waiting while it is in view. */
  get isPutOff() {
    return Boolean(this.panel.inView && this.#setback?.busy && !this.#setback.idle) && !this.isDone;
  }

  /** What was put off only for being out of view may ask again as soon as it is in view. */
  get retryAt() {
    return !this.#setback || (this.#setback.idle && this.panel.inView) ? 0 : this.#setback.until;
  }

  mark() {
    const { shown, settled } = this.#frames;
    this.panel.busy = !shown || (Boolean(this.#key) && !(settled && this.isDone));
    this.panel.behind = Boolean(this.#key && this.panel.key) && this.panel.key !== this.#key;
  }

  async advance() {
    const [{ panel }, key, askedAt] = [this, this.#key, performance.now()];
    if (panel.isComplete(key)) return panel.finish();
    const [step, idle, controller] = [this.wantsDraft ? 0 : panel.nextStep(key), !panel.inView, new AbortController()];
    const { link, hold } = this.#frames.shown;
    const pairs = [["link", link], ...hold, ["step", step], ...(idle ? [["idle", 1]] : [])];
    [this.#flight, this.#needsDraft] = [{ step, controller }, false];
    const outcome = await this.#server.get(`panels/${panel.id}`, pairs, controller.signal);
    this.#flight = null;
    if (controller.signal.aborted) return;
    this.#server.hear(outcome);
    const { answer: view, failure, busy, wait } = outcome;
    if (step) {
      this.#setback = wait ? { until: performance.now() + wait, busy, idle } : null;
      this.#needsDraft ||= Boolean(busy);
      this.isHeavy = view?.heavy ?? this.isHeavy;
    }
    // A late draft still beats an older picture, but must not replace a newer one.
    if (wait || (key !== this.#key && panel.drawnAt > askedAt)) return;
    const failed = { message: `The server could not draw this panel (error ${failure}).`, progress: 1 };
    panel.show({ ...(view ?? failed), key }, !(view?.progress >= 1 && this.#frames.settled));
  }
}
