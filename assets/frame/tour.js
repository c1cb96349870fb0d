// "Show me": a tour that moves the page's own sliders, and says in the question's line what to look at.

import { textAt } from "../controls/slider.js";
import { fill } from "./markup.js";

const STOP_MS = 6000;
const GLIDE_MS = 1800;
const FRAME_MS = 30;
/** What changes the model. Anything else, such as plain text or the theme, leaves the tour running. */
const TAKES_OVER = "input, select, textarea, .stage, .readings, .player, [data-action=reset], [data-action=reseed], [data-action=unset], [data-action=pin], [data-action=projector]";
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/** Take sliders to their values as a hand would. Gives a function that puts them there at once. */
function glide(page, store, moves) {
  const parts = Object.entries(moves).map(([name, value]) => {
    const slider = page.querySelector(`.sidebar [data-param="${name}"] [type=range]`);
    slider.scrollIntoView({ block: "nearest" });
    return { name, slider, from: slider.valueAsNumber, to: "log" in slider.dataset ? Math.log10(value) : value };
  });
  const began = performance.now();
  let timer = null;
  const arrive = () => {
    if (timer === undefined) return;
    clearInterval(timer);
    timer = undefined;
    store.set(moves);
  };
  if (stillness.matches || !parts.length) arrive();
  else {
    timer = setInterval(() => {
      const share = (performance.now() - began) / GLIDE_MS;
      if (share >= 1) return arrive();
      for (const { slider, from, to } of parts) {
        slider.value = from + share * (to - from);
        slider.dispatchEvent(new Event("sweep"));
      }
      store.set(Object.fromEntries(parts.map(({ name, slider }) => [name, textAt(slider)])), { dragging: true });
    }, FRAME_MS);
  }
  return arrive;
}

export function bindTour(page, store) {
  const bar = page.querySelector(".question");
  const stops = JSON.parse(bar.dataset.tour);
  const [caption, next, toggle] = [".caption", "[data-action=tour-next]", "[data-action=tour]"].map((part) => bar.querySelector(part));
  /** While it runs: the link to come back to, the stop, its timer, and how to finish its move. */
  let tour = null;

  function say(text) {
    fill(caption, text);
    bar.classList.toggle("captioned", Boolean(text));
  }

  function point(at) {
    page.querySelector(".pointed")?.classList.remove("pointed");
    const target = at && page.querySelector(at === "mechanism" ? ".mechanism" : `[data-panel="${at}"]`);
    target?.classList.add("pointed");
    target?.scrollIntoView({ block: "nearest" });
  }

  function leaveStop() {
    clearTimeout(tour.timer);
    tour.arrive?.();
  }

  /** With `restore`, the user gets their own values back. Otherwise they have taken over. */
  function end(restore) {
    if (!tour) return;
    leaveStop();
    if (restore) store.open(tour.link);
    tour = null;
    page.classList.remove("touring");
    point(null);
    if (document.activeElement === next) toggle.focus();
    [next.hidden, toggle.textContent] = [true, "Show me"];
    say(restore ? "Your turn: drag any slider, and watch the plots follow." : null);
  }

  function go(index) {
    leaveStop();
    if (index === stops.length) return end(true);
    const { text, at, moves } = stops[index];
    say(text);
    point(at);
    Object.assign(tour, { index, arrive: glide(page, store, moves), timer: setTimeout(() => go(index + 1), STOP_MS) });
  }

  function start() {
    const mine = (tour = { link: store.toKeep(), index: -1 });
    page.classList.add("touring");
    // If the user takes over half way, Back still has their own values.
    if (tour.link) store.dispatchEvent(new Event("checkpoint"));
    store.open("");
    [next.hidden, toggle.textContent] = [false, "End the tour"];
    store.whenResolved(() => setTimeout(() => tour === mine && go(0)));
  }

  toggle.addEventListener("click", () => (tour ? end(true) : start()));
  next.addEventListener("click", () => tour.index >= 0 && go(tour.index + 1));
  addEventListener("keydown", ({ key }) => key === "Escape" && end(true));
  addEventListener("popstate", () => end(false), true);
  for (const type of ["click", "input", "pointerdown"]) {
    page.addEventListener(type, ({ target, pointerType }) => {
      // A finger on anything but a control may only be scrolling.
      if (!target.closest(TAKES_OVER) || (type === "pointerdown" && pointerType === "touch" && !target.closest("input"))) return;
      end(false);
      say(null);
    }, true);
  }
}
