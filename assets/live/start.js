// Brings a model's page to life.

import { bindMenus } from "../controls/actions.js";
import { bindAddress } from "./address.js";
import { framed } from "../frame/frame.js";
import { startModel } from "./model.js";
import { bindPictures } from "../drawing/picture.js";
import { bindProjector } from "../classroom/projector.js";
import { bindShare } from "../classroom/share.js";
import { Store } from "./store.js";
import { bindTour } from "../frame/tour.js";

function loadScript(src) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** The page, once it and Plotly are there; null if it has been started already. */
export async function ready(endpoints) {
  const page = framed(endpoints);
  if (!page) return null;
  bindPictures(page, endpoints);
  await loadScript(endpoints.plotly);
  if (!window.Plotly) throw new Error("this browser cannot run Plotly");
  return page;
}

/** The cards give way to banners and a long verdict, so that two rows still fit. */
function leaveRoomForHeadline(page, store) {
  const [headline, verdict] = [".headline", ".headline .verdict"].map((part) => page.querySelector(part));
  let tallest = 0;
  // Never in a drag, and never back for a shorter verdict, so that the plots hold still.
  const makeRoom = () => {
    if (store.dragging || !headline.offsetHeight) return;
    tallest = Math.max(tallest, verdict.offsetHeight);
    page.style.setProperty("--headline", `${headline.offsetHeight - verdict.offsetHeight + tallest}px`);
  };
  new ResizeObserver(makeRoom).observe(headline);
  addEventListener("resize", () => (tallest = 0));
  store.onState(({ question }) => {
    if (question.fresh) tallest = 0;
    if (!question.dragging) requestAnimationFrame(makeRoom);
  });
}

export async function start(endpoints) {
  const page = await ready(endpoints);
  if (!page) return;
  const store = new Store(location.search.slice(1));
  bindMenus(page);
  bindAddress(page, store, startModel(page, store, endpoints));
  bindProjector(page, store);
  bindTour(page, store);
  bindShare(page, endpoints, store);
  leaveRoomForHeadline(page, store);
  store.addEventListener("state", () => page.classList.add("ready"), { once: true });
}
