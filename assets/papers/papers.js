// The papers page: each figure is asked for piece by piece, one request at a time, those in view first.

import { bindMenus } from "../controls/actions.js";
import { banner, mark } from "../frame/markup.js";
import { Panel } from "../drawing/panel.js";
import { request, sleep } from "../live/request.js";
import { ready } from "../live/start.js";

const AWAY = "The server is not answering. The remaining figures will be drawn when it is back.";
const BUSY = "The server is busy. The remaining figures will be drawn as it finds time.";

function addBanner(page) {
  const element = Object.assign(document.createElement("div"), { className: "banner offline", hidden: true });
  element.appendChild(document.createElement("div")).setAttribute("role", "alert");
  Object.assign(element.style, { position: "sticky", top: 0, zIndex: 5 });
  page.querySelector(".reading").prepend(element);
}

async function advance(page, panel, { live, version }) {
  const { source } = panel.element.dataset;
  const { answer, failure, busy, wait } = await request(`${live}/${source}&step=${panel.nextStep(source)}&v=${version}`);
  banner(page, "offline", !wait ? null : busy ? BUSY : AWAY);
  if (wait) return sleep(wait);
  const failed = { message: `The server could not draw this (error ${failure}).`, progress: 1 };
  panel.show({ ...(answer ?? failed), key: source, stop: null });
  panel.busy = !panel.isFinal(source);
}

export async function start(endpoints) {
  const page = await ready(endpoints);
  if (!page) return;
  const panels = [...page.querySelectorAll("[data-source]")].map((element) => new Panel(element, null));
  bindMenus(page);
  addBanner(page);
  for (const panel of panels) {
    const { api, link } = panel.element.dataset;
    for (const anchor of panel.element.querySelectorAll("a[data-download]")) {
      mark(anchor, "href", `${endpoints.api}/${api}/${anchor.dataset.download}?${link.split("?")[1] ?? ""}`);
    }
  }
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
  for (;;) {
    const due = panels.filter((panel) => !panel.isFinal(panel.element.dataset.source));
    if (!due.length) return;
    // Whichever has waited longest, so that each gets a first picture before any gets a better one.
    due.sort((a, b) => b.inView - a.inView || a.drawnAt - b.drawnAt);
    await advance(page, due[0], endpoints);
  }
}
