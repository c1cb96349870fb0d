// One GET to the server, and what came of it.

const PATIENCE_MS = 30000;
const RETRY_MS = 1500;
/** gunicorn and nginx refuse an oversized request themselves, in HTML. */
const OVERSIZED = [400, 413, 414, 431];

/** So that a class that was turned away together does not come back together. */
const spread = (ms) => ms * (1 + Math.random() / 2);

/**
 * Gives `{answer}`, which is `{failure: status}` for a request that it is no use repeating.
 * `heavy` comes with it if the work was of the kind that may have to wait its turn.
 * Otherwise `{wait}`, the milliseconds before the next try, with `busy` if the server is there.
 */
export async function request(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.ok) return { answer: await response.json(), heavy: response.headers.get("X-Cache") !== "none" };
    // A gateway that has lost its server may say 404 or 5xx, but not with our headers.
    const ours = response.headers.has("X-Cache") && response.headers.get("Content-Type") === "application/json";
    const seconds = Number(response.headers.get("Retry-After"));
    if (ours && response.status === 503) return { busy: true, wait: spread(1000 * seconds || RETRY_MS) };
    if (ours || OVERSIZED.includes(response.status)) return { answer: { failure: response.status } };
  } catch {
    // The same as a gateway's error: wait, and ask again.
  }
  return { wait: spread(RETRY_MS) };
}
