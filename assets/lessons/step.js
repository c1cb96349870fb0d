// One step of a lesson: its answers, its challenge, and its model.

import { fill } from "../frame/markup.js";
import { startModel, useNames } from "../live/model.js";
import { bindOutage } from "../live/outage.js";
import { request } from "../live/request.js";
import { Store } from "../live/store.js";

const PATIENCE_MS = 20000;

export class Step {
  #answers;
  #endpoints;
  #store = null;

  constructor(element, answers, endpoints) {
    [this.element, this.#answers, this.#endpoints] = [element, answers, endpoints];
    this.id = element.dataset.step;
    this.title = this.#find(".title").textContent;
    this.model = this.#find(".model");
    element.addEventListener("input", ({ target }) => {
      const { answer } = target.dataset;
      if (!answer) return;
      this.#write({ [answer]: target.type === "radio" ? target.parentNode.textContent : target.value });
      fill(this.#find(".reminder"), null);
      if (answer === "prediction" && this.#hasPredicted) this.#open(true);
    });
    const actions = {
      check: () => this.#check(),
      hint: () => this.#write({ hints: (this.saved.hints ?? 0) + 1 }, true),
      reveal: () => this.#reveal(),
      restart: () => this.#store.open(this.model.dataset.link),
    };
    element.addEventListener("click", ({ target }) => actions[target.dataset.action]?.());
    this.restore();
  }

  #find(selector) {
    return this.element.querySelector(selector);
  }

  get saved() {
    return this.#answers.of(this.id);
  }

  get #hasPredicted() {
    return Boolean(this.saved.prediction?.trim());
  }

  /** The question above an answer, as plain text; undefined if the step does not ask it. */
  question(selector) {
    const part = this.#find(selector)?.closest(".part");
    return part ? (part.querySelector(".prose")?.textContent ?? "") : undefined;
  }

  /** Whether the student has done all that the step asks. */
  get done() {
    const asks = { prediction: "[data-answer=prediction]", explanation: "[data-answer=explanation]", solved: ".feedback" };
    return Object.entries(asks).every(([answer, selector]) => !this.#find(selector) || this.saved[answer]?.trim());
  }

  #write(changes, show = false) {
    this.#answers.write(this.id, { title: this.title, ...changes });
    if (show) this.#show();
  }

  /** Show what is saved. */
  restore() {
    this.#forgetFeedback();
    this.#show();
  }

  /** What Check said was about the model as it then stood. */
  #forgetFeedback() {
    this.#say(this.saved.solved ? "Solved earlier." : null, Boolean(this.saved.solved));
  }

  #show() {
    const { prediction, hints = 0, revealed, tried } = this.saved;
    for (const input of this.element.querySelectorAll("[data-answer]")) {
      if (input.type === "radio") input.checked = input.parentNode.textContent === prediction;
      else input.value = this.saved[input.dataset.answer] ?? "";
      // A prediction is only one if it was made before the model was tried.
      if (input.dataset.answer === "prediction") input[input.type === "radio" ? "disabled" : "readOnly"] = Boolean(revealed || tried) && this.#hasPredicted;
    }
    this.#open(this.#hasPredicted || !this.#find("[data-answer=prediction]"));
    const all = this.element.querySelectorAll(".hint");
    all.forEach((hint, index) => (hint.hidden = index >= hints));
    this.#find("[data-action=hint]")?.setAttribute("aria-disabled", String(hints >= all.length));
    const takeaway = this.#find(".takeaway");
    if (!takeaway) return;
    takeaway.hidden = !revealed;
    this.#find("[data-action=reveal]").hidden = Boolean(revealed);
    this.element.classList.toggle("revealed", Boolean(revealed));
    const right = this.#find("[data-right=true]");
    fill(this.#find(".marked"), right && (this.wasRight ? "Your prediction was right." : `The answer: ${right.textContent}`));
  }

  /** What follows the prediction would give it away, so it waits until there is one. */
  #open(predicted) {
    this.element.classList.toggle("predicted", predicted);
    const sliders = this.#find(".sliders");
    sliders?.toggleAttribute("inert", !predicted);
  }

  /** Whether the prediction was right; null if it has no choices. */
  get wasRight() {
    const right = [...this.element.querySelectorAll("[data-right=true]")];
    return right.length ? right.some((choice) => choice.textContent === this.saved.prediction) : null;
  }

  #reveal() {
    const predict = this.#find("[data-answer=prediction]");
    if (predict && !this.#hasPredicted) {
      fill(this.#find(".reminder"), "Make your prediction first.");
      return predict.focus();
    }
    this.#write({ revealed: true }, true);
    this.#find(".onward").scrollIntoView({ block: "nearest" });
    this.#find(".takeaway").focus();
  }

  #say(text, good = false) {
    fill(this.#find(".feedback"), text);
    this.#find(".feedback")?.classList.toggle("good", good);
  }

  #address(link) {
    return this.model.dataset.page + (link && `?${link}`);
  }

  async #check() {
    if (this.#find(".mistaken")) return this.#say("Not yet. First mend the mistake in the equations.");
    this.#say("Checking…");
    const { query: link, revision } = this.#store;
    const { lesson } = this.element.closest("[data-lesson]").dataset;
    const query = new URLSearchParams({ step: this.id, link });
    const address = `${this.#endpoints.live}/lessons/${encodeURIComponent(lesson)}/check?${query}`;
    const outcome = await request(address, { patience: PATIENCE_MS });
    const { solved, reason, values } = outcome.answer ?? {};
    const error = outcome.answer ? null : (outcome.error ?? "The server is not answering. Your work is kept: check again in a moment.");
    if (solved) this.#write({ solved: this.#address(link), values });
    if (revision !== this.#store.revision) return this.#forgetFeedback();
    this.#say(error ?? (solved ? "Solved. Well done." : `Not yet. ${reason}`), Boolean(solved));
  }

  get #savedLink() {
    const [start, { scenario }] = [this.#address(this.model.dataset.link), this.saved];
    return (this.saved.start === start && scenario ? scenario : start).split("?")[1] ?? "";
  }

  /** Start the model where the student left it, unless the lesson has changed its start since. */
  start() {
    if (this.#store) useNames(this.#store);
    if (this.#store || !this.model) return;
    const start = this.#address(this.model.dataset.link);
    const store = new Store(this.#savedLink);
    const keep = () => this.#write({ start, scenario: this.#address(store.toKeep()) });
    bindOutage(this.model, store, startModel(this.model, store, this.#endpoints), keep);
    store.addEventListener("change", () => {
      if (store.edits.length && this.#hasPredicted && !this.saved.tried) this.#write({ tried: true }, true);
      this.#forgetFeedback();
      if (!store.dragging) keep();
    });
    store.onState(({ question }) => question.dragging || keep());
    store.addEventListener("state", () => this.model.classList.add("loaded"), { once: true });
    this.#store = store;
  }

  /** After the answers have been erased, or others brought in. */
  reset() {
    this.#store?.open(this.#savedLink);
  }
}
