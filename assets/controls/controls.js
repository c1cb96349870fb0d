// Sliders, number boxes, lists and tick boxes. Typed text goes to the server just as it was typed.

import { fill, mark } from "../frame/markup.js";
import { bindSlider } from "./slider.js";

/** A long value is rounded to fit its box, which gives every digit once it has the focus. */
const shown = (text) =>
  text.length <= 7 || Number.isInteger(+text) ? text : String(+(+text).toPrecision(4));

/** Shows the server's refusal of this control's value, until the next edit. */
function bindProblem(element, input, store) {
  const name = element.dataset.param;
  const problem = element.querySelector(".problem");
  const report = (message) => {
    fill(problem, message);
    mark(input, "aria-invalid", message ? "true" : null);
  };
  let before;
  store.onState(({ problems, question, values }) => {
    const tried = question.edits.some(({ changes }) => name in changes);
    const refusal = tried && problems.find(({ names }) => names.includes(name));
    if (refusal) report(refusal.onScreen);
    else if (question.edits.length || question.fresh || values[name] !== before) report("");
    before = values[name];
  }, name);
  return report;
}

function bindNumber(element, store) {
  const name = element.dataset.param;
  const [box, slider] = element.querySelectorAll("input");
  const report = bindProblem(element, box, store);
  const moveSlider = slider && bindSlider(slider, name, store, box, shown);
  let typing = false;
  // So that no digit is out of sight. The style's own width holds five.
  const widen = () => box.style.setProperty("--letters", box.value.length > 5 ? Math.min(box.value.length, 16) : null);
  const commit = () => {
    if (!typing) return;
    store.set({ [name]: box.value });
    // The server has the last word, but it may be away.
    if (box.value.trim() && Number.isFinite(+box.value)) moveSlider?.(box.value);
    typing = false;
  };
  box.addEventListener("focus", () => {
    const whole = store.value(name);
    if (box.value === whole || box.value !== shown(whole)) return;
    box.value = whole;
    box.select();
  });
  box.addEventListener("input", () => {
    typing = true;
    widen();
  });
  box.addEventListener("change", commit);
  box.addEventListener("blur", commit);
  box.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") commit();
    if (key === "Escape") {
      typing = false;
      report("");
      box.value = shown(store.state.values[name]);
    }
  });
  const more = element.closest("details");
  store.onState(({ values, current, question }) => {
    if (question.dragging && more && !more.open) return;
    if (!current && store.edits.some(({ changes }) => name in changes)) return;
    // Text that was refused stays, so that it can be corrected.
    const text = box === document.activeElement ? values[name] : shown(values[name]);
    if (!typing && !box.hasAttribute("aria-invalid") && box.value !== text) box.value = text;
    widen();
    moveSlider?.(values[name]);
  }, name);
}

function bindChoice(element, store) {
  const name = element.dataset.param;
  const select = element.querySelector("select");
  const axes = [...(element.closest(".axes")?.querySelectorAll("[data-param]") ?? [])];
  const partner = axes.map((axis) => axis.dataset.param).find((other) => other !== name);
  const offered = new Set([...select.options].map(({ value }) => value));
  bindProblem(element, select, store);
  select.addEventListener("change", () => {
    // Choosing the other axis's parameter swaps the two.
    const swap = partner && store.value(partner) === select.value;
    store.set({ [name]: select.value, ...(swap && { [partner]: store.value(name) }) }, { undoable: axes.length > 0 });
  });
  store.onState(() => {
    // A list may leave out a value that only a link sets, such as "off".
    const wanted = store.value(name);
    if (select.value !== wanted && offered.has(wanted)) select.value = wanted;
  }, name);
}

function bindName(element, store) {
  const [name, box] = [element.dataset.param, element.querySelector("input")];
  bindProblem(element, box, store);
  box.addEventListener("input", () => store.set({ [name]: box.value }));
  store.onState(() => {
    if (box !== document.activeElement && box.value !== store.value(name)) box.value = store.value(name);
  });
}

function bindToggle(element, store) {
  const [name, box] = [element.dataset.param, element.querySelector("input")];
  box.addEventListener("change", () => store.set({ [name]: Number(box.checked) }));
  store.onState(() => (box.checked = store.value(name) === "1"));
}

const ticked = (store, name) => new Set(store.value(name).split(",").filter(Boolean));

function bindSwitches(element, store) {
  const name = element.dataset.switches;
  element.addEventListener("change", ({ target }) => {
    const options = ticked(store, name);
    options[target.checked ? "add" : "delete"](target.value);
    // Unlocking b₁ must unlock b too, since a lock on that would hold b₁ all the same.
    if (name === "lock" && !target.checked) for (const other of options) if (store.overlap(other, target.value)) options.delete(other);
    store.set({ [name]: [...options].join() });
    // A panel that has just been asked for may come in below the fold.
    const panel = name === "panels" && target.checked && document.querySelector(`.card[data-panel="${target.value}"]`);
    const reveal = () => panel.scrollIntoView({ block: "nearest" });
    if (panel) store.whenResolved(() => requestAnimationFrame(reveal));
  });
  const boxes = element.querySelectorAll("input");
  store.onState(() => {
    const options = ticked(store, name);
    for (const box of boxes) box.checked = options.has(box.value);
  }, name);
}

function bindShownWith(element, store) {
  const [name, option] = element.dataset.shownWith.split(":");
  store.onState(() => mark(element, "hidden", ticked(store, name).has(option) ? null : ""));
}

export function bindControls(page, store) {
  const binders = {
    ".control.number": bindNumber,
    ".control.choice": bindChoice,
    ".control.name": bindName,
    ".control.toggle": bindToggle,
    "[data-switches]": bindSwitches,
    "[data-shown-with]": bindShownWith,
  };
  for (const [selector, bind] of Object.entries(binders)) {
    for (const element of page.querySelectorAll(selector)) bind(element, store);
  }
}
