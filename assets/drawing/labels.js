// Names written on a plot's own curves and regions, in place of their entries in the legend.
//
// They are HTML, so that they can follow a sketch. One that finds no room goes in a corner, with its key.

import { build } from "../frame/markup.js";
import { subplot } from "./geometry.js";
import { look, named, painted, shortened } from "./look.js";

const SIZE = 11;
const SPACING = 5;
const GRID = [18, 14];
/** A label that would cover more than this goes in the corner. An equilibrium costs as much. */
const MOST_COST = 12;
/** What it is worth for a curve's label to stay where a sketch left it. A region's goes to its middle. */
const STAYING = 6;
/** How a label moves from there. */
const GLIDE = { duration: 250, easing: "ease-out" };
const stillness = matchMedia("(prefers-reduced-motion: reduce)");
let ruler = null;

/** The 2D context in which text is measured and shapes are probed. */
function pen() {
  ruler ??= Object.assign(document.createElement("canvas").getContext("2d"), { font: `600 ${SIZE}px ${getComputedStyle(document.body).fontFamily}` });
  return ruler;
}

const overlap = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2 + 1;
const within = (box, { x, y }) => box.x - box.width / 2 > x.start + 2 && box.x + box.width / 2 < x.end - 1 && box.y - box.height / 2 > y.end && box.y + box.height / 2 < y.start;

/** The pixels of a trace that are on its plot, a few apart along a line. */
function pixelsOf(trace, layout) {
  const { x, y } = subplot(layout, trace.xaxis, trace.yaxis);
  const points = [];
  let last = null;
  trace.x.forEach((value, i) => {
    const here = value === null || trace.y[i] === null ? null : [x.pixel(value), y.pixel(trace.y[i])];
    const from = (trace.mode !== "markers" && last) || here;
    const length = here ? Math.hypot(here[0] - from[0], here[1] - from[1]) : 0;
    if (here && from !== here && length < SPACING) return;
    const steps = here ? Math.min(200, Math.ceil(length / SPACING) || 1) : 0;
    for (let k = 1; k <= steps; k++) {
      const [across, up] = [from[0] + ((here[0] - from[0]) * k) / steps, from[1] + ((here[1] - from[1]) * k) / steps];
      if (x.holds(across) && y.holds(up)) points.push([across, up]);
    }
    last = here;
  });
  return points;
}

/** A test of whether a pixel is in a filled trace, or on a map's cells between two levels. */
function shapeOf(trace, levels, layout) {
  const { x, y } = subplot(layout, trace.xaxis, trace.yaxis);
  if (levels) {
    const cell = (pixel, { start, end }, count) => Math.round(((pixel - start) / (end - start)) * (count - 1));
    return (across, up) => {
      const level = trace.z[cell(up, y, trace.z.length)]?.[cell(across, x, trace.z[0].length)] ?? NaN;
      return level > levels[0] - 0.002 && level < levels[1] + 0.002;
    };
  }
  const path = new Path2D();
  trace.x.forEach((value, i) => value !== null && path[i && trace.x[i - 1] !== null ? "lineTo" : "moveTo"](x.pixel(value), y.pixel(trace.y[i])));
  return (across, up) => pen().isPointInPath(path, across, up);
}

const isInside = (shape, { x, y, width, height, upright }) => [-0.45, 0, 0.45].every((share) => (upright ? shape(x, y + share * height) : shape(x + share * width, y)));

/** Places beside a curve, from its middle outward. */
function beside(points, width, height) {
  const shares = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];
  const shifts = [[0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1], [1.1, 0], [-1.1, 0]];
  return shares.flatMap((share, rank) => {
    const anchor = points[Math.floor(share * points.length)];
    return !anchor ? [] : shifts.map(([right, down]) => ({
      x: anchor[0] + (right * width) / 2, y: anchor[1] + down * (height / 2 + 3), width, height, anchor, cost: rank / 4,
    }));
  });
}

/** Places in a shape, the nearer its middle the better. A narrow one may need upright text. */
function inside(shape, { x, y }, width, height) {
  const fitting = (box) => {
    const [spareAcross, spareUp] = [x.end - x.start - box.width - 6, y.start - y.end - box.height - 2];
    const boxes = [];
    for (let i = 0; i <= GRID[0]; i++) {
      for (let j = 0; j <= GRID[1]; j++) {
        const place = { ...box, x: x.start + 3 + box.width / 2 + (spareAcross * i) / GRID[0], y: y.end + 1 + box.height / 2 + (spareUp * j) / GRID[1] };
        if (isInside(shape, place)) boxes.push(place);
      }
    }
    return boxes;
  };
  const level = fitting({ width, height });
  const boxes = level.length ? level : fitting({ width: height, height: width, upright: true });
  const middle = ["x", "y"].map((axis) => boxes.reduce((sum, box) => sum + box[axis], 0) / boxes.length);
  return boxes.map((box) => ({ ...box, cost: Math.hypot(box.x - middle[0], box.y - middle[1]) / 60 }));
}

