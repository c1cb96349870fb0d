// A panel's figure as a file, with the keys, marker and note that the page draws outside Plotly.

import { namedFigure } from "./look.js";

const SIZE = { width: 900, height: 600 };
const NOWHERE = { x: [null], y: [null], mode: "markers" };

/** Plotly reads a little HTML in its labels. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function markerTraces({ marker, figure }) {
  if (!marker || marker.x === null || marker.caveat) return [];
  const name = "This scenario";
  if (marker.line) {
    const line = { color: "#8e3b9c", width: 1.5 };
    return [{ x: [marker.x, marker.x], y: figure.layout.yaxis.range, mode: "lines", line, name }];
  }
  const ring = { size: 12, color: "#fff", line: { color: "#1c2530", width: 2 } };
  const left = { x: [marker.x], y: [marker.y], mode: "markers", marker: ring, name };
  const right = { ...left, xaxis: "x2", yaxis: "y2", showlegend: false };
  return figure.layout.xaxis2 ? [left, right] : [left];
}

function colourBar(key, index, all) {
  const colours = key.dataset.colours.split(",");
  const ends = [...key.querySelectorAll(".ramp-ends span")].map((end) => end.textContent);
  const evenly = (items) => items.map((_, i) => i / (items.length - 1));
  const colorbar = {
    title: { text: plain(key.firstChild.textContent), side: "right", font: { size: 12 } },
    tickvals: evenly(ends),
    ticktext: ends,
    thickness: 16,
    len: 1 / all.length,
    y: 1 - (index + 0.5) / all.length,
  };
  const colorscale = evenly(colours).map((level, i) => [level, colours[i]]);
  const marker = { color: [0], cmin: 0, cmax: 1, colorscale, colorbar, showscale: true };
  return { ...NOWHERE, marker, showlegend: false };
}

function swatch(key) {
  const marker = { symbol: "square", size: 13, color: key.dataset.fill, line: { width: 0.5 } };
  return { ...NOWHERE, marker, name: plain(key.textContent) };
}

export function savePicture({ plot, element, id, note }, format) {
  const { data, layout } = structuredClone(namedFigure(plot.figure));
  const keys = (selector) => [...element.querySelectorAll(`.legend ${selector}`)];
  const link = (element.dataset.link ?? `${location.pathname}${location.search}`).match(/.{1,140}/g);
  const lines = [note, `Coexist: ${link[0]}`, ...link.slice(1)];
  const caption = { text: lines.map(plain).join("<br>"), font: { size: 10 }, align: "left" };
  const place = { xref: "paper", yref: "paper", x: 0, y: 0, yanchor: "top", yshift: -52, showarrow: false };
  Object.assign(layout, {
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.06, yanchor: "bottom" },
    margin: { l: 80, r: 80, t: 90, b: 62 + 14 * lines.length },
    font: { ...layout.font, size: 13 },
    annotations: [...(layout.annotations ?? []), { ...caption, ...place }],
  });
  data.push(...keys("[data-colours]").map(colourBar), ...keys("[data-fill]").map(swatch));
  const options = { ...SIZE, format, filename: `coexist-${id}`, scale: format === "png" ? 3 : 1 };
  return Plotly.downloadImage({ data: [...data, ...markerTraces(plot)], layout }, options);
}
