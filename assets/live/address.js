// The address bar, the presets, and the banners that say what became of a link.

import { fill, mark } from "./markup.js";

/** Safari allows only 100 changes of address in 30 seconds. */
const WRITE_MS = 320;

function banner(page, kind, markup) {
  const element = page.querySelector(`.banner.${kind}`);
  fill(element.firstChild, markup);
  mark(element, "hidden", markup ? null : "");
}

const addressOf = (link) => location.pathname + (link ? `?${link}` : "");

function keepAddress(store) {
  let [wroteAt, timer] = [-Infinity, null];
  return function write(link, urgent) {
    clearTimeout(timer);
    if (location.search.slice(1) === link) return;
    const wait = wroteAt + WRITE_MS - performance.now();
    if (wait <= 0 || urgent) {
      try {
        history.replaceState(null, "", addressOf(link));
        wroteAt = performance.now();
        return;
      } catch {
        // Over the browser's allowance: try again shortly.
      }
    }
    timer = setTimeout(() => write(store.state.link), Math.max(wait, 50));
  };
}

export function bindAddress(page, store, loop) {
  const write = keepAddress(store);
  const presets = page.querySelector("select.presets");
  let focus = null;

  /** A jump replaces everything, so it gets a history entry: Back undoes it. */
  function jump(link) {
    if (location.search.slice(1) !== link) history.pushState(null, "", addressOf(link));
    store.open(link);
  }

  addEventListener("popstate", () => store.open(location.search.slice(1)));
  page.querySelector("[data-action=reset]").addEventListener("click", () => jump(""));
  presets.addEventListener("change", () => {
    const { link, focus: panel } = presets.selectedOptions[0].dataset;
    focus = panel;
    if (link !== undefined) jump(link);
  });

  store.onState(({ link, preset, problems, question, current }) => {
    if (current || question.dragging) write(link, !question.dragging);
    if (presets.value !== (preset ?? "")) presets.value = preset ?? "";
    if (!question.fresh) return;
    const { text, dataset } = presets.selectedOptions[0];
    banner(page, "notice", preset && ["p", {}, ["strong", {}, `${text}. `], dataset.notice]);
    const reasons = problems.map(({ message }) => ["li", {}, message]);
    const heading = ["strong", {}, "Part of this link was ignored. The rest is shown."];
    banner(page, "ignored", reasons.length ? ["div", {}, heading, ["ul", {}, ...reasons]] : null);
    const panel = focus && page.querySelector(`[data-panel="${focus}"]`);
    if (panel) requestAnimationFrame(() => panel.scrollIntoView({ block: "nearest" }));
    focus = null;
  });

  loop.addEventListener("offline", () => {
    page.classList.add("stale");
    banner(page, "offline", "The server is not answering, so the plots are out of date. Your values are kept, and the page will catch up by itself.");
    if (store.edits.length) write(store.query, true);
  });
  loop.addEventListener("online", () => {
    page.classList.toggle("stale", false);
    banner(page, "offline", null);
  });
  loop.addEventListener("refused", ({ detail }) => {
    const say = () => banner(page, "ignored", `The server could not use those values (error ${detail}), perhaps because the link is too long. The last good ones are shown.`);
    store.addEventListener("state", say, { once: true });
  });
}
