// The papers page: each figure is asked for piece by piece, one request at a time, those in view first.

import { bindMenus } from "./actions.js";
import { mark } from "./markup.js";
import { Panel } from "./panel.js";
import { savePicture } from "./picture.js";
import { ready } from "./start.js";

const RETRY_MS = 2000;

async function advance(panel, live) {
  const { source } = panel.element.dataset;
  try {
    const response = await fetch(`${live}/${source}&step=${panel.nextStep(source)}`);
    if ([502, 503, 504].includes(response.status)) throw new Error("The server is busy.");
    const failure = { message: `The server could not draw this (error ${response.status}).`, progress: 1 };
    panel.show({ ...(response.ok ? await response.json() : failure), key: source, stop: null });
  } catch {
    await new Promise((wake) => setTimeout(wake, RETRY_MS));
  }
  panel.busy = !panel.isFinal(source);
}

export async function start(endpoints) {
  const page = await ready("[data-papers]", endpoints);
  if (!page) return;
  const panels = [...page.querySelectorAll("[data-source]")].map((element) => new Panel(element, null));
  bindMenus(page);
  for (const panel of panels) {
    const { api, link } = panel.element.dataset;
    for (const anchor of panel.element.querySelectorAll("a[data-download]")) {
      mark(anchor, "href", `${endpoints.api}/${api}/${anchor.dataset.download}?${link.split("?")[1] ?? ""}`);
    }
    panel.element.addEventListener("click", ({ target }) => {
      if (target.dataset.action === "picture" && panel.plot.figure) savePicture(panel, target.dataset.format);
    });
  }
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
  for (;;) {
    const due = panels.filter((panel) => !panel.isFinal(panel.element.dataset.source));
    if (!due.length) return;
    // Whichever has waited longest, so that each gets a first picture before any gets a better one.
    due.sort((a, b) => b.inView - a.inView || a.drawnAt - b.drawnAt);
    await advance(due[0], endpoints.live);
  }
}
