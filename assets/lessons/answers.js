// A student's answers to one lesson, kept in this browser. docs/lessons.md gives the format.

const FORMAT = 1;
const keyOf = (lesson) => `coexist.answers.${lesson}`;
const blank = () => ({ format: FORMAT, student: "", steps: {} });
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** The stored answers; null if there is something there that this version cannot read. */
function parse(text) {
  if (text === null) return blank();
  try {
    const data = JSON.parse(text);
    return data.format === FORMAT && isRecord(data.steps) && Object.values(data.steps).every(isRecord) ? data : null;
  } catch {
    return null;
  }
}

export const isAnswered = (step) => Boolean(step.prediction?.trim() || step.explanation?.trim() || step.solved);

export class Answers extends EventTarget {
  /** Why the answers are not being kept, if they are not. */
  problem = null;
  #key;
  #data = blank();

  constructor(lesson) {
    super();
    this.#key = keyOf(lesson);
    this.#load();
    addEventListener("storage", ({ key }) => {
      if (key !== this.#key && key !== null) return;
      this.#load();
      this.dispatchEvent(new Event("replaced"));
    });
  }

  #load() {
    if (this.problem) return;
    try {
      const data = parse(localStorage.getItem(this.#key));
      if (data) this.#data = data;
      else this.problem = "This browser holds answers that are damaged, or from a newer Coexist. They are left as they are, so what you write now is not saved.";
    } catch {
      this.problem = "This browser does not let the page save your answers.";
    }
  }

  /** Another tab may have written since, so each change starts from what is stored. */
  #change(edit) {
    this.#load();
    edit(this.#data);
    try {
      if (!this.problem) localStorage.setItem(this.#key, JSON.stringify(this.#data));
    } catch {
      this.problem = "This browser has no room to save your answers.";
    }
    this.dispatchEvent(new Event("change"));
  }

  get student() {
    return this.#data.student;
  }

  set student(name) {
    this.#change((data) => (data.student = name));
  }

  /** By step id, with those of any step that the lesson no longer has. */
  get steps() {
    return this.#data.steps;
  }

  of(id) {
    return Object.hasOwn(this.steps, id) ? this.steps[id] : {};
  }

  write(id, changes) {
    this.#change(({ steps }) => (steps[id] = { ...this.of(id), ...changes }));
  }

  replace({ student, steps }) {
    this.#change((data) => Object.assign(data, { student, steps }));
    this.dispatchEvent(new Event("replaced"));
  }

  erase() {
    [this.#data, this.problem] = [blank(), null];
    try {
      localStorage.removeItem(this.#key);
    } catch {
      // Then nothing was saved, and the next change says so again.
    }
    this.dispatchEvent(new Event("replaced"));
  }
}
