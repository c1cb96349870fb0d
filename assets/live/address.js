// The address bar, the presets, and the banners that say what became of a link.

import { glossed } from "../frame/glossary.js";
import { changeAddress, waitForAddress } from "../frame/history.js";
import { named } from "../drawing/look.js";
import { banner, fill } from "../frame/markup.js";
import { bindOutage } from "./outage.js";

/** How the page is shown, which neither a preset nor Reset should undo. */
const SHOWING = ["embed", "projector", "play"];

const PAUSE_MS = 400;

const addressOf = (link) => location.origin + location.pathname + (link ? `?${link}` : "");

function keepAddress(store) {
  let timer = null;
  return function write(link, urgent) {
    clearTimeout(timer);
    if (location.search.slice(1) === link) return;
    // A change of address is slow, so a drag makes none until it pauses.
    const wait = store.dragging && !urgent ? PAUSE_MS : waitForAddress(urgent);
    if (wait <= 0 && changeAddress("replace", addressOf(link))) return;
    timer = setTimeout(() => write(store.toKeep(store.state.link), store.dragging), Math.max(wait, 50));
  };
}

export function bindAddress(page, store, loop) {
  const write = keepAddress(store);
  const presets = page.querySelector("select.presets");
  const noticeBanner = page.querySelector(".banner.notice");
  let [opened, chosen] = [null, false];

  /** A jump replaces everything, so it gets a history entry: Back undoes it. */
  function jump(link) {
    if (store.toKeep() !== link) checkpoint(link);
    store.open(link);
  }

  /** Leave the present values in the history, whether or not the address had caught up with them. */
  function checkpoint(next = store.toKeep()) {
    if (location.search.slice(1) !== store.toKeep()) changeAddress("replace", addressOf(store.toKeep()));
    changeAddress("push", addressOf(next));
  }

  /** The history keeps the link as it was when its locks were set, and whether that was done on this page. */
  function noteLocks(link, locks, arrived) {
    if (locks !== (history.state?.locks ?? "")) changeAddress("replace", location.href, { locks, link, arrived });
    page.classList.toggle("locked-by-teacher", Boolean(locks && history.state?.arrived));
  }

  /** Another link, with these settings as they are now. */
  function keeping(link, names, changes = {}) {
    const now = new URLSearchParams(store.state.link);
    const kept = { ...Object.fromEntries(names.filter((name) => now.has(name)).map((name) => [name, now.get(name)])), ...changes };
    const rest = link.split("&").filter((part) => !names.includes(part.split("=")[0]));
    return [...rest, new URLSearchParams(kept).toString()].filter(Boolean).join("&");
  }

  addEventListener("popstate", () => store.open(location.search.slice(1)));
  page.querySelector("[data-action=reset]").addEventListener("click", () => jump(keeping(history.state?.locks ? history.state.link : "", SHOWING)));
  store.addEventListener("checkpoint", () => checkpoint());
  presets.addEventListener("change", () => {
    const { link, focus } = presets.selectedOptions[0].dataset;
    chosen = true;
    const projector = store.value("projector") === "off" ? {} : focus && { projector: focus };
    if (link !== undefined) jump(keeping(link, ["pin", ...SHOWING], projector));
    page.querySelector("main").scrollTop = 0;
  });

  /** What to notice stays up while the user tries it out, but says when it may no longer hold. */
  function notice(snapshot) {
    const moved = opened.snapshot !== snapshot;
    if (moved === opened.moved || (opened.moved !== undefined && noticeBanner.hidden)) return;
    opened.moved = moved;
    const title = `${opened.text}${moved ? " (you have since moved from it)" : ""}. `;
    banner(page, "notice", ["p", { class: moved ? "moved" : "" }, ["strong", {}, title], named(glossed(opened.notice))]);
  }

  store.onState(({ link, preset, problems, question, current, snapshot, pinned, values }) => {
    noteLocks(link, values.lock, question.fresh);
    if (current || question.dragging) write(store.toKeep(link), !question.dragging);
    if (presets.value !== (preset ?? "")) presets.value = preset ?? "";
    fill(presets.previousSibling, presets.selectedOptions[0].text);
    if (question.fresh) {
      const { text, dataset } = presets.selectedOptions[0];
      // The defaults may be a preset too, but someone who has just arrived did not ask for it.
      opened = preset && (link || chosen) && { text, notice: dataset.notice, snapshot, equations: values.eq };
      chosen = false;
      if (!opened) banner(page, "notice", null);
      for (const card of page.querySelectorAll(".card")) {
        card.classList.toggle("featured", Boolean(opened) && card.dataset.panel === dataset.focus);
      }
      // Equations that were being typed have their mistake shown where it is.
      const reasons = problems.filter(({ place }) => !(place && store.mistaken)).map(({ message }) => ["li", {}, message]);
      const heading = ["strong", {}, "Part of this link was ignored. The rest is shown."];
      banner(page, "ignored", reasons.length ? ["div", {}, heading, ["ul", {}, ...reasons]] : null);
    }
    if (opened && opened.equations !== values.eq) {
      opened = null;
      banner(page, "notice", null);
    }
    if (opened) notice(snapshot);
    if (pinned || !question.dragging) banner(page, "pinned", named(pinned) || null);
  });

  bindOutage(page, store, loop, () => write(store.toKeep(), true));
}
