// The Share dialog.

import { withEmbed } from "../frame/embedding.js";
import { fill, mark } from "../frame/markup.js";
import { request } from "../live/request.js";

const LOCAL = /^(localhost|127\.[\d.]+|\[::1\])$/;

/** If there is no code to show, the picture gets an "error" event. */
export async function showQr(picture, { live }, text) {
  picture.dataset.text = text;
  const { answer } = await request(`${live}/qr?${new URLSearchParams({ text })}`, { form: "text" });
  if (picture.dataset.text !== text) return;
  if (answer) picture.src = `data:image/svg+xml,${encodeURIComponent(answer)}`;
  else picture.dispatchEvent(new Event("error"));
}

const addressWith = (query, embed) => withEmbed(`${location.origin}${location.pathname}?${query}${location.hash}`, embed);

function snippet(address) {
  const attributes = { src: address, title: document.title, width: "100%", height: "720", style: "border:0", loading: "lazy" };
  const frame = document.createElement("iframe");
  for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value);
  return frame.outerHTML;
}

async function copy(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    // There is no clipboard API on a classroom's plain http.
    return document.execCommand("copy");
  }
}

/** Without a `store`, what is shared is the address as it stands. */
export function bindShare(page, endpoints, store = null) {
  const dialog = page.querySelector("dialog.share");
  const [code, picture, problem, copied] = [".qr", ".qr img", ".code .problem", ".copied"].map((part) => dialog.querySelector(part));
  const box = (kind) => dialog.querySelector(`[data-shared=${kind}]`);
  const query = () => store?.query ?? location.search.slice(1);

  function refresh() {
    const address = addressWith(query(), false);
    if (store || !dialog.open) mark(page.querySelector(".leave"), "href", address);
    if (!dialog.open) return;
    box("link").value = address;
    fill(code.querySelector("b"), address.length < 90 ? address : null);
    box("frame").value = snippet(addressWith(query(), true));
    if (picture.dataset.text !== address || !picture.src) {
      picture.removeAttribute("src");
      showQr(picture, endpoints, address);
    }
    fill(copied, null);
  }

  const showCode = (message) => {
    code.hidden = Boolean(message);
    fill(problem, message);
  };
  picture.addEventListener("load", () => showCode(null));
  picture.addEventListener("error", () => {
    showCode("There is no QR code: the link is too long for one, or the server is not answering.");
    picture.removeAttribute("src");
  });
  const enlarge = (large) => mark(code, "aria-pressed", String(dialog.classList.toggle("enlarged", large)));
  code.addEventListener("click", () => enlarge());
  dialog.addEventListener("close", () => enlarge(false));
  dialog.querySelector(".local").hidden = !LOCAL.test(location.hostname);
  for (const button of dialog.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", async () => {
      fill(copied, (await copy(box(button.dataset.copy))) ? "Copied." : "It is selected: copy it with your keyboard.");
    });
  }
  page.querySelector("[data-action=share]").addEventListener("click", () => {
    dialog.showModal();
    refresh();
  });

  const lockBoxes = () => [...dialog.querySelectorAll("[data-switches=lock] input")];
  const lockAll = dialog.querySelector("[data-action=lock-all]");
  lockAll?.addEventListener("click", () => {
    store.set({ lock: store.value("lock") ? "" : lockBoxes().map(({ value }) => value).join() });
  });

  refresh();
  store?.onState(({ values, question }) => {
    if (question.dragging) return;
    page.classList.toggle("embedded", values.embed === "1");
    lockAll.firstChild.nodeValue = values.lock ? "Unlock all" : "Lock all";
    refresh();
  });
}
