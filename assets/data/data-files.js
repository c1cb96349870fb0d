// The user's files and choices. They stay in this tab, so that Back and a reload find them again.

import { changeAddress } from "../frame/history.js";
import { fill, mark } from "../frame/markup.js";
import { keepCounts } from "../live/own-counts.js";

const KEY = "coexist-data";
const PASTED = "Pasted cells";

/** Answers about the files as a whole, which another set of files may not share. */
const UNANSWERED = { kind: "", files: "", spellings: "", invasion: "", dates: "", alone: "", weights: {}, treatments_as_years: false };

const noChoices = () => ({ ...UNANSWERED, columns: {}, swap: false, decimal: "", encoding: "", skip: [], model: "", negate: false, level: "", errors: "", facilitation: false, interference: null });

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1).replace(/^data:.*/, ""));
    reader.onerror = () => reject(new Error(`${blob.name} could not be opened. Is it a folder, or open elsewhere?`));
    reader.readAsDataURL(blob);
  });
}

/** While a file's first line stays the same, so do its columns' roles. A workbook has no lines, and counts whole. */
function headOf({ content }) {
  const start = atob(content.slice(0, 40000));
  return start.includes("\0") ? content : start.split(/[\r\n]/)[0];
}

/** Sends "change" when the files or the way to read them change. */
export class Holdings extends EventTarget {
  files = [];
  choices = noChoices();
  conditions;
  /** False if the browser has no room for the files, which leaving the page would then lose. */
  kept = true;
  #limits;

  constructor(conditions, limits) {
    super();
    this.conditions = conditions;
    this.#limits = limits;
    try {
      Object.assign(this, history.state?.held ?? JSON.parse(sessionStorage.getItem(KEY)));
    } catch {
      this.kept = false;
    }
    addEventListener("beforeunload", (event) => this.files.length && !this.kept && event.preventDefault());
  }

  /** A tab's storage holds about 3 MB of files. Larger ones go with its entry in the history. */
  save() {
    const { files, choices, conditions } = this;
    const held = { files, choices, conditions };
    try {
      sessionStorage.removeItem(KEY);
      if (files.length) sessionStorage.setItem(KEY, JSON.stringify(held));
      else keepCounts(null);
      this.kept = !history.state || changeAddress("replace", location.href, null);
    } catch {
      this.kept = changeAddress("replace", location.href, { held });
    }
  }

  #changed() {
    this.save();
    this.dispatchEvent(new Event("change"));
  }

  /** Files join those that are held. One with the same name takes its place, and if its headings are the same, its corrections. */
  async add(blobs, { example = false } = {}) {
    const { mostFiles, mostBytes } = this.#limits;
    const others = this.files.filter((held) => !example && !held.example && !blobs.some(({ name }) => name === held.name));
    const count = others.length + blobs.length;
    if (count > mostFiles) throw new Error(`That makes ${count} files, and the limit is ${mostFiles}. Remove some, or join their tables.`);
    const sizes = [...blobs.map(({ size }) => size), ...others.map(({ content }) => 0.75 * content.length)];
    if (sizes.reduce((sum, size) => sum + size) > mostBytes) {
      throw new Error(
        `The files come to more than ${mostBytes / 1e6} MB, which is the limit. Use the command “coexist pairs”, which takes far more.`,
      );
    }
    const added = await Promise.all(
      blobs.map(async (blob) => ({ name: blob.name, content: await base64(blob), example })),
    );
    const isAgain = (file) => this.files.some((held) => held.name === file.name && headOf(held) === headOf(file));
    const fresh = added.filter((file) => !isAgain(file));
    if (others.length || !fresh.length) for (const { name } of fresh) this.#forget(name);
    else this.choices = noChoices();
    this.files = [...others, ...added];
    this.#changed();
  }

  paste(text) {
    let name = PASTED;
    for (let count = 2; this.files.some((held) => held.name === name); count += 1) name = `${PASTED} ${count}`;
    return this.add([new File([text], name)]);
  }

  /** Corrections are kept under the server's label for a sheet, which starts with its file's name. */
  #forget(name) {
    const label = name.normalize().replace(/\s+/g, " ").trim().slice(-100);
    const isOther = (key) => ![":", " ["].some((next) => key.startsWith(label + next));
    const { columns, skip } = Object.assign(this.choices, UNANSWERED);
    this.choices.columns = Object.fromEntries(Object.entries(columns).filter(([key]) => isOther(key)));
    this.choices.skip = skip.filter(isOther);
  }

  remove(index) {
    const [{ name }] = this.files.splice(index, 1);
    if (this.files.length) this.#forget(name);
    else this.choices = noChoices();
    this.#changed();
  }

  /** From one of the controls that layouts/data/account.py and equation.py make. */
  correct({ dataset: { choice, key, role }, type, value, checked }, isSeries = false) {
    const { columns, skip } = this.choices;
    if (choice === "columns") columns[key] = value;
    else if (choice === "whose") columns[key] = value.trim() ? `${role}:${value}` : role;
    else if (["weights", "variables", "fixed"].includes(choice)) this.choices[choice] = { ...this.choices[choice], [key]: value };
    else if (choice === "treatments_as_years") Object.assign(this.choices, { [choice]: checked, weights: {} });
    else if (choice === "skip") this.choices.skip = checked ? skip.filter((each) => each !== key) : [...skip, key];
    else this.choices[choice] = type === "checkbox" ? checked : value;
    if (isSeries && ["model", "equations", "interference"].includes(choice)) this.#forgetParameters(choice);
    this.#changed();
  }

  /** Another model of counts over time has other names. */
  #forgetParameters(choice) {
    Object.assign(this.choices, { variables: {}, fixed: {} }, choice === "model" && { facilitation: false, interference: null });
  }

  /** From a button of layouts/data/question.py, which holds the choices that it makes. */
  answer({ value }) {
    const { columns, ...others } = JSON.parse(value);
    Object.assign(this.choices.columns, columns);
    Object.assign(this.choices, others);
    this.#changed();
  }

  clear() {
    this.files = [];
    this.undo();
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
    const all = ["li", { class: "all" }, ["button", { type: "button", class: "button", "data-action": "clear" }, "Remove all"]];
    const items = [...holdings.files.map(chip), ...(holdings.files.length > 1 ? [all] : [])];
    const chips = items.length ? ["ul", { "aria-label": "Files" }, ...items] : null;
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
    clear() {
      holdings.clear();
      chooser.focus();
    },
    remove({ dataset }) {
      holdings.remove(Number(dataset.index));
      chooser.focus();
    },
  };
}
