// One request to the server, and what came of it.

const LONGEST_WAIT_MS = 30000;
/** gunicorn and nginx refuse an oversized request themselves, in HTML. */
const OVERSIZED = [400, 413, 414, 431];

/** On the static site, where an answer may be slow but cannot be lost. */
export const computesHere = () => Boolean(globalThis.coexist?.computesHere);

export const sleep = (ms, signal) => new Promise((wake) => {
  setTimeout(wake, ms);
  signal?.addEventListener("abort", wake);
});

/**
 * Gives `{answer, pace, date}`, with the answer read as `form` and two of its headers, or
 * `{failure, error}`: the status and any reason, for a request that it is no use repeating.
 * Otherwise `{wait}`, the milliseconds before the next try, with `busy` if the server is there.
 *
 * A `body` is posted as JSON. `refusals` are the statuses that are final even from a gateway.
 */
export async function request(url, { body, signal, form = "json", patience = 30000, retry = 1500, refusals = OVERSIZED } = {}) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let [busy, wait] = [false, retry];
  const ending = new AbortController();
  const timer = computesHere() ? null : setTimeout(() => ending.abort(), patience);
  signal?.addEventListener("abort", () => ending.abort());
  try {
    const response = await fetch(url, { ...post, signal: ending.signal });
    const { ok, status, headers } = response;
    // 202 puts off work that nobody is looking at, without an error in the console.
    if (ok && status !== 202) return { answer: await response[form](), pace: Number(headers.get("X-Pace")), date: Date.parse(headers.get("Date")) };
    // A gateway that has lost its server may say 404 or 5xx, but not with our headers.
    busy = headers.has("X-Cache") && headers.get("Content-Type") === "application/json";
    if (busy ? !ok && status !== 503 : refusals.includes(status)) {
      return { failure: status, error: (await response.json().catch(() => ({}))).error };
    }
    wait = Math.min(1000 * headers.get("Retry-After") || retry, LONGEST_WAIT_MS);
  } catch {
    // The same as a gateway's error: wait, and ask again.
  } finally {
    clearTimeout(timer);
  }
  // Spread out, so that a class that was turned away together does not come back together.
  return { busy, wait: wait * (1 + Math.random() / 2) };
}
