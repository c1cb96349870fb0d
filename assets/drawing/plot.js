// One Plotly figure, with its marker, clicks and zooms.

import { bindCursor } from "./cursor.js";
import { subplots, zoomedTo } from "./geometry.js";
import { Labels } from "./labels.js";
import { look, namedFigure, painted, scaled } from "./look.js";
import { sketch } from "./sketch.js";

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisDragHandles: false,
  // The first half of a double click would move the sliders.
  doubleClick: false,
};
const CLICK_SLACK = 6;
/** How long an outdated figure may keep its old size, in the hope that the next comes first. */
const MISFIT_MS = 400;
/** How long the marker must stay in one place before labels make way for it. */
const MARKER_REST_MS = 150;
// Under a finger, a drag has to scroll the page.
const touch = matchMedia("(pointer: coarse)");

const RANGES = new Set(["range", "dtick", "exponentformat", "minexponent", "minorloglabels"]);
const withoutRanges = (json) => json && JSON.stringify(JSON.parse(json), (key, value) => (RANGES.has(key) ? undefined : value));

export class Plot extends EventTarget {
  figure = null;
  marker = null;
  /** Which of its plots was last clicked. */
  pressed = 0;
  /** Its markup, from which the labels come. */
  legend = null;
  /** Whether what is on show is a sketch, which Plotly has yet to draw. */
  sketched = false;
  /** Whether another figure is on its way. */
  outdated = false;
  #element;
  #still;
  #sketch = Object.assign(document.createElement("canvas"), { className: "sketch" });
  #drawnLayout = "";
  #layout = null;
  /** Whether it has been sketched or drawn in a drag, and not drawn since. */
  #dragged = false;
  #refitting = null;
  #relabelling = null;
  #rings = [];
  #labels;
  #watcher = null;
  /** Whether it waits to be seen before it is redrawn. */
  #waits = false;

