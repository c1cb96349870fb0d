// Changes of address. Safari allows a page 100 of them in 30 seconds, and then throws.

const WINDOW_MS = 30000;
/** Past this many in the window, changes are spaced out, which leaves room for Reset and presets. */
const FREELY = 40;
const GAP_MS = { hurried: 0, usual: 320, spent: 750 };

let times = [];

/** Whether it worked. `kind` is "push" or "replace". `state` is kept with the entry, and so outlasts a reload. */
export function changeAddress(kind, address, state = history.state) {
  try {
    history[`${kind}State`](state, "", address);
  } catch {
    return false;
  }
  const now = performance.now();
  times = [...times.filter((time) => time > now - WINDOW_MS), now];
  return true;
}

/** The milliseconds until the address should next be replaced. */
export function waitForAddress(hurried) {
  const now = performance.now();
  const spent = times.filter((time) => time > now - WINDOW_MS).length >= FREELY;
  return (times.at(-1) ?? -Infinity) + GAP_MS[spent ? "spent" : hurried ? "hurried" : "usual"] - now;
}
