// The /data page's requests, which wait out a busy or absent server.

const RETRY_SECONDS = 2;
const LONGEST_WAIT_SECONDS = 30;
const PATIENCE_MS = 180_000;

/** The server has answered, and asking again would not help. */
export class Refusal extends Error {}

async function refusal(response) {
  const answer = await response.json().catch(() => ({}));
  const fallback =
    response.status === 413
      ? "These files are larger than this server takes."
      : `The server could not do this (error ${response.status}).`;
  return new Refusal(answer.error ?? fallback);
}

/**
 * The answer as `form`, "json" or "blob"; or null if it stopped being `wanted` during an outage.
 * `away` is told whether the server is out of reach.
 */
export async function ask(address, body, { form = "json", wanted = () => true, away }) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" } };
  const options = body ? { ...post, body: JSON.stringify(body) } : {};
  while (wanted()) {
    let seconds = RETRY_SECONDS;
    try {
      const response = await fetch(address, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
      if (response.ok) {
        const answer = await response[form]();
        away(false);
        return answer;
      }
      // A gateway that has lost its server may say 404 or 5xx, but not with our headers.
      const final = response.headers.has("X-Cache") ? response.status !== 503 : [400, 403, 413].includes(response.status);
      if (final) throw await refusal(response);
      seconds = Math.min(Number(response.headers.get("Retry-After")) || seconds, LONGEST_WAIT_SECONDS);
    } catch (error) {
      if (error instanceof Refusal) {
        away(false);
        throw error;
      }
    }
    away(true);
    // Spread out, so that a whole class does not come back at the same moment.
    await new Promise((wake) => setTimeout(wake, 1000 * seconds * (1 + Math.random() / 2)));
  }
  away(false);
  return null;
}
