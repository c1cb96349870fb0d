// The page's state: a link that the server has resolved, and the edits made since.
// What an edit means, such as what rho does to the alphas, is for the server alone to say.

function withEdits(link, edits) {
  const items = edits.map((changes) => {
    const parts = Object.entries(changes).map(([name, value]) => `${name}:${String(value).replaceAll("|", "/")}`);
    return `set=${encodeURIComponent(parts.join("|"))}`;
  });
  return [link, ...items].filter(Boolean).join("&");
}

export class Store extends EventTarget {
  link;
  edits = [];
  /** Goes up with every change, so that an answer can be matched with its question. */
  revision = 0;
  /** The server's latest answer. */
  state = null;
  dragging = false;
  /** Typed equations that the server has refused, as an edit. Addresses keep it, so that a reload does too. */
  mistaken = null;
  /** Whether a field may be changed, and whether two set the same parameter. locks.js sets these. */
  allows = () => true;
  overlap = () => false;
  #watchers = [];
  #opened = 0;
  #answered = -1;
  /** The last drag, if nothing has changed since: its fields, the link it began in, and the one it led to. */
  #lastDrag = null;

  constructor(link) {
    super();
    this.link = link;
  }

  #changed() {
    this.revision += 1;
    this.dispatchEvent(new Event("change"));
  }

  /** Set some fields at once. With `dragging`, more values are on their way. Back undoes an `undoable` edit. */
  set(wanted, { dragging = false, undoable = false } = {}) {
    const changes = Object.fromEntries(Object.entries(wanted).filter(([name]) => this.allows(name)));
    const names = Object.keys(changes).join();
    if (!names) return;
    if (undoable) this.dispatchEvent(new Event("checkpoint"));
    const last = this.edits.at(-1);
    // Another drag of the same slider goes on from where the first began, and so meets its answers in the cache.
    if (dragging && !last && this.#lastDrag?.names === names) this.link = this.#lastDrag.from;
    // A drag is one edit of the scenario it began in: taking rho through 0 must not lose the alphas.
    if (last?.names === names && (this.dragging || !last.sent)) this.edits.pop();
    this.edits.push({ names, changes, dragged: dragging, sent: false });
    this.dragging = dragging;
    this.#changed();
  }

  release() {
    if (!this.dragging) return;
    this.dragging = false;
    this.#changed();
  }

  /** Start afresh from another link. */
  open(link) {
    this.link = link;
    this.edits = [];
    this.mistaken = null;
    this.dragging = false;
    this.#lastDrag = null;
    this.#opened += 1;
    this.#changed();
  }

  /** A field's text, with any edit that the server has not answered yet. */
  value(name) {
    const edit = this.edits.findLast(({ changes }) => name in changes);
    return edit ? String(edit.changes[name]) : (this.state?.values[name] ?? "");
  }

  /** The link with its edits, as a link again. */
  get query() {
    return withEdits(this.link, this.edits.map(({ changes }) => changes));
  }

  /** A link with all that the user would not want to lose. */
  toKeep(link = this.query) {
    return withEdits(link, this.mistaken ? [this.mistaken] : []);
  }

  /** What is being asked, to be handed back to `answer`. */
  ask() {
    for (const edit of this.edits) edit.sent = true;
    const { link, query, revision, dragging } = this;
    return {
      link, query, revision, dragging,
      edits: [...this.edits],
      opened: this.#opened,
      fresh: this.#opened !== this.#answered,
      drag: `${link} ${this.edits.at(-1)?.names}`,
      resumes: link === this.#lastDrag?.from && link !== this.#lastDrag.to ? this.#lastDrag : null,
    };
  }

  /** Take the server's answer, unless it is of no more use. */
  answer(asked, state) {
    if (asked.opened !== this.#opened) return false;
    if (asked.resumes && state.problems.length) {
      // A refused value must fall back to where the last drag ended, and not to where it began.
      if (asked.resumes === this.#lastDrag) [this.link, this.#lastDrag] = [asked.resumes.to, null];
      this.#changed();
      return false;
    }
    const question = { ...asked, fresh: this.#opened !== this.#answered };
    const before = this.state?.values;
    this.state = state;
    this.#answered = question.opened;
    if (!question.dragging) {
      const [edit, another] = question.edits;
      const wasDrag = edit?.dragged && !another && !state.problems.length;
      this.#lastDrag = wasDrag ? { names: edit.names, from: question.link, to: state.link } : null;
      this.link = state.link;
      this.edits = this.edits.filter((each) => !question.edits.includes(each));
    }
    const detail = { ...state, question, current: question.revision === this.revision };
    this.dispatchEvent(new CustomEvent("state", { detail }));
    for (const [name, listener] of this.#watchers) {
      const touched = state.values[name] !== before?.[name] || question.edits.some(({ changes }) => name in changes);
      if (touched || !question.dragging || question.fresh) listener(detail);
    }
    return true;
  }

  /** Call back once every edit so far has been answered. */
  whenResolved(callback) {
    if (this.state && !this.edits.length && this.#opened === this.#answered) callback(this.state);
    else this.addEventListener("state", () => this.whenResolved(callback), { once: true });
  }

  /** With `name`, a drag's frames are passed over unless they touch that field. A page has a hundred such. */
  onState(listener, name) {
    if (name) this.#watchers.push([name, listener]);
    else this.addEventListener("state", (event) => listener(event.detail));
  }
}
