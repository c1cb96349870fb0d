// The page as it is shown in someone else's frame.

import { askInPage } from "./dialog.js";
import { mark } from "./markup.js";

const isEmbedded = () => new URLSearchParams(location.search).get("embed") === "1";

/** The address with `embed=1`, or without it. The rest of its query stays as it was written. */
export function withEmbed(address, embed = isEmbedded()) {
  const url = new URL(address, location.href);
  const parts = url.search.slice(1).split("&").filter((part) => part && !part.startsWith("embed="));
  url.search = [...parts, ...(embed ? ["embed=1"] : [])].join("&");
  return url.href;
}

/** A sandboxed frame ignores `print()`, and says nothing. */
export function printPage() {
  let printed = false;
  addEventListener("beforeprint", () => (printed = true), { once: true });
  print();
  if (printed || window === top) return;
  const address = withEmbed(location.href, false);
  const link = ["a", { href: address, target: "_blank" }, address];
  askInPage(["span", {}, "The page around this frame does not let it print. Open it in a tab of its own, and print there: ", link], { close: "Close" });
}

export function bindEmbedding(page) {
  page.classList.toggle("embedded", isEmbedded());
  page.classList.toggle("framed", window !== top);
  mark(page.querySelector(".leave"), "href", withEmbed(location.href, false));
  page.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]:not([target], [download], [href^='#'])");
    if (link?.origin === location.origin && isEmbedded()) link.href = withEmbed(link.href);
  });
}
