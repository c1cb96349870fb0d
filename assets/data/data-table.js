// The table of pairs, which sorts, filters and pages in the browser, and the what-if above it.

import { glossed } from "../frame/glossary.js";
import { build, fill, mark } from "../frame/markup.js";
import { bindSlider } from "../controls/slider.js";

const PAGE_ROWS = 25;
const LARGEST_FIRST = ["chance", "largest", "risk"];
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const isBlank = (value) => value === null || value === undefined || value === "";

export class PairTable {
  /** Columns, from layouts/data/words.py. */
  rows = null;
  /** For each coexisting pair, as far as they are known: the share lost or doomed, and the share lost. */
  risks = [];
  #cells = [];
  #links = [];
  #answer = null;
  #among = new Map();
  #order = [];
  /** The user's own choice, if any. */
  #chosen = null;
  #page = 0;
  #card;
  #home;
  #holdings;

  constructor(card, home, holdings) {
    [this.#card, this.#home, this.#holdings] = [card, home, holdings];
    card.querySelector("[name=find]").addEventListener("input", () => this.#arrange(0));
  }

  get complete() {
    return this.#answer !== null && this.risks.length === this.rows.coexisting.length;
  }

  /** The address that opens a pair as it was judged, if it has one. */
  link(pair) {
    return this.#address(this.rows.link[pair]);
  }

  #address(link) {
    return link && this.#home + link.slice(1);
  }

  #lacks(column) {
    return this.#card.classList.contains(`no-${column}`);
  }

  get #sort() {
    if (this.#chosen && !this.#lacks(this.#chosen.by)) return this.#chosen;
    return this.rows.chance ? { by: "chance", sign: -1 } : { by: "outcome", sign: 1 };
  }

  showRisks(shown) {
    this.#card.classList.toggle("no-risk", !shown);
    if (this.rows) this.#arrange(this.#page);
  }

