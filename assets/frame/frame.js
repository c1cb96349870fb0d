// What every page has once Dash has laid it out: its title, theme, glossary, menus and dialogs.

import { bindGlossary } from "./glossary.js";
import { bindTables } from "../drawing/table.js";
import { bindTheme } from "./theme.js";

/** React may commit the page a moment after Dash has announced it. */
function pageElement(selector) {
  return new Promise((resolve) => {
    const look = () => {
      const page = document.querySelector(selector);
      if (page) resolve(page);
      else setTimeout(look, 10);
    };
    look();
  });
}

function bindButtons(page) {
  const actions = {
    skip: () => page.querySelector("main").focus(),
    print: () => print(),
    close: (button) => button.closest("dialog").close(),
  };
  page.addEventListener("click", ({ target }) => actions[target.dataset.action]?.(target));
  for (const dialog of page.querySelectorAll("dialog")) dialog.setAttribute("closedby", "any");
}

/** The page, or null if it has been started already. */
export async function framed(selector, endpoints) {
  const page = await pageElement(selector);
  if (page.dataset.live) return null;
  page.dataset.live = "true";
  document.title = `${page.querySelector(".brand .spoken").textContent.slice(2)} · Coexist`;
  document.querySelector("link[rel=icon]").href = endpoints.icon;
  bindTheme(page, endpoints.dark);
  bindGlossary(page, endpoints);
  bindTables(page, endpoints);
  bindButtons(page);
  return page;
}
