// The /data page. One request is in flight at a time, and the newest files and values win.

import { bindMenus } from "../controls/actions.js";
import { passFocus } from "../drawing/cursor.js";
import { bindIntake, Holdings } from "./data-files.js";
import { bindPlots } from "./data-plots.js";
import { ask, Refusal } from "./data-server.js";
import { bindConditions, PairTable } from "./data-table.js";
import { download } from "../frame/download.js";
import { withEmbed } from "../frame/embedding.js";
import { Fit } from "./fit.js";
import { glossed } from "../frame/glossary.js";
import { banner, fill, mark } from "../frame/markup.js";
import { Part, showControls } from "./parts.js";
import { ready } from "../live/start.js";

const AWAY = "The server is busy or not answering. Your files and choices are kept, and the page will catch up by itself.";
/** The choices that change no fit, so that its draws still hold. */
const OF_YEARS = ["weights", "treatments_as_years"];
const EXAMPLE_FILES = { study: ["study", "study-rates"] };
const REAL_EXAMPLES = { gause: "gause-1934.csv" };

class DataPage {
  /** Count the changes to the files and to the conditions, and those that the page has caught up with. */
  #edits = { files: 0, conditions: 0 };
  #shown = { files: 0, conditions: 0 };
  #working = null;
  #accepted;
  /** A download has the risks even while the what-if is closed. */
  #downloading = false;

  constructor(page, { home, live }) {
    this.page = page;
    mark(page, "data-unpaired", "");
    this.routes = `${live}/data`;
    this.card = this.#panel("pair-table");
    const defaults = page.querySelector("[data-defaults]").dataset.defaults.split(" ");
    const usual = Object.fromEntries(defaults.map((item) => item.split(":")));
    this.holdings = new Holdings({ ...usual }, page.querySelector(".intake").dataset);
    this.#accepted = { ...this.holdings.conditions };
    this.table = new PairTable(this.card, home, this.holdings);
    this.plots = bindPlots(page, (pair) => this.#open(pair));
    this.fit = new Fit(page, (...request) => this.#ask(...request), (work) => this.#attempt(work), home);
    this.parts = [...page.querySelectorAll(".part")].map((card) => new Part(card, (...request) => this.#ask(...request), home));
    this.sliders = bindConditions(this.card, this.holdings.conditions, () => this.#changed("conditions"));
    this.whatIf = this.card.querySelector(".what-if");
    this.whatIf.addEventListener("toggle", () => {
      this.table.showRisks(this.whatIf.open);
      if (this.whatIf.open) this.#changed("conditions");
    });
    this.whatIf.open = Object.keys(usual).some((name) => Number(usual[name]) !== Number(this.holdings.conditions[name]));
    this.holdings.addEventListener("change", () => this.#changed("files"));
    for (const name of ["equation", "reading"]) {
      this.#panel(name).addEventListener("change", ({ target }) => {
        if (OF_YEARS.includes(target.dataset.choice) && !this.#isBehind("files")) this.fit.keepDraws();
        this.holdings.correct(target, "series" in page.dataset);
      });
    }
    const actions = { ...bindIntake(page, this.holdings, (work) => this.#attempt(work)), ...this.#actions() };
    page.addEventListener("click", ({ target }) => {
      const control = target.closest("[data-action]");
      actions[control?.dataset.action]?.(control);
    });
    bindMenus(page);
    const named = new URLSearchParams(location.search).get("example");
    if (named && this.holdings.files.every(({ example }) => example)) this.#attempt(this.#example(encodeURIComponent(named)));
    else if (this.holdings.files.length) this.#changed("files");
  }

  #actions() {
    return {
      example: ({ dataset }) => this.#attempt(this.#example(dataset.name)),
      "stop-draws": () => this.fit.stop(),
      "more-draws": () => {
        this.fit.keepDraws();
        this.#changed("files");
      },
      "fit-file": ({ dataset }) => this.#attempt(Promise.resolve(this.#working).then(() => this.fit.download(dataset.name))),
      "part-file": (button) => {
        const part = this.parts.find(({ id }) => id === button.closest(".part").dataset.panel);
        return this.#attempt(Promise.resolve(this.#working).then(() => part.download(button.dataset.name)));
      },
      download: () => this.#attempt(this.#download()),
      choose: (button) => this.holdings.correct(button),
      answer: (button) => this.holdings.answer(button),
      undo: () => this.holdings.undo(),
      sort: ({ dataset }) => this.table.sortBy(dataset.by),
      page: ({ dataset }) => this.table.turn(Number(dataset.by)),
      unzoom: (button) => {
        passFocus(button);
        this.plots.around(button).zoom({});
      },
      "to-table": () => this.#goTo(this.card, ".text"),
      "to-reading": () => this.#goTo(this.#panel("reading"), "input"),
    };
  }

  #panel(name) {
    return this.page.querySelector(`[data-panel=${name}]`);
  }

  #goTo(card, control) {
    card.scrollIntoView({ block: "start" });
    card.querySelector(control)?.focus({ preventScroll: true });
  }

  #ask(route, body, options) {
    const away = (isAway) => {
      banner(this.page, "offline", isAway ? AWAY : null);
      this.page.classList.toggle("stale", isAway);
    };
    const { files, choices } = this.holdings;
    return ask(`${this.routes}/${route}`, body && { files, choices, draws: this.fit.draws, found: this.fit.found, narrow: innerWidth <= 700, ...body }, { away, ...options });
  }

  #complain(message) {
    banner(this.page, "refusal", message);
    if (message) this.page.querySelector(".refusal").scrollIntoView({ block: "nearest" });
  }

  /** Whether the work succeeded. If not, the page says why. */
  async #attempt(work) {
    try {
      await work;
      return true;
    } catch (error) {
      this.#complain(error.message);
      return false;
    }
  }

  async #example(name) {
    const fetched = async (each) => new File([await this.#ask(`templates/${each}.csv`, null, { form: "blob" })], REAL_EXAMPLES[each] ?? `generated-${each}.csv`);
    await this.holdings.add(await Promise.all((EXAMPLE_FILES[name] ?? [name]).map(fetched)), { example: true });
  }

  async #download() {
    this.#downloading = true;
    try {
      if (!this.whatIf.open) this.#changed("conditions");
      await this.#working;
    } finally {
      this.#downloading = false;
    }
    if (!this.table.complete) throw new Error("The table cannot be saved until its risks have been worked out.");
    const body = { conditions: this.#accepted, risks: this.table.risks };
    download(await this.#ask("pairs.csv", body, { form: "blob" }), "coexist-pairs.csv");
  }

  #open(pair) {
    if (!(pair >= 0)) return;
    const link = this.table.link(pair);
    if (link) return void window.open(withEmbed(link), this.holdings.kept ? "_self" : "_blank");
    banner(this.page, "notice", `${this.table.rows.pair[pair]} cannot be opened. ${this.table.rows.note[pair]}`);
    this.page.querySelector(".notice").scrollIntoView({ block: "nearest" });
  }

  #changed(what) {
    this.#edits[what] += 1;
    this.#markBusy();
    this.#working ??= this.#catchUp().finally(() => (this.#working = null));
  }

  #isBehind(what) {
    return this.#shown[what] !== this.#edits[what];
  }