  show(rows) {
    [this.rows, this.risks, this.#cells, this.#answer] = [rows, [], [], null];
    this.#among = new Map(rows.coexisting.map((pair, position) => [pair, position]));
    for (const name of ["group", "note"]) this.#card.classList.toggle(`no-${name}`, !rows[name].some(Boolean));
    this.#card.classList.toggle("no-chance", !rows.chance);
    fill(this.#card.querySelector(".what-if-summary"), null);
    this.#arrange(0);
  }

  /** The risks from position `start` on. Those after them are out of date, and go. */
  addRisks(start, answer) {
    this.#answer = answer;
    this.risks = this.risks.slice(0, start).concat(answer.risks);
    this.#cells = this.#cells.slice(0, start).concat(answer.cells);
    this.#links = this.#links.slice(0, start).concat(answer.links);
    fill(this.#card.querySelector(".what-if-summary"), glossed(answer.sentence, this.#card));
    const progress = this.#card.querySelector("progress");
    mark(progress, "hidden", this.complete ? "" : null);
    progress.value = this.risks.length / (this.rows.coexisting.length || 1);
    if (this.#sort.by === "risk") this.#arrange(this.#page);
    else this.#draw();
  }

  sortBy(by) {
    const sign = by === this.#sort.by ? -this.#sort.sign : LARGEST_FIRST.includes(by) ? -1 : 1;
    this.#chosen = { by, sign };
    this.#arrange(0);
  }

  turn(by) {
    this.#page += by;
    this.#draw();
  }

  #arrange(page) {
    const { rows } = this;
    const { by, sign } = this.#sort;
    const words = this.#card.querySelector("[name=find]").value.toLowerCase().split(/\s+/);
    const all = rows.pair.map((_, pair) => pair);
    const values = by === "risk" ? all.map((pair) => this.risks[this.#among.get(pair)]?.[0]) : rows[by];
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    this.#order = all
      .filter((pair) => {
        const text = `${rows.pair[pair]} ${rows.group[pair] ?? ""}`.toLowerCase();
        return words.every((word) => text.includes(word));
      })
      .sort((a, b) => {
        const [blankA, blankB] = [isBlank(values[a]), isBlank(values[b])];
        const order = blankA || blankB ? blankA - blankB : sign * compare(values[a], values[b]);
        return (this.#chosen ? 0 : (b < rows.first) - (a < rows.first)) || order || rows.outcome[a] - rows.outcome[b] || (rows.rho[a] ?? Infinity) - (rows.rho[b] ?? Infinity) || a - b;
      });
    for (const button of this.#card.querySelectorAll("[data-action=sort]")) {
      const direction = sign > 0 ? "ascending" : "descending";
      mark(button.parentNode, "aria-sort", button.dataset.by === by ? direction : null);
    }
    this.#page = page;
    this.#draw();
  }

  #riskCell(pair) {
    const position = this.#among.get(pair);
    const cell = { class: "number by-risk" };
    if (position === undefined) return ["td", cell];
    if (!this.#cells[position]) return ["td", cell, "…"];
    const [text, interval, lost] = this.#cells[position];
    const past = this.#answer.past[position] ? [["span", { class: "past" }, "past its limit"], " "] : [];
    const bar = ["span", { class: "meter", style: `--share:${100 * (this.risks[position][0] ?? 0)}%` }];
    const runs = this.#anchor(this.#address(this.#links[position]), text);
    return ["td", { ...cell, title: interval }, ...past, runs, bar, ["small", {}, lost]];
  }

  #anchor(href, text) {
    return href && text ? ["a", { href, ...(!this.#holdings.kept && { target: "_blank" }) }, text] : text;
  }

  #row(pair) {
    const { rows } = this;
    const badge = { class: "badge", "data-outcome": rows.outcomeNames[rows.outcome[pair]] };
    const note = (colspan) => ["td", { class: "by-note", colspan }, rows.note[pair]];
    const numbers = ["rho", "ratio", "largest"].map((column) => [
      "td",
      { class: "number" },
      rows[`${column}Text`][pair],
      ...(rows.chance ? [["small", {}, rows[`${column}Ends`][pair]]] : []),
    ]);
    const unsure = rows.unsure[pair] ? [["span", { class: "unsure" }, "unsure"]] : [];
    const chance = ["td", { class: "number by-chance", title: rows.chances?.[pair] ?? "" }, rows.chanceText?.[pair] ?? ""];
    return [
      "tr",
      {},
      ["th", { scope: "row" }, this.#anchor(this.link(pair), rows.pair[pair])],
      ["td", { class: "by-group" }, rows.group[pair] ?? ""],
      ["td", {}, ["span", badge, rows.outcomeText[pair]], ...unsure],
      chance,
      ...(badge["data-outcome"] === "incomplete" ? [note(5)] : [...numbers, this.#riskCell(pair), note(1)]),
    ];
  }

  #draw() {
    const count = this.#order.length;
    const last = Math.max(0, Math.ceil(count / PAGE_ROWS) - 1);
    this.#page = Math.max(0, Math.min(this.#page, last));
    const start = this.#page * PAGE_ROWS;
    const shown = this.#order.slice(start, start + PAGE_ROWS);
    const body = this.#card.querySelector("tbody");
    while (body.rows.length > shown.length) body.lastChild.remove();
    shown.forEach((pair, index) => {
      const row = body.rows[index] ?? body.insertRow();
      // Only the cells that changed are replaced, so that a link keeps the focus.
      const cells = [...build(this.#row(pair)).cells];
      while (row.cells.length > cells.length) row.lastChild.remove();
      cells.forEach((cell, column) => {
        if (!row.cells[column]) row.append(cell);
        else if (!row.cells[column].isEqualNode(cell)) row.cells[column].replaceWith(cell);
      });
    });
    const [from, to, of] = [start + 1, start + shown.length, count].map((n) => n.toLocaleString("en"));
    fill(this.#card.querySelector(".pager span"), count ? `${from}–${to} of ${of}` : "No pair matches");
    fill(this.#card.querySelector(".note"), `${this.rows.basis} ${this.#lacks("risk") ? "" : (this.#answer?.note ?? "")}`.trim());
    const [back, forward] = this.#card.querySelectorAll(".pager button");
    mark(back, "aria-disabled", String(this.#page === 0));
    mark(forward, "aria-disabled", String(this.#page === last));
  }
}

/** Typed text goes to the server as it was typed. Returns what shows the server's answer to it. */
export function bindConditions(card, conditions, changed) {
  const controls = [...card.querySelectorAll("[data-param]")].map((element) => {
    const name = element.dataset.param;
    const [box, slider] = element.querySelectorAll("input");
    const report = (message) => {
      fill(element.querySelector(".problem"), message);
      mark(box, "aria-invalid", message ? "true" : null);
    };
    const set = (text) => {
      report("");
      conditions[name] = text;
      changed();
    };
    // A log scale has no place for 0, so its left end stands for that.
    const log = "log" in slider.dataset;
    const store = { set: (changes) => set(log && slider.value === slider.min ? "0" : changes[name]), release() {} };
    const move = bindSlider(slider, name, store, box, String);
    box.addEventListener("change", () => set(box.value));
    const show = (text) => {
      const typing = box === document.activeElement && box.value !== conditions[name];
      if (!typing && !box.hasAttribute("aria-invalid")) box.value = text;
      move(text);
    };
    show(conditions[name]);
    return { name, show, report };
  });
  const uncertain = card.querySelector("[name=uncertain]");
  uncertain.checked = Boolean(conditions.uncertain);
  uncertain.addEventListener("change", () => {
    conditions.uncertain = uncertain.checked;
    changed();
  });
  return {
    accept: (values) => controls.forEach(({ name, show }) => {
      show(values[name]);
      conditions[name] = values[name];
    }),
    refuse: (name, message) => controls.find((control) => control.name === name)?.report(message),
  };
}
