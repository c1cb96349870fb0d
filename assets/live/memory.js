// What frames at rest have brought, so that going back to it needs no request. The browser's own cache
// cannot do that, since the same values are reached by many addresses.

const MOST_KEPT = 60;

function keep(map, name, value) {
  map.delete(name);
  map.set(name, value);
  if (map.size > MOST_KEPT) map.delete(map.keys().next().value);
}

export class Memory {
  #states = new Map();
  #views = new Map();

  /** Take in the answer to a frame in which no slider was held. */
  note(answer) {
    keep(this.#states, answer.link, { ...answer, problems: [], views: {} });
    for (const view of Object.values(answer.views)) if (view.progress >= 1) keep(this.#views, view.key, view);
  }

  /** The answer for a link as the server writes it, without its views. */
  state(link) {
    return this.#states.get(link);
  }

  /** A final view. */
  view(key) {
    return this.#views.get(key);
  }
}
