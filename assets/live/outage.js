// What a page says while the server is away, or when it refuses a link.

import { banner } from "./markup.js";

/** `region` holds the banners and the plots. `keep` is called when there are edits to hold on to. */
export function bindOutage(region, store, loop, keep = () => {}) {
  loop.addEventListener("offline", () => {
    region.classList.add("stale");
    banner(region, "offline", "The server is not answering, so the plots are out of date. Your values are kept, and the page will catch up by itself.");
    if (store.edits.length) keep();
  });
  loop.addEventListener("online", () => {
    region.classList.toggle("stale", false);
    banner(region, "offline", null);
  });
  loop.addEventListener("refused", ({ detail }) => {
    const say = () => banner(region, "ignored", `The server could not use those values (error ${detail}), perhaps because the link is too long. The last good ones are shown.`);
    store.addEventListener("state", say, { once: true });
  });
}
