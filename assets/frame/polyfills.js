// What the browsers of 2021 lack, as far as these scripts and Plotly use it.

function supply(owner, name, value) {
  if (!(name in owner)) Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}

function at(index) {
  return this[index < 0 ? this.length + index : index];
}

function clone(value) {
  if (Array.isArray(value)) return value.map(clone);
  if (ArrayBuffer.isView(value)) return value.slice();
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, clone(item)]));
}

for (const kind of [Array, String, Object.getPrototypeOf(Float32Array)]) supply(kind.prototype, "at", at);
supply(Array.prototype, "findLast", function (test) {
  return [...this].reverse().find(test);
});
supply(Object, "hasOwn", (object, key) => Object.prototype.hasOwnProperty.call(object, key));
supply(window, "structuredClone", clone);

/** Where there is no <dialog>, it lies over the page, and Escape or its own button closes it. */
export function supplyDialog(dialog) {
  if (dialog.showModal) return dialog;
  let opener = null;
  dialog.classList.add("supplied");
  dialog.setAttribute("role", "dialog");
  Object.defineProperty(dialog, "open", { get: () => dialog.hasAttribute("open") });
  dialog.showModal = () => {
    opener = document.activeElement;
    dialog.setAttribute("open", "");
    dialog.querySelector("button").focus();
  };
  dialog.close = () => {
    dialog.removeAttribute("open");
    dialog.dispatchEvent(new Event("close"));
    opener?.focus();
  };
  dialog.addEventListener("keydown", ({ key }) => key === "Escape" && setTimeout(dialog.close));
  return dialog;
}
