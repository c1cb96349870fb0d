// One panel on the page: what it shows now, and what a click or a zoom in it means.

import { glossed } from "../frame/glossary.js";
import { look, named, painted, shortened } from "./look.js";
import { fill, mark } from "../frame/markup.js";
import { Plot } from "./plot.js";

/** Each panel by its element. */
export const panelAt = new WeakMap();

const MOST_POINTS = 12;
const TARGET_PIXELS = 40;
/** How long a verdict must stand before it is read out, so that key presses do not pile it up. */
const ANNOUNCE_MS = 500;

/** Its "view" event says that it has come into view or left it, or has been drawn. */
export class Panel extends EventTarget {
  /** The inputs of what is on show, as the server names them. */
  key = "";
  drawnAt = 0;
  /** Null until the browser has said. */
  inView = null;
  plot = null;
  #view = null;
  #marker = null;
  #parts;
  #store;
  /** A figure to look at, which takes no clicks or zooms. */
  #still;
  #announcing = null;
  #watcher;

  constructor(element, store) {
    super();
    this.element = element;
    panelAt.set(element, this);
    this.id = element.dataset.panel;
    this.#store = store;
    this.#still = "still" in element.dataset;
    const names = ["plot", "body", "legend", "note", "message", "caveat", "spoken"];
    this.#parts = Object.fromEntries(names.map((name) => [name, element.querySelector(`.${name}`)]));
    this.#parts.progress = element.querySelector("progress");
    this.#parts.stop = element.querySelector("[data-action=stop]");
    this.#parts.stop?.addEventListener("click", () => store.set(this.#view.stop));
    if (this.#parts.plot) {
      this.plot = new Plot(this.#parts.plot, this.#still);
      this.plot.addEventListener("pick", ({ detail }) => this.#pick(detail));
      this.plot.addEventListener("carry", ({ detail }) => (detail ? this.#pick(detail, true) : store.release()));
      this.plot.addEventListener("zoom", ({ detail }) => this.#zoom(detail));
    }
    look.addEventListener("change", () => this.#view && this.#showWords());
    const watch = (entries) => {
      this.inView = entries.at(-1).intersectionRatio >= 0.15;
      this.dispatchEvent(new Event("view"));
    };
    this.#watcher = new IntersectionObserver(watch, { threshold: 0.15 });
    this.#watcher.observe(element);
    // A plot that is resized finishes its own sketch.
    this.plot?.addEventListener("drawn", () => queueMicrotask(() => this.dispatchEvent(new Event("view"))));
  }

  get hasPlot() {
    return this.plot !== null;
  }

  get view() {
    return this.#view;
  }

  /** The path and query that open what it shows. */
  get link() {
    if (!this.#store) return this.element.dataset.link ?? location.pathname;
    const path = this.element.closest("[data-page]")?.dataset.page ?? location.pathname;
    return this.#store.link ? `${path}?${this.#store.link}` : path;
  }

  get hold() {
    const ranges = this.element.hidden ? {} : (this.#view?.hold ?? {});
    return Object.entries(ranges).map(([name, value]) => `${name}:${value}`);
  }

  set shown(shown) {
    if (this.element.hidden === !shown) return;
    this.element.hidden = !shown;
    // Watching afresh brings word even if it stays out of view.
    this.inView = null;
    this.#watcher.unobserve(this.element);
    this.#watcher.observe(this.element);
  }

  /** Whether it shows other values than the rest of the page. */
  set behind(behind) {
    this.element.classList.toggle("behind", behind);
    if (this.plot) this.plot.outdated = behind;
  }

  set busy(busy) {
    if (this.element.getAttribute("aria-busy") === String(busy)) return;
    mark(this.element, "aria-busy", String(busy));
    if (this.id !== "verdict") return;
    const { body, message, spoken } = this.#parts;
    clearTimeout(this.#announcing);
    const announce = () => fill(spoken, (body.querySelector(".sentence") ?? message).innerText);
    if (!busy) this.#announcing = setTimeout(announce, ANNOUNCE_MS);
  }

  /** Whether the server has no more to send for these inputs. */
  isComplete(key) {
    return this.key === key && this.#view.progress >= 1;
  }

  isFinal(key) {
    return this.isComplete(key) && !this.plot?.sketched;
  }

  /** Have Plotly draw what has only been sketched. */
  finish() {
    this.plot.draw(this.plot.figure, false, this.#store?.dragging);
  }

  nextStep(key) {
    return this.key === key ? this.#view.step + 1 : 1;
  }

  show(view, rough) {
    const { progress, stop } = this.#parts;
    [this.#view, this.key, this.drawnAt] = [view, view.key, performance.now()];
    // The words first, since the plot gets the room that they leave.
    this.#showWords();
    this.element.classList.toggle("explained", Boolean(view.message));
    if (view.figure) Object.assign(this.plot, { legend: view.legend }).draw(view.figure, rough, this.#store?.dragging);
    this.element.classList.toggle("clickable", !this.#still && Boolean(view.click ?? view.targets ?? this.element.dataset.addsPointTo));
    this.placeMarker(this.#marker);
    if (stop) mark(stop, "hidden", view.stop && view.progress > 0 && view.progress < 1 ? null : "");
    if (progress) {
      mark(progress, "hidden", view.progress > 0 && view.progress < 1 ? null : "");
      mark(progress, "value", String(view.progress));
    }
  }

  #showWords() {
    const { plot, body, legend, note, message } = this.#parts;
    const view = this.#view;
    if (plot) mark(plot, "aria-label", named(view.figure ? view.description : view.message));
    const moving = this.#store?.dragging;
    fill(body, named(glossed(view.body, body)), moving);
    fill(legend, named(painted(view.legend), shortened), moving);
    const footnote = view.hint && !this.#still ? `${view.note} ${view.hint}` : view.note;
    fill(note, named(view.explains ? glossed(footnote, note) : footnote), moving);
    fill(message, named(view.message));
  }

  placeMarker(marker) {
    this.#marker = marker;
    if (!marker) return;
    // Until the plot has caught up with a change of axes, the marker would be on the wrong ones.
    const matches = this.#view?.click?.map(({ name }) => name).join() === marker.names.join();
    this.plot.placeMarker(matches ? marker : null);
    fill(this.#parts.caveat, marker.caveat);
  }

  #pick(place, dragging = false) {
    if (this.#view.message) return;
    const list = this.element.dataset.addsPointTo;
    if (list) {
      const points = [...this.#store.value(list).split(",").filter(Boolean), place.join(":")];
      this.#store.set({ [list]: points.slice(-MOST_POINTS).join(",") }, { undoable: true });
    } else if (this.#view.click) {
      const values = this.#view.click.map(({ name, whole }, axis) => [
        name,
        whole ? Math.round(place[axis]) : place[axis],
      ]);
      this.#store.set(Object.fromEntries(values), { undoable: !this.#store.dragging, dragging });
    } else if (this.#view.targets) {
      const { x, y } = this.plot.scales;
      const gap = ({ place: [across, up] }) => Math.hypot(x.pixel(across) - x.pixel(place[0]), y.pixel(up) - y.pixel(place[1]));
      const nearest = this.#view.targets.reduce((best, each) => (gap(each) < gap(best) ? each : best));
      if (gap(nearest) < TARGET_PIXELS) this.#store.set(nearest.values, { undoable: true });
    }
  }

  #zoom(ends) {
    const names = this.element.dataset.zoom?.split(" ") ?? [];
    const changes = names.map((name, index) => [name, ends[index]]).filter(([, v]) => v !== undefined);
    if (changes.length) this.#store.set(Object.fromEntries(changes), { undoable: true });
  }
}
