// What a page says while the server is away or busy, or when it refuses a link.

import { banner } from "../frame/markup.js";

const AWAY = "The server is not answering, so the plots are out of date. Your values are kept, and the page will catch up by itself.";
const BUSY = "The server is busy, so the slower plots are rough or out of date. They will catch up by themselves.";

/** `region` holds the banners and the plots. `keep` is called when there are edits to hold on to. */
export function bindOutage(region, store, loop, keep = () => {}) {
  let [away, busy] = [false, false];
  const say = () => {
    region.classList.toggle("stale", away);
    banner(region, "offline", away ? AWAY : busy ? BUSY : null);
  };
  loop.addEventListener("offline", () => {
    away = true;
    say();
    if (store.edits.length) keep();
  });
  loop.addEventListener("online", () => {
    if (!away) return;
    away = false;
    say();
  });
  loop.addEventListener("busy", ({ detail }) => {
    if (busy === detail) return;
    busy = detail;
    say();
  });
  loop.addEventListener("refused", ({ detail }) => {
    const say = () => banner(region, "ignored", `The server could not use those values (error ${detail}), perhaps because the link is too long. The last good ones are shown.`);
    store.addEventListener("state", say, { once: true });
  });
}
