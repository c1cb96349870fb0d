// A slider. Its range is the useful one, and stretches to hold a value that is far from that.

import { fill, mark } from "../frame/markup.js";

export const textAt = (slider) =>
  "log" in slider.dataset ? String(+(10 ** slider.value).toPrecision(2)) : slider.value;

/** The next of 1, 2, 5, 10, 20… that is at least `value`. */
function roundUp(value) {
  const power = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((end) => end >= value);
}

/** [min, max, step] for a value, given the usual ones. */
function rangeFor(value, usual, slider) {
  const [min, max, step] = usual;
  const [lowest, highest] = slider.dataset.limits.split(" ").map(Number);
  if ("log" in slider.dataset) {
    if (!(value > 0)) return usual;
    const power = Math.log10(value);
    const [low, high] = [Math.max(Math.floor(power), Math.log10(lowest)), Math.min(Math.ceil(power), Math.log10(highest))];
    return [power < min - step ? low : min, power > max + step ? high : max, step];
  }
  const tiny = "anySize" in slider.dataset && value > 0 && value < Math.max(min / 2, step);
  if (!(value > max || tiny)) return usual;
  const end = roundUp(2 * value);
  const fine = Number((end / 200).toPrecision(1));
  if (end > highest) return [min, highest, Math.max(step, highest > 1e3 ? fine : 0)];
  const coarse = tiny ? fine : Math.max(step, fine);
  return [lowest > 0 || (min > 0 && !tiny) ? coarse : Math.min(0, min), end, coarse];
}

/** Returns the function that moves the slider to the server's value. */
export function bindSlider(slider, name, store, box, shown) {
  const log = "log" in slider.dataset;
  const usual = [slider.min, slider.max, slider.step].map(Number);
  let [held, own, before] = [false, null, undefined];
  const paint = (text) => {
    const share = (slider.value - slider.min) / (slider.max - slider.min);
    slider.style.setProperty("--filled", `${100 * share}%`);
    mark(slider, "aria-valuetext", text || "not set");
    mark(slider, "aria-valuenow", text || null);
  };
  const moved = () => {
    box.value = own = textAt(slider);
    // The server may never hear of this place, and its next value must still move the thumb.
    before = undefined;
    paint(own);
  };
  slider.addEventListener("pointerdown", () => (held = true));
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    addEventListener(type, () => {
      if (held) store.release();
      held = false;
    });
  }
  slider.addEventListener("sweep", moved);
  slider.addEventListener("input", () => {
    moved();
    store.set({ [name]: own }, { dragging: held });
  });

  function fit(value) {
    const range = rangeFor(value, usual, slider);
    if (range.join() !== [slider.min, slider.max, slider.step].join()) [slider.min, slider.max, slider.step] = range;
    const ends = range.slice(0, 2).map((end) => (log ? +(10 ** end).toPrecision(2) : end));
    const stretched = range.join() !== usual.join();
    fill(slider.nextElementSibling, stretched ? ["span", {}, ...ends.map((end) => ["span", {}, String(end)])] : null);
  }

  return (text) => {
    if (held) before = undefined;
    const cramped = !store.dragging && slider.value === slider.max && slider.nextElementSibling.firstChild;
    if (held || (text === before && !cramped)) return;
    before = text;
    // The range must not shift under a value that the slider itself has set, short of a stretched end.
    if (own === null || cramped || Math.abs(text - own) > 1e-9 * Math.abs(own)) {
      own = null;
      fit(text === "" ? NaN : Number(text));
    }
    slider.value = text === "" || (log && !(text > 0)) ? slider.min : log ? Math.log10(text) : text;
    paint(shown(text));
  };
}
