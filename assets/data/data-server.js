// The /data page's requests, which wait out a busy or absent server.

import { request, sleep } from "../live/request.js";

const UPLOAD = { patience: 180_000, retry: 2000, refusals: [400, 403, 413] };

/** The server has answered, and asking again would not help. */
export class Refusal extends Error {}

const reason = (status) =>
  status === 413 ? "These files are larger than this server takes." : `The server could not do this (error ${status}).`;

/**
 * The answer as `form`, "json" or "blob"; or null if it stopped being `wanted` during an outage.
 * `away` is told whether the server is out of reach.
 */
export async function ask(address, body, { form, wanted = () => true, away }) {
  while (wanted()) {
    const { answer, failure, error, wait } = await request(address, { ...UPLOAD, body, form });
    away(Boolean(wait));
    if (failure) throw new Refusal(error ?? reason(failure));
    if (!wait) return answer;
    await sleep(wait);
  }
  away(false);
  return null;
}
