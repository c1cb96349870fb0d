// Brings a page that Dash has laid out to life.

import { bindActions } from "./actions.js";
import { bindAddress } from "./address.js";
import { bindControls } from "./controls.js";
import { Loop } from "./loop.js";
import { Panel } from "./panel.js";
import { bindPlayer } from "./player.js";
import { Store } from "./store.js";

function loadScript(src) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** React may commit the page a moment after Dash has announced it. */
function pageElement(selector) {
  return new Promise((resolve) => {
    const look = () => {
      const page = document.querySelector(selector);
      if (page) resolve(page);
      else setTimeout(look, 10);
    };
    look();
  });
}

/** The page, once it and Plotly are there; null if it has been started already. */
export async function ready(selector, endpoints) {
  const [page] = await Promise.all([pageElement(selector), window.Plotly ?? loadScript(endpoints.plotly)]);
  if (page.dataset.live) return null;
  page.dataset.live = "true";
  return page;
}

export async function start(endpoints) {
  const page = await ready("[data-model]", endpoints);
  if (!page) return;
  const { model } = page.dataset;
  const store = new Store();
  const panels = [...page.querySelectorAll("[data-panel]")].map((each) => new Panel(each, store));
  bindControls(page, store);
  for (const player of page.querySelectorAll("[data-player]")) bindPlayer(player, store);
  bindActions(page, store, panels, `${endpoints.api}/${model}`);
  bindAddress(page, store, new Loop(store, panels, `${endpoints.live}/${model}`));
  // The cards give way to banners, so that two rows still fit. The verdict's own height is left out
  // because it can change during a drag.
  const banners = page.querySelector(".banners");
  const makeRoom = () => page.style.setProperty("--banners", `${banners.offsetHeight}px`);
  new ResizeObserver(makeRoom).observe(banners);
  store.addEventListener("state", () => page.classList.add("ready"), { once: true });
}
