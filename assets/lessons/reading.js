// The pages of text: the list of lessons, their handouts, and the glossary.

import { bindMenus } from "../controls/actions.js";
import { Answers, isAnswered } from "./answers.js";
import { bindClass } from "./class.js";
import { download } from "../frame/download.js";
import { framed } from "../frame/frame.js";
import { fill } from "../frame/markup.js";
import { showQr } from "../classroom/share.js";

export function addressWorksheet(page, endpoints) {
  const figure = page.querySelector("figure[data-address]");
  if (!figure) return;
  const address = new URL(figure.dataset.address, location.href).href;
  showQr(figure.querySelector("img"), endpoints, address);
  fill(figure.querySelector("figcaption"), address);
}

export async function start(endpoints) {
  const page = framed(endpoints);
  if (!page) return;
  bindMenus(page);
  bindClass(page);
  addressWorksheet(page, endpoints);
  // Chromium's own downloads pass by a static site's offline copy.
  page.querySelector("a[download$='.md']")?.addEventListener("click", async (event) => {
    const link = event.currentTarget;
    event.preventDefault();
    const response = await fetch(link.href).catch(() => null);
    if (response?.ok) download(await response.blob(), link.download);
    else location.assign(link.href);
  });
  for (const entry of page.querySelectorAll("li[data-lesson]")) {
    const count = Object.values(new Answers(entry.dataset.lesson).steps).filter(isAnswered).length;
    fill(entry.querySelector(".progress"), count ? ` · ${count} answered` : null);
  }
  const term = document.getElementById(location.hash.slice(1));
  term?.classList.add("sought");
  term?.scrollIntoView({ block: "center" });
  page.classList.add("ready");
}
