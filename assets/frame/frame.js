// What every page has once Dash has laid it out: its title, theme, glossary, menus and dialogs.

import { bindDownloads } from "./download.js";
import { bindEmbedding, printPage } from "./embedding.js";
import { supplyDialog } from "./polyfills.js";
import { bindGlossary } from "./glossary.js";
import { bindTables } from "../drawing/table.js";
import { learnSlots } from "../drawing/look.js";
import { build } from "./markup.js";
import { bindTheme } from "./theme.js";

function bindButtons(page) {
  const actions = {
    skip: () => page.querySelector("main").focus(),
    print: printPage,
    close: (button) => button.closest("dialog").close(),
  };
  page.addEventListener("click", ({ target }) => actions[target.dataset.action]?.(target));
  for (const dialog of page.querySelectorAll("dialog")) supplyDialog(dialog).setAttribute("closedby", "any");
}

/** The page, or null if it has been started already or cannot be. */
export function framed(endpoints) {
  const notice = document.getElementById("starting");
  if (notice.hidden || notice.getAttribute("role") === "alert") return null;
  notice.hidden = true;
  document.documentElement.dataset.home = endpoints.home;
  const page = document.body.appendChild(build(endpoints.page));
  learnSlots(endpoints.slots);
  bindTheme(page, endpoints.dark);
  bindGlossary(page, endpoints);
  bindTables(page, endpoints);
  bindButtons(page);
  bindDownloads(page);
  bindEmbedding(page);
  return page;
}
