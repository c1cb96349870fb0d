// Play, pause and step for a setting that counts years.

import { fill, mark } from "../frame/markup.js";

const FRAME_MS = 180;

export function setPlaying(button, on, what = "") {
  button.className = `icon icon-${on ? "pause" : "play"}`;
  for (const attribute of ["aria-label", "title"]) mark(button, attribute, `${on ? "Pause" : "Play"} ${what}`.trim());
}

export function bindPlayer(element, store) {
  const { player: name, until } = element.dataset;
  const button = element.querySelector("[data-action=play]");
  let timer = null;
  const last = () => Number(store.state.values[until]);
  // Unset means played to the end.
  const year = () => Math.min(last(), store.value(name) === "" ? Infinity : Number(store.value(name)));
  const go = (to) => store.set({ [name]: Math.max(0, Math.min(last(), to)) });

  function playing(on) {
    clearInterval(timer);
    timer = on ? setInterval(tick, FRAME_MS) : null;
    setPlaying(button, on);
  }

  function tick() {
    if (element.hidden || year() >= last()) playing(false);
    // On a slow line, wait for each year rather than skip it.
    else if (!store.edits.length) go(year() + 1);
  }

  element.addEventListener("click", ({ target }) => {
    const { action, by } = target.dataset;
    if (action === "step") {
      playing(false);
      go(year() + Number(by));
    } else if (action === "play") {
      if (!timer && year() >= last()) go(0);
      playing(!timer);
    }
  });
  store.onState(() => fill(element.querySelector("output"), `Year ${year()}`));
}
