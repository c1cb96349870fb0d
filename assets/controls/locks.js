// Locked parameters: those in the link's `lock`, and in a lesson all that a step has no slider for.
// A lock guides a class; it is no secret, and anyone can edit it out of the link.

import { mark } from "../frame/markup.js";

const listed = (text = "") => text.split(",").filter(Boolean);

export function bindLocks(region, store) {
  const compounds = JSON.parse(region.dataset.writes);
  const writes = (name) => compounds[name] ?? [name];
  store.overlap = (one, other) => writes(one).some((plain) => writes(other).includes(plain));
  const controls = region.querySelectorAll(".control[data-param]");
  let before = null;
  store.onState(({ values }) => {
    if (values.lock === before) return;
    before = values.lock;
    // Locking b₁ must lock b too, or that would be a way round.
    const locked = new Set([...listed(region.dataset.fixed), ...listed(values.lock).flatMap(writes)]);
    store.allows = (name) => !writes(name).some((plain) => locked.has(plain));
    region.classList.toggle("locks", Boolean(values.lock));
    for (const control of controls) {
      const fixed = !store.allows(control.dataset.param);
      control.classList.toggle("locked", fixed);
      for (const input of control.querySelectorAll("input, select")) input.disabled = fixed;
    }
    for (const button of region.querySelectorAll("[data-action=reseed]")) mark(button, "hidden", store.allows("seed") ? null : "");
  });
}
