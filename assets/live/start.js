// Brings a model's page to life.

import { bindMenus } from "../controls/actions.js";
import { bindAddress } from "./address.js";
import { framed } from "../frame/frame.js";
import { startModel } from "./model.js";
import { bindProjector } from "../classroom/projector.js";
import { bindShare } from "../classroom/share.js";
import { Store } from "./store.js";

function loadScript(src) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** The page, once it and Plotly are there; null if it has been started already. */
export async function ready(selector, endpoints) {
  const [page] = await Promise.all([framed(selector, endpoints), window.Plotly ?? loadScript(endpoints.plotly)]);
  return page;
}

export async function start(endpoints) {
  const page = await ready("[data-model]", endpoints);
  if (!page) return;
  const store = new Store(location.search.slice(1));
  bindMenus(page);
  bindAddress(page, store, startModel(page, store, endpoints));
  bindProjector(page, store);
  bindShare(page, endpoints, store);
  // The cards give way to banners, so that two rows still fit. The verdict's own height is left out
  // because it can change during a drag.
  const banners = page.querySelector(".banners");
  const makeRoom = () => page.style.setProperty("--banners", `${banners.offsetHeight}px`);
  new ResizeObserver(makeRoom).observe(banners);
  store.addEventListener("state", () => page.classList.add("ready"), { once: true });
}
