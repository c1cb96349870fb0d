// A figure's traces drawn straight to a canvas, over the axes that Plotly has already drawn.
//
// Plotly takes about 35 ms for any redraw, and this well under 1 ms. It knows only the traces that
// layouts/plots/plot.py and layouts/plots/maps.py build, and has no hover or zoom, so Plotly draws
// the final figure as soon as the slider rests.

import { cellsOf } from "./cells.js";
import { subplot } from "./geometry.js";

const FAR = 1e5;
/** A finer canvas takes longer to paint, and looks no different while it moves. */
const MOST_DENSITY = 1.5;
const near = (pixel) => Math.max(-FAR, Math.min(FAR, pixel));

/** `atGap` is called at the end of each unbroken line but the last. */
function trace(pen, { x: xs, y: ys }, { x, y }, atGap) {
  pen.beginPath();
  let down = false;
  for (let i = 0; i < xs.length; i++) {
    const gap = xs[i] === null || ys[i] === null;
    if (!gap && down) pen.lineTo(near(x.pixel(xs[i])), near(y.pixel(ys[i])));
    else if (!gap) pen.moveTo(near(x.pixel(xs[i])), near(y.pixel(ys[i])));
    else if (down) atGap?.();
    down = !gap;
  }
}

/** Each line by itself, as Plotly does, so that faint ones darken where they cross. */
function stroke(pen, lines, scales) {
  const { color, width, dash = "solid" } = lines.line;
  [pen.strokeStyle, pen.lineWidth] = [color, width];
  pen.setLineDash(dash.match(/[\d.]+/g) ?? []);
  const ink = () => {
    pen.stroke();
    pen.beginPath();
  };
  trace(pen, lines, scales, ink);
  ink();
}

function fill(pen, area, scales) {
  trace(pen, area, scales);
  pen.fillStyle = area.fillcolor;
  pen.fill();
}

const SYMBOLS = {
  circle: (r) => `m${r},0a${r},${r} 0 1,1 ${-2 * r},0a${r},${r} 0 1,1 ${2 * r},0`,
  diamond: (r, d = 1.3 * r) => `m${d},0l${-d},${d}l${-d},${-d}l${d},${-d}z`,
  "x-thin": (r) => `m${r},${r}l${-2 * r},${-2 * r}m${2 * r},0l${-2 * r},${2 * r}`,
};

function markers(pen, { x: xs, y: ys, marker, line: joining }, { x, y }) {
  const { size, symbol = "circle", color = joining.color, line } = marker;
  const shapes = xs.map((value, i) => {
    const [across, up] = [x.pixel(value), y.pixel(ys[i])];
    if (value === null || !x.holds(across) || !y.holds(up)) return "";
    return `M${across.toFixed(1)},${up.toFixed(1)}${SYMBOLS[symbol]((size[i] ?? size) / 2)}`;
  });
  const path = new Path2D(shapes.join(""));
  pen.fillStyle = color;
  pen.fill(path);
  if (!line) return;
  [pen.strokeStyle, pen.lineWidth] = [line.color, line.width];
  pen.setLineDash([]);
  pen.stroke(path);
}

let scratch = null;

/** With the cells of `final`, the same map as Plotly last drew it, so that a draft does not jump. */
function heatmap(pen, draft, { x, y }, final) {
  const { x: xs, y: ys, z } = final?.z.length > draft.z.length ? final : draft;
  const [width, height] = [z[0].length, z.length];
  scratch ??= document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (scratch.canvas.width < width || scratch.canvas.height < height) Object.assign(scratch.canvas, { width, height });
  scratch.putImageData(cellsOf(draft, width, height), 0, 0);
  // A heatmap gives either its cells' centres or, one more of them, their edges.
  const edges = (values, count, scale) => {
    const [first, last] = [values[0], values.at(-1)].map(scale.pixel);
    const half = values.length === count ? (last - first) / (count - 1) / 2 : 0;
    return [first - half, last + half];
  };
  const [[left, right], [bottom, top]] = [edges(xs, width, x), edges(ys, height, y)];
  pen.imageSmoothingEnabled = false;
  pen.drawImage(scratch.canvas, 0, 0, width, height, left, top, right - left, bottom - top);
}

/** `finals` are the traces that Plotly last drew on these axes. */
export function sketch(canvas, traces, layout, finals = []) {
  const density = Math.min(devicePixelRatio, MOST_DENSITY);
  const [width, height] = [layout.width, layout.height].map((pixels) => Math.round(density * pixels));
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height });
    Object.assign(canvas.style, { width: `${layout.width}px`, height: `${layout.height}px` });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  // Past the last pixel, so that the browser need not copy the old picture first.
  pen.clearRect(0, 0, width + 1, height + 1);
  pen.miterLimit = 2;
  const shown = traces.filter(({ visible }) => visible !== false).map((each) => [each, subplot(layout, each.xaxis, each.yaxis)]);
  for (const [each, scales] of shown) {
    const { x, y } = scales;
    pen.save();
    pen.beginPath();
    // On the canvas's own pixels, since all that is drawn through a soft edge is slower.
    pen.rect(...[x.start, y.end, x.end - x.start, y.start - y.end].map((pixels) => Math.round(density * pixels) / density));
    pen.clip();
    if (each.type === "heatmap") heatmap(pen, each, scales, finals.find(({ meta }) => meta === "map"));
    else if (each.mode === "none") fill(pen, each, scales);
    else if (each.mode !== "markers") stroke(pen, each, scales);
    pen.restore();
  }
  for (const [each, scales] of shown) if (each.marker) markers(pen, each, scales);
}
