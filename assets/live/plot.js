// One Plotly figure, with its marker, clicks and zooms.

import { subplots, zoomedTo } from "./geometry.js";

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisDragHandles: false,
  // The first half of a double click would move the sliders.
  doubleClick: false,
};
const CLICK_SLACK = 6;
// Under a finger, a drag has to scroll the page.
const touch = matchMedia("(pointer: coarse)");

export class Plot extends EventTarget {
  figure = null;
  marker = null;
  #element;
  #layout = null;
  #size = null;
  #rings = [];
  #listening = false;

  constructor(element) {
    super();
    this.#element = element;
    new ResizeObserver(([{ contentRect }]) => this.#resize(contentRect)).observe(element);
    element.addEventListener("pointerdown", (down) => this.#press(down));
  }

  #resize({ width, height }) {
    const size = { width: Math.floor(width), height: Math.floor(height) };
    if (!size.width || !size.height) return;
    if (size.width === this.#size?.width && size.height === this.#size?.height) return;
    this.#size = size;
    if (this.figure) this.draw(this.figure);
  }

  draw(figure) {
    this.figure = figure;
    if (!this.#size) return this.#resize(this.#element.getBoundingClientRect());
    const dragmode = touch.matches ? false : "zoom";
    this.#layout = { ...figure.layout, ...this.#size, dragmode };
    // Plotly writes a zoom into the layout that it is given.
    Plotly.react(this.#element, figure.data, structuredClone(this.#layout), CONFIG);
    if (!this.#listening) {
      this.#listening = true;
      this.#element.on("plotly_relayout", (event) => {
        this.dispatchEvent(new CustomEvent("zoom", { detail: zoomedTo(event, this.#layout) }));
      });
    }
    this.placeMarker(this.marker);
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
      const hit = subplots(this.#layout).find(({ x, y }) => x.holds(across) && y.holds(high));
      if (hit) {
        const detail = [hit.x.value(across), hit.y.value(high)];
        this.dispatchEvent(new CustomEvent("pick", { detail }));
      }
    };
    addEventListener("pointerup", release, { signal: done.signal });
    addEventListener("pointercancel", () => done.abort(), { signal: done.signal });
  }

  /** The marker lies over the plot, so that moving it costs no redraw. */
  placeMarker(marker) {
    this.marker = marker;
    const placed = this.#layout && marker && marker.x !== null && (marker.line || marker.y !== null);
    const scales = placed ? subplots(this.#layout) : [];
    while (this.#rings.length > scales.length) this.#rings.pop().remove();
    scales.forEach(({ x, y }, index) => {
      const ring = (this.#rings[index] ??= this.#element.parentNode.appendChild(
        document.createElement("div"),
      ));
      ring.className = `marker ${marker.line ? "line" : "ring"} ${marker.caveat ? "unsure" : ""}`;
      ring.style.translate = `${x.pixel(marker.x)}px ${marker.line ? y.end : y.pixel(marker.y)}px`;
      ring.style.height = marker.line ? `${y.start - y.end}px` : "";
    });
  }
}