  constructor(element, still) {
    super();
    this.#element = element;
    this.#labels = new Labels(element.parentNode);
    new ResizeObserver(() => this.#resize(this.outdated)).observe(element);
    this.#still = still;
    look.addEventListener("change", () => this.figure && this.#redraw());
    addEventListener("beforeprint", () => this.#catchUp());
    if (still) return;
    element.addEventListener("pointerdown", (down) => this.#press(down));
    element.parentNode.addEventListener("pointerdown", (down) => down.target.matches(".marker") && this.#carry(down));
    bindCursor(element.parentNode, this);
  }

  /** Those of the figure's first pair of axes, once it is drawn. */
  get scales() {
    return this.#layout && subplots(this.#layout)[0];
  }

  /** Null while it is hidden. */
  get #size() {
    const box = this.#element.getBoundingClientRect();
    const [width, height] = [Math.floor(box.width), Math.floor(box.height)];
    return width && height ? { width, height } : null;
  }

  #resize(later) {
    const size = this.figure && this.#size;
    if (!size || (size.width === this.#layout?.width && size.height === this.#layout?.height)) return;
    clearTimeout(this.#refitting);
    if (later) this.#refitting = setTimeout(() => this.#resize(false), MISFIT_MS);
    else this.#redraw();
  }

  /**
   * A page may have dozens of still figures, and to redraw them all would freeze it for seconds.
   * An outdated one may never be seen before the next takes its place.
   */
  #redraw() {
    if (!((this.#still || this.outdated) && this.#layout)) return this.draw(this.figure);
    this.#watcher ??= new IntersectionObserver((entries) => entries.at(-1).isIntersecting && this.#catchUp());
    this.#watcher.observe(this.#element);
    this.#waits = true;
  }

  #catchUp() {
    if (this.#waits) this.draw(this.figure);
  }

  #setSketched(sketched) {
    this.sketched = sketched;
    this.#element.classList.toggle("sketched", sketched);
  }

  /** With `rough`, only sketch it, unless its axes differ from those on show. With `held`, their ranges may. */
  draw(given, rough = false, held = false) {
    this.figure = given;
    const figure = namedFigure(scaled(painted(given)));
    const layout = JSON.stringify(figure.layout);
    if (rough && (layout === this.#drawnLayout || (held && withoutRanges(layout) === withoutRanges(this.#drawnLayout)))) {
      sketch(this.#sketch, figure.data, this.#layout, this.#element.data);
      this.#labels.follow(given.data, this.#layout);
      this.#dragged ||= held;
      return this.#setSketched(true);
    }
    const [dragged, before] = [this.#dragged && layout === this.#drawnLayout, this.#layout];
    this.#dragged = held;
    this.#waits = false;
    this.#watcher?.disconnect();
    this.#setSketched(false);
    const size = this.#size ?? (this.#layout && { width: this.#layout.width, height: this.#layout.height });
    if (!size) return;
    const dragmode = touch.matches || this.#still ? false : "zoom";
    this.#layout = { ...figure.layout, ...size, dragmode };
    // A list of parameters lies unseen over each of these titles.
    this.#element.parentNode.querySelectorAll(".axes select").forEach((_, index) => {
      const name = `${"xy"[index]}axis`;
      const { title } = this.#layout[name];
      this.#layout[name] = { ...this.#layout[name], title: { ...title, text: `${title.text} ▾` } };
    });
    // Plotly writes a zoom into the layout that it is given.
    Plotly.react(this.#element, figure.data, structuredClone(this.#layout), CONFIG);
    this.#drawnLayout = layout;
    if (!this.#sketch.isConnected) {
      this.#element.append(this.#sketch);
      this.#element.on("plotly_relayout", (event) => {
        this.#drawnLayout = "";
        this.dispatchEvent(new CustomEvent("zoom", { detail: zoomedTo(event, this.#layout) }));
      });
    }
    this.#labels.place(this.legend, given.data, this.#layout, this.marker, dragged && before.width === size.width && before.height === size.height);
    this.placeMarker(this.marker);
    this.dispatchEvent(new Event("drawn"));
  }

  // Plotly covers the page while a button is down, so the release is heard on the window.
  #press(down) {
    if (down.button !== 0 || !this.#layout) return;
    const done = new AbortController();
    const release = (up) => {
      done.abort();
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > CLICK_SLACK) return;
      const { left, top } = this.#element.getBoundingClientRect();
      const [across, high] = [down.clientX - left, down.clientY - top];
      const every = subplots(this.#layout);
      this.pressed = every.findIndex(({ x, y }) => x.holds(across) && y.holds(high));
      const hit = every[this.pressed];
      if (hit) {
        const detail = [hit.x.value(across), hit.y.value(high)];
        this.dispatchEvent(new CustomEvent("pick", { detail }));
      }
    };
    addEventListener("pointerup", release, { signal: done.signal });
    addEventListener("pointercancel", () => done.abort(), { signal: done.signal });
  }

  /** Drag the marker, where the style sheet lets it be held. */
  #carry({ target, pointerId }) {
    const done = new AbortController();
    const move = ({ clientX, clientY }) => {
      const [{ left, top }, { x, y }] = [this.#element.getBoundingClientRect(), this.scales];
      this.dispatchEvent(new CustomEvent("carry", { detail: [x.value(x.clamp(clientX - left)), y.value(y.clamp(clientY - top))] }));
    };
    const drop = () => {
      done.abort();
      this.dispatchEvent(new CustomEvent("carry"));
    };
    target.setPointerCapture(pointerId);
    target.addEventListener("pointermove", move, { signal: done.signal });
    target.addEventListener("lostpointercapture", drop, { signal: done.signal });
  }

  /** The marker lies over the plot, so that moving it costs no redraw. */
  placeMarker(marker) {
    if (marker && !marker.line && (marker.x !== this.marker?.x || marker.y !== this.marker?.y)) {
      clearTimeout(this.#relabelling);
      const makeWay = () => this.#layout && !this.sketched && this.#labels.place(this.legend, this.figure.data, this.#layout, this.marker, true);
      this.#relabelling = setTimeout(makeWay, MARKER_REST_MS);
    }
    this.marker = marker;
    const placed = this.#layout && marker && marker.x !== null && (marker.line || marker.y !== null);
    const scales = placed ? subplots(this.#layout) : [];
    while (this.#rings.length > scales.length) this.#rings.pop().remove();
    scales.forEach(({ x, y }, index) => {
      const ring = (this.#rings[index] ??= this.#element.parentNode.appendChild(
        document.createElement("div"),
      ));
      ring.className = `marker ${marker.line ? "line" : "ring"} ${marker.caveat ? "unsure" : ""}`;
      const top = marker.line ? y.end : y.clamp(y.pixel(marker.y));
      ring.style.transform = `translate(${x.clamp(x.pixel(marker.x))}px, ${top}px) scale(${look.scale}, ${marker.line ? 1 : look.scale})`;
      ring.style.height = marker.line ? `${y.start - y.end}px` : "";
    });
  }
}