/** The least costly place that is free, counting each point of a curve that it would cover. */
function best(places, taken, obstacles) {
  let [chosen, least] = [null, MOST_COST];
  for (const place of places.sort((a, b) => a.cost - b.cost)) {
    if (place.cost >= least) break;
    if (taken.some((other) => overlap(place, other))) continue;
    let { cost } = place;
    for (const [x, y, weight] of obstacles) if (Math.max(Math.abs(x - place.x) - place.width / 2, Math.abs(y - place.y) - place.height / 2) < (weight > 1 ? 5 : 2)) cost += weight;
    if (cost < least) [chosen, least] = [place, cost];
  }
  return chosen;
}

function traceOf([, { "data-label": what }, , [, , name]], traces) {
  if (what === "trace") return { trace: traces.find((each) => each.name === name) };
  return { trace: traces.find(({ meta }) => meta === "map"), levels: what.split(" ").map(Number) };
}

const at = ({ x, y }) => `translate(${Math.round(x)}px, ${Math.round(y)}px) translate(-50%, -50%)`;
const put = (element, place) => (element.style.transform = at(place));

export class Labels {
  #element = build(["div", { class: "labels", "aria-hidden": "true" }]);
  #placed = [];

  constructor(stage) {
    stage.append(this.#element);
  }

  /**
   * `legend` is the view's markup, `traces` are as the server sent them, and `layout` is as drawn.
   * With `stay`, they replace a drag's sketch on the same axes.
   */
  place(legend, traces, layout, marker, stay) {
    if (stay) this.follow(traces, layout);
    const before = new Map(stay ? this.#placed.map(({ text, now }) => [text, now]) : []);
    const keys = (legend?.slice(2) ?? []).filter(([, about]) => about["data-label"]).map((key) => ({ key, ...traceOf(key, traces) })).filter(({ trace }) => trace);
    const solid = keys.length ? traces.filter(({ mode, line, x }) => (mode === "markers" && x.length < 20) || (line?.width >= 1.25 && x.length < 3000) || x.length === 2) : [];
    const obstacles = solid.flatMap((trace) => pixelsOf(trace, layout).map((point) => [...point, trace.marker?.size > 8 ? MOST_COST : 1]));
    const { x, y } = subplot(layout);
    if (marker && !marker.line) for (const down of [-7, 7]) obstacles.push([x.pixel(marker.x), y.pixel(marker.y) + down, 8]);
    const height = (SIZE + 3) * look.scale;
    for (const label of keys) {
      const { key, trace, levels } = label;
      const scales = subplot(layout, trace.xaxis, trace.yaxis);
      label.text = named(key[3][2], shortened);
      label.width = pen().measureText(label.text).width * look.scale;
      label.isCurve = trace.mode === "lines";
      const places = label.isCurve ? beside(pixelsOf(trace, layout), label.width, height) : inside(shapeOf(trace, levels, layout), scales, label.width, height);
      label.places = places.filter((place) => within(place, scales));
    }
    // Those with the fewest places choose first. The corner grows with each that finds none.
    keys.sort((a, b) => a.places.length - b.places.length);
    for (const { text, places, isCurve } of keys) if (isCurve && before.get(text)) places.push({ ...before.get(text), cost: -STAYING });
    let [spare, again] = [[], true];
    while (again) {
      const width = 34 * look.scale + Math.max(0, ...spare.map((label) => label.width));
      const taken = spare.length ? [{ x: x.end - width / 2, y: y.end + (spare.length * height) / 2 + 4, width, height: spare.length * height + 8 }] : [];
      for (const label of keys.filter((each) => !spare.includes(each))) {
        label.box = best(label.places, taken, obstacles);
        if (label.box) taken.push(label.box);
      }
      again = keys.some((label) => !label.box && !spare.includes(label));
      spare = keys.filter((label) => !label.box);
    }
    this.#placed = keys.filter(({ box }) => box);
    for (const label of this.#placed) {
      const colour = label.isCurve ? `color:${painted(label.key[2])[2][1].stroke}` : "";
      label.element = build(["span", { class: label.box.upright ? "upright" : "", style: colour }, label.text]);
      put(label.element, label.box);
      const from = before.get(label.text);
      if (from && at(from) !== at(label.box) && !stillness.matches) label.element.animate({ transform: [at(from), at(label.box)] }, GLIDE);
    }
    const corner = ["ul", { style: `top:${y.end + 2}px;right:${layout.width - x.end + 2}px` }, ...spare.map(({ key, text }) => ["li", {}, painted(key[2]), ["span", {}, text]])];
    this.#element.replaceChildren(...this.#placed.map(({ element }) => element), ...(spare.length ? [build(corner)] : []));
  }

  /** During a drag, a label keeps to its curve, and goes while its region is elsewhere. */
  follow(traces, layout) {
    for (const label of this.#placed) {
      const { key, box, element, isCurve } = label;
      const { trace, levels } = traceOf(key, traces);
      label.now = null;
      if (trace && isCurve) {
        const away = ([x, y]) => Math.hypot(x - box.anchor[0], y - box.anchor[1]);
        const anchor = pixelsOf(trace, layout).reduce((so, point) => (so && away(so) <= away(point) ? so : point), null);
        const place = anchor && { ...box, anchor, x: box.x + anchor[0] - box.anchor[0], y: box.y + anchor[1] - box.anchor[1] };
        if (place && within(place, subplot(layout, trace.xaxis, trace.yaxis))) put(element, (label.now = place));
      } else if (trace && isInside(shapeOf(trace, levels, layout), box)) label.now = box;
      if (element.hidden !== !label.now) element.hidden = !label.now;
    }
  }
}
