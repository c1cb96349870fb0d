// The user's files and choices. They stay in this tab, so that Back and a reload find them again.

import { fill, mark } from "../frame/markup.js";

const KEY = "coexist-data";
const MOST_FILES = 2;
const MOST_BYTES = 5e6;
const PASTED = "Pasted cells";

const noChoices = () => ({ columns: {}, swap: false, decimal: "", encoding: "", skip: [] });

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1).replace(/^data:.*/, ""));
    reader.onerror = () => reject(new Error(`${blob.name} could not be opened. Is it a folder, or open elsewhere?`));
    reader.readAsDataURL(blob);
  });
}

/** Sends "change" when the files or the way to read them change. */
export class Holdings extends EventTarget {
  files = [];
  choices = noChoices();
  conditions;
  /** False if the browser has no room for the files, which leaving the page would then lose. */
  kept = true;

  constructor(conditions) {
    super();
    this.conditions = conditions;
    try {
      Object.assign(this, JSON.parse(sessionStorage.getItem(KEY)));
    } catch {
      this.kept = false;
    }
  }

  save() {
    const { files, choices, conditions } = this;
    try {
      sessionStorage.removeItem(KEY);
      if (files.length) sessionStorage.setItem(KEY, JSON.stringify({ files, choices, conditions }));
      this.kept = true;
    } catch {
      this.kept = false;
    }
  }

  #changed() {
    this.save();
    this.dispatchEvent(new Event("change"));
  }

  /** A file joins those that are held if there is room, and otherwise takes their place. */
  async add(blobs, { example = false } = {}) {
    if (blobs.length > MOST_FILES) throw new Error(`Choose one file or two, not ${blobs.length}.`);
    const large = blobs.find(({ size }) => size > MOST_BYTES);
    if (large) throw new Error(`${large.name} has more than ${MOST_BYTES / 1e6} MB, which is the limit.`);
    const added = await Promise.all(
      blobs.map(async (blob) => ({ name: blob.name, content: await base64(blob), example })),
    );
    const others = this.files.filter((held) => !held.example && !added.some(({ name }) => name === held.name));
    const joins = !example && others.length > 0 && others.length + added.length <= MOST_FILES;
    if (joins) for (const { name } of added) this.#forget(name);
    else this.choices = noChoices();
    this.files = joins ? [...others, ...added] : added;
    this.#changed();
  }

  paste(text) {
    const second = this.files.length === 1 && this.files[0].name === PASTED;
    return this.add([new File([text], second ? `${PASTED} 2` : PASTED)]);
  }

  /** Corrections are kept under the server's label for a sheet, which starts with its file's name. */
  #forget(name) {
    const label = name.normalize().replace(/\s+/g, " ").trim().slice(-100);
    const isOther = (key) => ![":", " ["].some((next) => key.startsWith(label + next));
    const { columns, skip } = this.choices;
    this.choices.columns = Object.fromEntries(Object.entries(columns).filter(([key]) => isOther(key)));
    this.choices.skip = skip.filter(isOther);
  }

  remove(index) {
    const [{ name }] = this.files.splice(index, 1);
    if (this.files.length) this.#forget(name);
    else this.choices = noChoices();
    this.#changed();
  }

  /** From one of the controls that layouts/data/account.py makes. */
  correct({ dataset: { choice, key }, value, checked }) {
    const { columns, skip } = this.choices;
    if (choice === "columns") columns[key] = value;
    else if (choice === "skip") this.choices.skip = checked ? skip.filter((each) => each !== key) : [...skip, key];
    else this.choices[choice] = choice === "swap" ? checked : value;
    this.#changed();
  }

  undo() {
    this.choices = noChoices();
    this.#changed();
  }
}

function chip({ name }, index) {
  const remove = { type: "button", class: "icon icon-close", "aria-label": `Remove ${name}`, title: "Remove" };
  return ["li", {}, ["span", {}, name], ["button", { ...remove, "data-action": "remove", "data-index": index }]];
}

/** The ways in: the file chooser, dropping, and pasting. `attempt` reports a promise's failure. */
export function bindIntake(page, holdings, attempt) {
  const [chooser, box, paste] = ["[type=file]", "textarea", ".paste"].map((each) => page.querySelector(each));
  const opener = page.querySelector("[data-action=paste]");
  const showPaste = (shown) => {
    mark(paste, "hidden", shown ? null : "");
    mark(opener, "aria-expanded", String(shown));
    (shown ? box : opener).focus();
  };
  const list = () => {
    const chips = holdings.files.length ? ["ul", { "aria-label": "Files" }, ...holdings.files.map(chip)] : null;
    fill(page.querySelector(".files"), chips);
  };
  holdings.addEventListener("change", list);
  list();

  chooser.addEventListener("change", async () => {
    if (chooser.files.length) await attempt(holdings.add([...chooser.files]));
    chooser.value = ""; // so that choosing the same file, once edited, reads it again
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      page.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) attempt(holdings.add([...event.dataTransfer.files]));
    });
  }
  addEventListener("paste", ({ target, clipboardData }) => {
    const text = clipboardData.getData("text/plain");
    if (!target.closest?.("textarea, [type=text]") && text.trim().includes("\n")) attempt(holdings.paste(text));
  });
  return {
    paste: () => showPaste(paste.hidden),
    async "read-cells"() {
      if (!box.value.trim()) return box.focus();
      if (!(await attempt(holdings.paste(box.value)))) return;
      box.value = "";
      showPaste(false);
    },
    remove({ dataset }) {
      holdings.remove(Number(dataset.index));
      chooser.focus();
    },
  };
}
