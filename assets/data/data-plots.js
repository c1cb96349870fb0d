// The plane and the matrix of the /data page: their zoom, and which pair a click means.

import { mark } from "../frame/markup.js";
import { Panel } from "../drawing/panel.js";
import { fitHeight } from "./parts.js";

const REACH = matchMedia("(pointer: coarse)").matches ? 22 : 14;
const ENDS = ["x0", "x1", "y0", "y1"];

/** A panel whose view is all in the browser. `pairAt` finds the pair at a place in its figure. */
class PairPlot {
  #view = null;
  #zoom = {};
  /** The `meta` of the traces, and the `name` of the annotations, that are switched off. */
  hidden = [];

  constructor(element, pairAt, open) {
    element.dataset.zoom = ENDS.join(" ");
    const set = (changes) => {
      if ("x" in changes) return open(pairAt(this.panel, changes));
      this.zoom({ ...this.#zoom, ...changes });
    };
    this.panel = new Panel(element, { set });
  }

  show(view) {
    this.#view = view;
    fitHeight(this.panel.element, view);
    this.panel.element.classList.toggle("wide", Boolean(view.figure?.layout.xaxis2));
    this.zoom({});
  }

  zoom(ends = this.#zoom) {
    this.#zoom = ends;
    const zoomed = Object.keys(ends).length > 0;
    mark(this.panel.element.querySelector("[data-action=unzoom]"), "hidden", zoomed ? null : "");
    const { figure } = this.#view;
    if (!figure) return this.panel.show(this.#view);
    const layout = { ...figure.layout };
    for (const name of Object.keys(layout).filter((key) => zoomed && /^[xy]axis/.test(key))) {
      const [axis, [letter]] = [layout[name], name];
      const log = axis.type === "log";
      const range = axis.range.map((end, i) => {
        const value = ends[letter + i];
        return value === undefined ? end : log ? Math.log10(value) : value;
      });
      layout[name] = { ...axis, range, ...(log && { tickvals: null, ticktext: null, dtick: null, tickformat: "~g" }) };
    }
    layout.annotations &&= layout.annotations.filter(({ name }) => !this.hidden.includes(name));
    const data = figure.data.filter(({ meta }) => !this.hidden.includes(meta));
    this.panel.show({ ...this.#view, figure: { data, layout } });
  }
}

function nearestPoint({ plot }, place) {
  const { x, y } = plot.scales;
  let [nearest, least] = [undefined, REACH];
  for (const trace of plot.figure.data.filter(({ xaxis = "x" }) => (Number(xaxis.slice(1)) || 1) === plot.pressed + 1)) {
    trace.customdata?.forEach((pair, i) => {
      const distance = Math.hypot(x.pixel(trace.x[i]) - x.pixel(place.x), y.pixel(trace.y[i]) - y.pixel(place.y));
      if (distance < least) [nearest, least] = [pair, distance];
    });
  }
  return nearest;
}

const cellAt = ({ plot }, { x, y }) => plot.figure.data[0].customdata[y]?.[x];

/** `open` is given the pair that was clicked, or undefined. */
export function bindPlots(page, open) {
  const plane = new PairPlot(page.querySelector("[data-panel=pair-plane]"), nearestPoint, open);
  const matrix = new PairPlot(page.querySelector("[data-panel=pair-matrix]"), cellAt, open);
  const [treatment, ...switches] = ["treatment", "labels", "uncertainty"].map((name) => page.querySelector(`[name=${name}]`));
  const hide = () => (plane.hidden = switches.filter(({ checked }) => !checked).map(({ name }) => name));
  let matrices = [];
  treatment.addEventListener("change", () => matrix.show(matrices[treatment.value].view));
  for (const box of switches) {
    box.addEventListener("change", () => {
      hide();
      plane.zoom();
    });
  }
  return {
    around: (button) => [plane, matrix].find(({ panel }) => panel.element.contains(button)),
    show(answer) {
      const before = matrices[treatment.value]?.group;
      matrices = answer.matrices;
      treatment.replaceChildren(...matrices.map(({ group }, value) => new Option(group, value)));
      treatment.value = Math.max(0, matrices.findIndex(({ group }) => group === before));
      mark(treatment, "hidden", matrices.length > 1 ? null : "");
      const { data = [], layout } = answer.plane.figure ?? {};
      const drawn = [...data.map(({ meta }) => meta), ...(layout?.annotations ?? []).map(({ name }) => name)];
      for (const box of switches) {
        mark(box.parentNode, "hidden", drawn.includes(box.name) ? null : "");
        box.checked = true;
      }
      hide();
      plane.show(answer.plane);
      matrix.show(matrices[treatment.value].view);
    },
  };
}
