// The parts of /data that only some studies have. The server draws each whole, for the options chosen in it.

import { Panel } from "../drawing/panel.js";
import { download } from "../frame/download.js";
import { build, fill, mark } from "../frame/markup.js";

/** A figure with several panels or many rows asks for a taller card. */
export function fitHeight(card, view) {
  card.style.setProperty("--tall", view.figure?.layout.meta?.height ?? 1);
}

/** Controls are built anew, so the one in use gets the focus, and its table the scroll, back. */
export function showControls(body, markup) {
  const nameOf = ({ dataset: { choice, key, option }, type, value }) => [choice, key, option, type === "checkbox" && value].join();
  const used = body.contains(document.activeElement) && document.activeElement.matches("[data-choice], [data-option]") && nameOf(document.activeElement);
  const scrolls = [...body.querySelectorAll(".text")].map(({ scrollLeft }) => scrollLeft);
  fill(body, null);
  fill(body, markup);
  if (!used) return;
  body.querySelectorAll(".text").forEach((table, index) => (table.scrollLeft = scrolls[index] ?? 0));
  const control = [...body.querySelectorAll("[data-choice], [data-option]")].find((each) => nameOf(each) === used);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}

/** Cards are used again, since each plot watches its own size and the theme for good. */
export class PlotCards {
  #holder;
  #panels = [];

  constructor(holder) {
    this.#holder = holder;
  }

  show(plots) {
    plots.forEach(({ card, view }, index) => {
      const fresh = build(card);
      if (this.#panels[index]) {
        const { element } = this.#panels[index];
        element.firstChild.replaceWith(fresh.firstChild);
        for (const name of ["aria-label", "data-panel"]) mark(element, name, fresh.getAttribute(name));
        this.#panels[index].id = fresh.dataset.panel;
      } else {
        fresh.dataset.still = "";
        this.#panels.push(new Panel(this.#holder.appendChild(fresh), null));
      }
      fitHeight(this.#panels[index].element, view);
    });
    // Each is drawn only once all have their places.
    this.#panels.forEach(({ element }, index) => (element.hidden = index >= plots.length));
    plots.forEach(({ view }, index) => this.#panels[index].show(view));
  }
}

export class Part {
  #options = {};
  #asked = 0;
  #card;
  #plots;
  #ask;
  #home;

  /** `ask` posts the files to a route. `home` is where the site's own links start. */
  constructor(card, ask, home) {
    [this.#card, this.#ask, this.#home] = [card, ask, home];
    this.id = card.dataset.panel;
    this.#plots = new PlotCards(card.querySelector(".cards"));
    card.addEventListener("change", ({ target: { dataset: { option }, type, value } }) => {
      if (!option) return;
      const ticked = () => [...card.querySelectorAll(`[data-option=${option}]:checked`)].map((box) => box.value);
      this.#options[option] = type === "checkbox" ? ticked() : value;
      this.update();
    });
  }

  set present(present) {
    this.#card.classList.toggle("absent", !present);
    this.#asked += 1;
  }

  /** A refusal is shown in the part, since the rest of the page still holds. */
  async update() {
    if (this.#card.classList.contains("absent")) return;
    const question = ++this.#asked;
    const wanted = () => question === this.#asked;
    mark(this.#card, "aria-busy", "true");
    const refused = ({ message }) => ({ above: ["p", { class: "finding" }, message], plots: [], below: null });
    const answer = await this.#ask(`parts/${this.id}`, { options: this.#options }, { wanted }).catch(refused);
    if (!wanted()) return;
    for (const place of ["above", "below"]) showControls(this.#card.querySelector(`.${place}`), answer[place]);
    for (const link of this.#card.querySelectorAll(".below a")) link.href = this.#home + link.getAttribute("href").slice(1);
    this.#plots.show(answer.plots);
    mark(this.#card, "aria-busy", "false");
  }

  async download(name) {
    download(await this.#ask(`results/${name}`, { options: this.#options }, { form: "blob" }), `coexist-${name}`);
  }
}
