// The buttons and menus.

import { passFocus } from "../drawing/cursor.js";
import { mark } from "../frame/markup.js";

export function bindMenus(page) {
  const closeAll = (except) => {
    for (const menu of page.querySelectorAll(".menu[open]")) if (menu !== except) menu.open = false;
  };
  // A term's meaning may have been opened from inside a menu.
  const closeOthers = ({ target }) => target.closest?.(".meaning") || closeAll(target.closest?.(".menu"));
  addEventListener("pointerdown", closeOthers, true);
  addEventListener("focusin", closeOthers);
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || page.querySelector("dialog[open]")) return;
    const menu = page.querySelector(".menu[open]");
    if (menu) menu.querySelector("summary").focus();
    else page.querySelector(".expanded [data-action=expand]")?.click();
    closeAll();
  });
}

export function bindActions(page, store, panels, api) {
  const panelOf = (button) => panels.find(({ element }) => element.contains(button));
  const namesOf = (button) => button.dataset.names.split(" ");
  // In a lesson, a zoom or an orbit is undone to what its step began with.
  const start = new URLSearchParams(page.dataset.link);
  const first = (name) => start.get(name) ?? "";
  const actions = {
    unset(button) {
      store.set(Object.fromEntries(namesOf(button).map((name) => [name, first(name)])), { undoable: true });
      passFocus(button);
    },
    reseed: () => store.set({ seed: (Number(store.value("seed")) + 1) % Number.MAX_SAFE_INTEGER }),
    dismiss: (button) => (button.parentNode.hidden = true),
    pin() {
      if (store.value("pin")) store.set({ pin: "" });
      else store.whenResolved(({ snapshot }) => store.set({ pin: snapshot }));
    },
    expand(button) {
      const expanded = panelOf(button).element.classList.toggle("expanded");
      page.classList.toggle("focused", expanded);
      mark(button, "aria-pressed", String(expanded));
      page.querySelector("main").scrollTop = 0;
      if (!expanded) button.scrollIntoView({ block: "center" });
    },
  };
  page.addEventListener("click", ({ target }) => actions[target.dataset.action]?.(target));

  const unsetters = page.querySelectorAll("[data-action=unset]");
  const downloads = page.querySelectorAll("a[data-download]");
  const pin = page.querySelector("[data-action=pin]");
  store.onState(({ link, values, question }) => {
    if (question.dragging) return;
    for (const button of unsetters) {
      mark(button, "hidden", namesOf(button).some((name) => values[name] !== first(name)) ? null : "");
    }
    for (const anchor of downloads) mark(anchor, "href", `${api}/${anchor.dataset.download}?${link}`);
    if (!pin) return;
    mark(pin, "aria-pressed", String(Boolean(values.pin)));
    pin.firstChild.nodeValue = values.pin ? "Unpin" : innerWidth < 1340 ? "Pin" : "Pin and compare";
  });
}
