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
    timer = setTimeout(() => write(store.state.link, store.dragging), Math.max(wait, 50));
  };
}

export function bindAddress(page, store, loop) {
  const write = keepAddress(store);
  const presets = page.querySelector("select.presets");
  const noticeBanner = page.querySelector(".banner.notice");
  let [opened, chosen] = [null, false];
  /** The link as it was when its locks were last set. */
  let [locked, locks] = ["", ""];

  /** A jump replaces everything, so it gets a history entry: Back undoes it. */
  function jump(link) {
    if (location.search.slice(1) !== link) changeAddress("push", addressOf(link));
    store.open(link);
  }

  /** Another link, with these settings as they are now. */
  function keeping(link, names, changes = {}) {
    const now = new URLSearchParams(store.state.link);
    const kept = { ...Object.fromEntries(names.filter((name) => now.has(name)).map((name) => [name, now.get(name)])), ...changes };
    const rest = link.split("&").filter((part) => !names.includes(part.split("=")[0]));
    return [...rest, new URLSearchParams(kept).toString()].filter(Boolean).join("&");
  }

  addEventListener("popstate", () => store.open(location.search.slice(1)));
  page.querySelector("[data-action=reset]").addEventListener("click", () => jump(keeping(locks ? locked : "", SHOWING)));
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
    if (values.lock !== locks) [locked, locks] = [link, values.lock];
    if (current || question.dragging) write(link, !question.dragging);
    if (presets.value !== (preset ?? "")) presets.value = preset ?? "";
    fill(presets.previousSibling, presets.selectedOptions[0].text);
    if (question.fresh) {
      const { text, dataset } = presets.selectedOptions[0];
      // The defaults may be a preset too, but someone who has just arrived did not ask for it.
      opened = preset && (link || chosen) && { text, notice: dataset.notice, snapshot };
      chosen = false;
      if (!opened) banner(page, "notice", null);
      for (const card of page.querySelectorAll(".card")) {
        card.classList.toggle("featured", Boolean(opened) && card.dataset.panel === dataset.focus);
      }
      const reasons = problems.map(({ message }) => ["li", {}, message]);
      const heading = ["strong", {}, "Part of this link was ignored. The rest is shown."];
      banner(page, "ignored", reasons.length ? ["div", {}, heading, ["ul", {}, ...reasons]] : null);
    }
    if (opened) notice(snapshot);
    if (pinned || !question.dragging) banner(page, "pinned", named(pinned) || null);
  });

  bindOutage(page, store, loop, () => write(store.query, true));
}
