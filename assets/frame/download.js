// Hands the user a file that was made or fetched in the page.

import { build, fill } from "./markup.js";
import { request } from "../live/request.js";

const [SLOW_MS, PATIENCE_MS] = [400, 300000];
/** Long enough for the browser to have started the download. */
const KEEP_MS = 60000;

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

/** Say, beside a control or in its menu, how its download is going. With null, say nothing. */
export function sayInMenu(control, text) {
  const sheet = control.closest(".sheet, .aside");
  if (text) sheet.closest(".menu")?.setAttribute("open", "");
  fill(sheet.querySelector(":scope > .problem") ?? sheet.appendChild(build(["p", { class: "problem", role: "alert" }])), text);
}

/** Left to the browser, a download that the server refuses would fail with no reason given. */
export function bindDownloads(page) {
  page.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-download]");
    if (!link) return;
    event.preventDefault();
    const [model, file] = link.pathname.split("/").slice(-2);
    const slow = setTimeout(() => sayInMenu(link, "Working it out…"), SLOW_MS);
    const { answer, error } = await request(link.href, { form: "blob", patience: PATIENCE_MS });
    clearTimeout(slow);
    if (answer) download(answer, `${model}-${file.includes(".") ? file : `${file}.json`}`);
    sayInMenu(link, answer ? null : `Nothing was saved. ${error ?? "The server is busy or not answering. Try again."}`);
  });
}
