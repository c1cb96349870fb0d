// The controls that typed equations declare: their sliders, and their names in the page's lists.

import { bindControls } from "../controls/controls.js";
import { build, fill, mark } from "../frame/markup.js";

/** The store, but with its listeners in a list that can be dropped along with their controls. */
function lent(store, listeners) {
  return new Proxy(store, {
    get(target, key) {
      if (key === "onState") return (listener) => listeners.push(listener);
      return typeof target[key] === "function" ? target[key].bind(target) : target[key];
    },
  });
}

function fillLists(region, options) {
  for (const [name, pairs] of Object.entries(options)) {
    const select = region.querySelector(`[data-param="${name}"] select`);
    select?.replaceChildren(...pairs.map(([value, label]) => new Option(label, value)));
    const boxes = pairs.map(([value, label]) => ["label", {}, ["input", { type: "checkbox", value }], ["span", {}, label]]);
    region.querySelector(`[data-switches="${name}"]`)?.replaceChildren(...boxes.map((box) => build(box)));
  }
}

function setLists(region, names, store) {
  for (const name of names) {
    const [value, select] = [store.value(name), region.querySelector(`[data-param="${name}"] select`)];
    if ([...(select?.options ?? [])].some((option) => option.value === value)) select.value = value;
    for (const box of region.querySelectorAll(`[data-switches="${name}"] input`)) box.checked = value.split(",").includes(box.value);
  }
}

export function bindDeclared(element, region, store) {
  const holders = { main: element.querySelector(".declared"), more: region.querySelector(".more")?.appendChild(build(["div", {}])) };
  // A lesson has its own sliders, and keeps the other parameters out of sight.
  const fixed = region.dataset.fixed?.split(",") ?? [];
  const own = new Set([...fixed, ...[...region.querySelectorAll("[data-param]")].map(({ dataset }) => dataset.param)]);
  let [shown, listeners] = [null, []];

  function layOut(controls) {
    fill(element.querySelector(".understood"), controls.typeset);
    mark(region, "data-variables", String(controls.variables));
    fillLists(region, controls.options);
    if (JSON.stringify([controls.main, controls.more]) === JSON.stringify([shown?.main, shown?.more])) return;
    listeners = [];
    for (const [part, holder] of Object.entries(holders).filter(([, each]) => each)) {
      holder.replaceChildren(build(controls[part]));
      for (const control of holder.querySelectorAll("[data-param]")) if (own.has(control.dataset.param)) control.remove();
      bindControls(holder, lent(store, listeners));
    }
  }

  store.onState((state) => {
    const { controls, question } = state;
    if (controls && controls.text !== shown?.text) {
      layOut(controls);
      shown = controls;
    }
    if (shown?.text !== state.values.eq) return;
    for (const listener of listeners) listener(state);
    if (question.dragging) return;
    setLists(region, Object.keys(shown.options), store);
    for (const control of Object.values(holders).flatMap((holder) => [...(holder?.querySelectorAll("[data-param]") ?? [])])) {
      const locked = control.classList.toggle("locked", !store.allows(control.dataset.param));
      for (const input of control.querySelectorAll("input")) input.disabled = locked;
    }
  });
}