  #markBusy() {
    const files = this.#isBehind("files");
    for (const panel of this.page.querySelectorAll("[data-panel]")) {
      mark(panel, "aria-busy", String(files || (panel === this.card && this.#isBehind("conditions"))));
    }
    this.page.classList.toggle("waiting", files);
  }

  async #catchUp() {
    for (;;) {
      const what = ["files", "conditions"].find((each) => this.#isBehind(each));
      if (!what) return;
      const asked = { ...this.#edits };
      const wanted = () => asked.files === this.#edits.files && asked[what] === this.#edits[what];
      await (what === "files" ? this.#read(wanted) : this.#simulate(wanted, asked.files));
      this.#shown[what] = asked[what];
      this.#markBusy();
    }
  }

  /** Raw counts are read twice: for the fit itself, and again with its draws. */
  async #read(wanted) {
    this.fit.begin();
    try {
      let answer = this.holdings.files.length ? await this.#ask("read", {}, { wanted }) : {};
      if (wanted()) this.#show(answer);
      while (wanted() && this.fit.isToSearchOn(answer.fit)) {
        answer = await this.#ask("read", {}, { wanted });
        if (wanted()) this.#show(answer);
      }
      if (!wanted() || answer.fit?.searched < 1) return;
      if (answer.fit && (await this.fit.bootstrap(answer.fit.most, wanted))) {
        answer = await this.#ask("read", {}, { wanted });
        if (wanted()) this.#show(answer);
      }
      for (const part of this.parts) if (wanted()) await part.update();
      if (wanted() && answer.fit) await this.fit.showCurves();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (wanted()) this.#show({ problem: error.message });
    }
  }

  #show(answer) {
    this.fit.show(answer.fit);
    this.fit.place(Boolean(answer.series));
    mark(this.page, "data-unpaired", answer.rows ? null : "");
    const stage = answer.verdict ? "judged" : answer.reading ? "unread" : "empty";
    mark(this.page, "data-stage", stage);
    banner(this.page, "notice", answer.request ?? null);
    banner(this.page, "doubts", answer.warnings ?? null);
    const answering = document.activeElement.matches("[data-action=answer]");
    mark(this.page, "data-asking", answer.asking ? "" : null);
    showControls(this.#panel("equation"), answer.equation ?? null);
    if (answering) this.#panel("equation").querySelector("h2, select, button")?.focus();
    showControls(this.#panel("reading").querySelector(".body"), answer.reading ?? null);
    this.#complain(answer.problem ?? null);
    for (const part of this.parts) part.present = answer.parts?.includes(part.id);
    fill(this.page.querySelector(".methods"), answer.methods ?? null);
    if (answer.verdict) fill(this.#panel("verdict").firstChild, glossed(answer.verdict, this.#panel("verdict")));
    if (!answer.rows) return;
    this.table.show(answer.rows);
    this.plots.show(answer);
    this.#edits.conditions += 1;
  }

  async #simulate(wanted, files) {
    if ("unpaired" in this.page.dataset || !(this.whatIf.open || this.#downloading)) return;
    const conditions = { ...this.holdings.conditions };
    for (let start = 0; wanted(); start = this.table.risks.length) {
      let answer;
      try {
        answer = await this.#ask("risks", { conditions, start }, { wanted });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        answer = { refused: ["years"], message: error.message };
      }
      if (!answer || files !== this.#edits.files) return;
      if (answer.refused) return this.#refuse(answer, conditions);
      // Even an answer to a value that the slider has left is nearer than what is on show.
      this.table.addRisks(start, answer);
      this.#accepted = conditions;
      if (!wanted()) return;
      this.sliders.accept(answer.values);
      if (this.table.complete) return this.holdings.save();
    }
  }

  /** The refused text stays in its box, and the last good value stands in for it. */
  #refuse({ refused: [name], message }, conditions) {
    if (this.holdings.conditions[name] !== conditions[name]) return;
    this.sliders.refuse(name, message);
    if (conditions[name] === this.#accepted[name]) return;
    this.holdings.conditions[name] = this.#accepted[name];
    this.#edits.conditions += 1;
  }
}

export async function start(endpoints) {
  const page = await ready(endpoints);
  if (!page) return;
  new DataPage(page, endpoints);
  page.classList.add("ready");
}
