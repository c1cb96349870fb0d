// A panel's plot as a file. layouts/standalone.py adds the keys, marker and note that the page draws outside Plotly.

import { named, namedFigure, shortened } from "./look.js";
import { sayInMenu } from "../frame/download.js";
import { panelAt } from "./panel.js";
import { request } from "../live/request.js";

const FAILED = "The picture was not saved, since the server did not answer. Try again.";
const OUTDATED = "Nothing was saved, since this plot is not up to date yet. Try again when it is.";

/** Gives the reason, if there is no picture to save. */
async function savePicture({ view, plot, element, id, link }, format, live) {
  if (view?.message) return "There is no plot to save.";
  if (!view?.figure || element.closest("[aria-busy=true], .stale")) return OUTDATED;
  const { data, layout } = structuredClone(namedFigure(view.figure));
  const body = { layout, legend: named(view.legend, shortened), note: named(view.note), marker: plot.marker ?? null, link };
  const { answer } = await request(`${live}/picture`, { body });
  if (!answer) return FAILED;
  const { width, height } = answer.layout;
  const options = { width, height, format, filename: `coexist-${id}`, scale: format === "png" ? 3 : 1 };
  await Plotly.downloadImage({ data: [...data, ...answer.data], layout: answer.layout }, options);
  return null;
}

export function bindPictures(page, { live }) {
  page.addEventListener("click", async ({ target }) => {
    if (target.dataset.action !== "picture") return;
    sayInMenu(target, await savePicture(panelAt.get(target.closest("[data-panel]")), target.dataset.format, live));
  });
}
