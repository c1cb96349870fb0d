// A panel's plot as a file. layouts/standalone.py adds the keys, marker and note that the page draws outside Plotly.

import { named, namedFigure, shortened } from "./look.js";
import { fill } from "../frame/markup.js";
import { panelAt } from "./panel.js";
import { request } from "../live/request.js";

const FAILED = "The picture was not saved, since the server did not answer. Try again.";

async function savePicture({ view, plot, element, id }, format, live) {
  if (!view?.figure) return;
  const { data, layout } = structuredClone(namedFigure(view.figure));
  const link = element.dataset.link ?? `${location.pathname}${location.search}`;
  const body = { layout, legend: named(view.legend, shortened), note: named(view.note), marker: plot.marker ?? null, link };
  const { answer } = await request(`${live}/picture`, { body });
  fill(element.querySelector(".caveat"), answer ? plot.marker?.caveat : FAILED);
  if (!answer) return;
  const { width, height } = answer.layout;
  const options = { width, height, format, filename: `coexist-${id}`, scale: format === "png" ? 3 : 1 };
  await Plotly.downloadImage({ data: [...data, ...answer.data], layout: answer.layout }, options);
}

export function bindPictures(page, { live }) {
  page.addEventListener("click", ({ target }) => {
    if (target.dataset.action === "picture") savePicture(panelAt.get(target.closest("[data-panel]")), target.dataset.format, live);
  });
}
