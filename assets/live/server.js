// The live loop's way to one model's routes, and what their answers say of the server.

import { send } from "./courier.js";
import { request } from "./request.js";

/** Without HTTP/2 a browser has six connections to a host, and would queue any further request. */
export const MOST_IN_FLIGHT = 5;

export class Server {
  /** The milliseconds that it wants between frames. */
  pause = 0;
  #url;
  #version;
  #listeners;
  /** Its clock at the newest answer. */
  #time = 0;
  #lastPace = Infinity;

  constructor(url, version, listeners) {
    [this.#url, this.#version, this.#listeners] = [url, version, listeners];
  }

  /** As `request`. With the version in its address, an answer may be kept by any cache. */
  get(path, pairs, signal) {
    const url = `${this.#url}/${path}?${new URLSearchParams([...pairs, ["v", this.#version]])}`;
    return signal ? request(url, { signal }) : send(url);
  }

  say(type, detail) {
    this.#listeners.dispatchEvent(new CustomEvent(type, { detail }));
  }

  /** Take in an outcome, unless a newer one has made it old news. */
  hear({ wait, busy, answer, pace, date }) {
    this.say(wait && !busy ? "offline" : "online");
    if (!answer) return;
    const time = Date.parse(date) || this.#time;
    // An answer from a cache has the pace of its own day.
    if (time < this.#time) return;
    // One slow frame is chance. Two are a slow server.
    [this.#time, this.pause, this.#lastPace] = [time, Math.min(pace, this.#lastPace), pace];
  }
}
