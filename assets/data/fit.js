// A fit to counts: its search, its bootstrap, its curves and its files. The draws are kept here, in the browser.

import { download } from "../frame/download.js";
import { withEmbed } from "../frame/embedding.js";
import { keepCounts } from "../live/own-counts.js";
import { fill, mark } from "../frame/markup.js";
import { PlotCards } from "./parts.js";

export class Fit {
  /** The pieces, as the server packed them. */
  draws = [];
  /** What the search of a fit to counts over time has found so far. */
  found = {};
  #counts = null;
  #home;
  #count = 0;
  #stopped = false;
  #keep = false;
  #asked = 0;
  #plots;
  #page;
  #card;
  #bar;
  #choice;
  #ask;

  /** `ask` posts the files and these draws to a route. `attempt` reports a promise's failure. */
  constructor(page, ask, attempt, home) {
    [this.#page, this.#ask, this.#home] = [page, ask, home];
    this.#card = page.querySelector("[data-panel=fit]");
    this.#plots = new PlotCards(this.#card.querySelector(".cards"));
    this.#bar = page.querySelector(".bootstrap");
    this.#choice = this.#card.querySelector("[name=trial]");
    this.#choice.addEventListener("change", () => attempt(this.showCurves()));
    for (const type of ["click", "auxclick"]) {
      this.#card.addEventListener(type, ({ target }) => target.closest(".beside a") && keepCounts(this.#counts));
    }
  }

  /** The curves of counts over time are the main result, so they follow the verdict. */
  place(isSeries) {
    mark(this.#page, "data-series", isSeries ? "" : null);
    const before = this.#page.querySelector(isSeries ? "[data-panel=verdict]" : ".results");
    if (before.nextElementSibling !== this.#card) before.after(this.#card);
  }

  isToSearchOn(about) {
    return about?.searched < 1 && !this.#stopped;
  }

  /** The files or the choices have changed, unless the user has only asked for more draws. */
  begin() {
    if (!this.#keep) [this.draws, this.#count, this.found] = [[], 0, {}];
    this.#keep = this.#stopped = false;
  }

  stop() {
    this.#stopped = true;
  }

  keepDraws() {
    this.#keep = true;
  }

  /** `about` is what the server says of the fit, if there is one. */
  show(about) {
    mark(this.#page, "data-fitted", about ? "" : null);
    this.found = about?.found ?? {};
    if (about?.searched < 1) return this.#reportSearch(about.searched);
    this.#bar.hidden = true;
    if (!about) return;
    this.#choice.hidden = about.trials.join() === "";
    const chosen = about.trials.indexOf(this.#choice.selectedOptions[0]?.text);
    this.#choice.replaceChildren(...about.trials.map((title, value) => new Option(title, value)));
    this.#choice.value = Math.max(0, chosen);
    if (about.most === 0) this.#report("This experiment is too large for a bootstrap here. The command “coexist fit” can do one.", "none");
    else if (this.#count < about.most) this.#report(`The bootstrap was stopped at ${this.#progress(about.most)}.`, "stopped");
  }

  #reportSearch(share) {
    const done = `${Math.round(100 * share)}%`;
    this.#bar.querySelector("progress").value = share;
    if (this.#stopped) this.#report(`The search for the best fit was stopped at ${done}.`, "stopped", "Go on");
    else this.#report(`Searching for the best fit: ${done}.`, "running");
  }

  #progress(most) {
    return `${this.#count.toLocaleString("en")} of ${most.toLocaleString("en")} draws`;
  }

  #report(text, state, resume = "Draw the rest") {
    const [status, progress, stop, more] = this.#bar.children;
    fill(status, text);
    more.textContent = resume;
    this.#bar.hidden = false;
    const hadFocus = this.#bar.contains(document.activeElement);
    progress.hidden = stop.hidden = state !== "running";
    more.hidden = state !== "stopped";
    if (hadFocus) (more.hidden ? stop : more).focus();
  }

  /** Draw until there are `most`, or the user stops it. Gives whether any were still to be made. */
  async bootstrap(most, wanted) {
    const behind = this.#count < most;
    this.#page.classList.add("drawing");
    try {
      while (this.#count < most && !this.#stopped && wanted()) {
        this.#report(`Working out how sure the fit is: ${this.#progress(most)}.`, "running");
        this.#bar.querySelector("progress").value = this.#count / most;
        const piece = await this.#ask("draws", { start: this.#count, draws: [] }, { wanted });
        if (!piece?.count) break;
        this.draws.push(piece.draws);
        this.#count += piece.count;
      }
    } finally {
      this.#page.classList.remove("drawing");
    }
    return behind;
  }

  async showCurves() {
    const question = ++this.#asked;
    const wanted = () => question === this.#asked;
    mark(this.#card, "aria-busy", "true");
    const answer = await this.#ask("curves", { trial: Number(this.#choice.value) }, { wanted }).finally(() => {
      if (wanted() && !this.#page.classList.contains("waiting")) mark(this.#card, "aria-busy", "false");
    });
    if (!wanted()) return;
    fill(this.#card.querySelector(".text"), null);
    fill(this.#card.querySelector(".text"), answer.estimates);
    this.#counts = answer.counts;
    for (const link of this.#card.querySelectorAll(".beside a")) link.href = withEmbed(this.#home + link.getAttribute("href").slice(1));
    this.#plots.show(answer.plots);
  }

  async download(name) {
    download(await this.#ask(`fit/${name}`, {}, { form: "blob" }), `coexist-${name}`);
  }
}
