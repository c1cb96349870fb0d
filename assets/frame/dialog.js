// A question in a dialog of the page's own. A sandboxed frame shows none of the browser's.

import { build } from "./markup.js";
import { supplyDialog } from "./polyfills.js";

/** Gives the key of the button that was pressed, or null if the dialog was closed. `buttons` maps keys to labels. */
export function askInPage(question, buttons) {
  const choices = Object.entries(buttons).map(([value, label]) => ["button", { type: "button", class: "button", value }, label]);
  const markup = ["dialog", { class: "asks", "aria-labelledby": "asked" }, ["p", { id: "asked" }, question], ["p", { class: "buttons" }, ...choices]];
  const dialog = supplyDialog(document.querySelector(".page").appendChild(build(markup)));
  return new Promise((resolve) => {
    dialog.addEventListener("click", ({ target }) => {
      if (!target.matches("button")) return;
      resolve(target.value);
      dialog.close();
    });
    dialog.addEventListener("close", () => {
      resolve(null);
      dialog.remove();
    });
    dialog.showModal();
  });
}
