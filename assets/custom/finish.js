// The button that finishes a fit to counts over time. Each round of the search is a request, and moves the sliders.

import { build, fill, mark } from "../frame/markup.js";
import { countsFor } from "../live/own-counts.js";
import { request } from "../live/request.js";

const [LABEL, AWAY] = ["Finish the fit", "The server is busy or not answering. Try again."];

export function bindFinish(button, region, store, address) {
  const status = button.closest("[data-panel]").querySelector("footer").appendChild(build(["span", { class: "refused", role: "alert" }]));
  let running = null;

  /** Only the sliders that the user could move are fitted. Moving one stops the search. */
  async function search({ signal }) {
    const names = [...region.querySelectorAll("[data-param^=p_]")].map(({ dataset }) => dataset.param);
    const free = names.filter((name) => store.allows(name));
    for (let round = 0, rounds = 1; round < rounds; round += 1) {
      const [link, { revision }] = [store.query, store];
      const { answer, error } = await request(address, { body: { link, free, round, ...countsFor(link) }, signal });
      if (signal.aborted || store.revision !== revision) return null;
      if (!answer) return error ?? AWAY;
      store.set({ ...answer.values, free_starts: 1 }, { undoable: !round });
      ({ rounds } = answer);
      fill(button, `Stop: ${round + 1} of ${rounds}`);
    }
    return null;
  }

  button.addEventListener("click", async () => {
    if (running) return running.abort();
    running = new AbortController();
    fill(status, null);
    fill(button, "Stop");
    mark(button, "aria-busy", "true");
    fill(status, await search(running));
    fill(button, LABEL);
    mark(button, "aria-busy", null);
    running = null;
  });
  store.onState(({ values }) => mark(button, "hidden", values.counts === "none" ? "" : null), "counts");
}
