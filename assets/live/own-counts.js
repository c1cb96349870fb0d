// The user's own counts over time, on their way from /data to /custom. They stay in this tab, and never go in a link.

const KEY = "coexist-counts";

/** With null, they are forgotten. Where the browser keeps nothing, /custom says that it has none. */
export function keepCounts(counts) {
  try {
    if (counts) sessionStorage.setItem(KEY, JSON.stringify(counts));
    else sessionStorage.removeItem(KEY);
  } catch {
    // Nothing is lost, since /data still has the files.
  }
}

/** The body to post with a request about this link, if that needs the counts. */
export function countsFor(link) {
  if (!/(^|&)(counts=|set=counts%3A)own(&|$)/.test(link)) return undefined;
  try {
    return { counts: JSON.parse(sessionStorage.getItem(KEY)) };
  } catch {
    return undefined;
  }
}
