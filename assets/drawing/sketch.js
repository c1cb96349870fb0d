// A figure's traces drawn straight to SVG, over the axes that Plotly has already drawn.
//
// Plotly takes about 35 ms for any redraw, which would cap a drag near 11 pictures a second. This takes
// about 2 ms. It knows only the traces that layouts/plots/plot.py and layouts/plots/maps.py build, and has no hover
// or zoom, so Plotly draws the same figure as soon as the slider rests.

import { subplot } from "./geometry.js";
import { channels } from "./look.js";
import { fill } from "../frame/markup.js";

const FAR = 1e5;
const tenth = (pixel) => Math.round(10 * Math.max(-FAR, Math.min(FAR, pixel))) / 10;

function pathOf({ x: xs, y: ys }, { x, y }) {
  let [path, move] = ["", "M"];
  for (let i = 0; i < xs.length; i++) {
    const gap = xs[i] === null || ys[i] === null;
    if (!gap) path += `${move}${tenth(x.pixel(xs[i]))},${tenth(y.pixel(ys[i]))}`;
    move = gap ? "M" : "L";
  }
  return path;
}

const SYMBOLS = {
  circle: (r) => `m${r},0a${r},${r} 0 1,1 ${-2 * r},0a${r},${r} 0 1,1 ${2 * r},0`,
  diamond: (r, d = 1.3 * r) => `m${d},0l${-d},${d}l${-d},${-d}l${d},${-d}z`,
  "x-thin": (r) => `m${r},${r}l${-2 * r},${-2 * r}m${2 * r},0l${-2 * r},${2 * r}`,
};

function markers(trace, { x, y }) {
  const { size, symbol = "circle", color = trace.line.color, line } = trace.marker;
  const shapes = trace.x.map((value, i) => {
    const [across, up] = [x.pixel(value), y.pixel(trace.y[i])];
    if (value === null || !x.holds(across) || !y.holds(up)) return "";
    return `M${tenth(across)},${tenth(up)}${SYMBOLS[symbol]((size[i] ?? size) / 2)}`;
  });
  const outline = line ? { stroke: line.color, "stroke-width": line.width } : {};
  return ["path", { d: shapes.join(""), fill: color, ...outline }];
}

function heatmap({ x: xs, y: ys, z, colorscale }, { x, y }) {
  const [width, height] = [z[0].length, z.length];
  const stops = colorscale.map(([level, colour]) => [level, channels(colour)]);
  const image = new ImageData(width, height);
  z.forEach((row, j) =>
    row.forEach((level, i) => {
      if (level === null) return;
      const above = Math.max(1, stops.findIndex(([stop]) => stop >= level));
      const [[from, low], [to, high]] = [stops[above - 1], stops[above]];
      const mixed = low.map((part, k) => part + ((high[k] - part) * (level - from)) / (to - from));
      image.data.set([...mixed, 255], 4 * ((height - 1 - j) * width + i));
    }),
  );
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0);
  // A heatmap gives either its cells' centres or, one more of them, their edges.
  const edges = (values, count, scale) => {
    const [first, last] = [values[0], values.at(-1)].map(scale.pixel);
    const half = values.length === count ? (last - first) / (count - 1) / 2 : 0;
    return [first - half, last + half];
  };
  const [[left, right], [bottom, top]] = [edges(xs, width, x), edges(ys, height, y)];
  const place = { x: left, y: top, width: right - left, height: bottom - top };
  return ["image", { ...place, href: canvas.toDataURL(), preserveAspectRatio: "none" }];
}

function lineOrArea(trace, scales) {
  if (trace.mode === "none") return ["path", { d: pathOf(trace, scales), fill: trace.fillcolor }];
  const { color, width, dash } = trace.line;
  const style = { stroke: color, "stroke-width": width, "stroke-dasharray": dash.replace("solid", "none") };
  return ["path", { d: pathOf(trace, scales), fill: "none", ...style }];
}

export function sketch(element, traces, layout) {
  const [clipped, unclipped] = [new Map(), []];
  for (const trace of traces) {
    if (trace.visible === false) continue;
    const scales = subplot(layout, trace.xaxis, trace.yaxis);
    const name = `${trace.xaxis}${trace.yaxis ?? "y"}`;
    if (!clipped.has(name)) {
      const { x, y } = scales;
      const box = { x: x.start, y: y.end, width: x.end - x.start, height: y.start - y.end };
      clipped.set(name, ["svg", { ...box, viewBox: Object.values(box).join(" ") }]);
    }
    if (trace.type === "heatmap") clipped.get(name).push(heatmap(trace, scales));
    else if (trace.mode !== "markers") clipped.get(name).push(lineOrArea(trace, scales));
    if (trace.marker) unclipped.push(markers(trace, scales));
  }
  const { width, height } = layout;
  fill(element, ["svg", { width, height }, ...clipped.values(), ...unclipped]);
}
