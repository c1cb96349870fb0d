// A class, for Node. Each student runs the page's own store and loop, so that they ask just what the
// page asks, and when. Only the drawing is left out. classroom.py gives the plan, and reads the results.

import { once } from "node:events";
import { Agent, request } from "node:http";
import process from "node:process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync } from "node:zlib";

import { Loop } from "../assets/live/loop.js";
import { Store } from "../assets/live/store.js";

const lines = createInterface({ input: process.stdin });
const plan = JSON.parse((await once(lines, "line"))[0]);

const POINTER_MS = 1000 / 60;
const tally = { frames: [], finals: [], requests: 0, bytes: 0, refused: 0, put_off: 0, failed: 0 };
const students = [];
const report = () => `${JSON.stringify({ ...tally, own_seconds: (process.cpuUsage().user + process.cpuUsage().system) / 1e6 })}\n`;

/** One exchange over the student's own six connections. */
function send(agent, path, body, signal) {
  const headers = { "Accept-Encoding": "gzip", "Content-Type": "application/json" };
  return new Promise((resolve, reject) => {
    const asking = request(plan.address + path, { agent, headers, signal, method: body ? "POST" : "GET" }, (response) => {
      const chunks = [];
      response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
      response.on("end", () => resolve({ status: response.statusCode, headers: response.headers, chunks }));
    });
    // If the server has closed an idle connection, a browser opens another, unasked.
    asking.on("error", (error) => (asking.reusedSocket && !signal?.aborted ? resolve(send(agent, path, body, signal)) : reject(error)));
    asking.end(body ?? undefined);
  });
}

globalThis.document = { hidden: true };
globalThis.fetch = async (url, { signal }) => {
  const [, number, path] = url.match(/^(\d+)(.*)/);
  const { agent, cache, panels } = students[number];
  let answer = cache.get(path);
  if (!answer) {
    answer = await send(agent, path, null, signal).catch((error) => {
      tally.failed += !signal.aborted;
      throw error;
    });
    answer.bytes = globalThis.Buffer.concat(answer.chunks.splice(0));
    tally.requests += 1;
    tally.bytes += answer.bytes.length;
    const unseen = panels.some(({ id, inView }) => !inView && path.includes(`/panels/${id}?`));
    if (answer.status !== 200) tally[![202, 503].includes(answer.status) ? "failed" : unseen ? "put_off" : "refused"] += 1;
    if (answer.headers["cache-control"]?.includes("max-age")) cache.set(path, answer);
  }
  const { status, headers, bytes } = answer;
  const get = (name) => headers[name.toLowerCase()] ?? null;
  const json = async () => JSON.parse(get("Content-Encoding") ? gunzipSync(bytes) : bytes);
  return { status, ok: status < 300, headers: { get, has: (name) => get(name) !== null }, json };
};

/** What the loop needs of assets/drawing/panel.js. */
class Panel extends EventTarget {
  key = "";
  drawnAt = 0;
  busy = true;
  #view = null;

  get hold() {
    return Object.entries(this.#view?.hold ?? {}).map(([name, value]) => `${name}:${value}`);
  }

  isComplete(key) {
    return this.key === key && this.#view.progress >= 1;
  }

  isFinal(key) {
    return this.isComplete(key);
  }

  nextStep(key) {
    return this.key === key ? this.#view.step + 1 : 1;
  }

  show({ key, hold, progress, step }) {
    [this.#view, this.key, this.drawnAt] = [{ hold, progress, step }, key, performance.now()];
    this.dispatchEvent(new Event("shown"));
  }

  placeMarker() {}
}

class Student {
  agent = new Agent({ keepAlive: true, maxSockets: 6 });
  cache = new Map();
  panels = plan.panels.map((panel) => Object.assign(new Panel(), panel));
  store = new Store("");
  /** The moves of the pointer, and the releases, whose pictures have yet to come. */
  moves = [];
  releases = [];
  #states = [];

  async open(number) {
    for (const { path, body } of plan.visit) await send(this.agent, path, body);
    const look = () => queueMicrotask(() => this.#look());
    this.store.onState(({ keys, question }) => look(this.#states.push({ keys, revision: question.revision })));
    for (const panel of this.panels) panel.addEventListener("shown", look);
    new Loop(this.store, this.panels, `${number}/_live/${plan.model}`, plan.version);
    while (!this.isFinal) await sleep(50);
  }

  get isFinal() {
    return this.panels.every(({ inView, busy }) => !(inView && busy));
  }

  /** A move has been followed once each plot that is timed shows its value, or a later one. */
  #look() {
    const now = performance.now();
    const reached = (panel) => this.#states.findLast(({ keys }) => keys[panel.id] === panel.key)?.revision ?? -1;
    const revision = Math.min(...this.panels.filter(({ id }) => plan.timed.includes(id)).map(reached));
    while (this.moves[0]?.revision <= revision) tally.frames.push(now - this.moves.shift().at);
    // The loop marks its panels just after it has filled them.
    setTimeout(() => this.isFinal && tally.finals.push(...this.releases.splice(0).map((at) => now - at)));
  }

  /** Take the thumb through these values, one for each move of the pointer. Waits count from when it was due. */
  async gesture({ at, name, values }, began) {
    for (const [i, value] of values.entries()) {
      const due = began + 1000 * at + i * POINTER_MS;
      await sleep(Math.max(0, due - performance.now()));
      if (value === values[i - 1]) continue;
      this.store.set({ [name]: value }, { dragging: true });
      this.moves.push({ at: due, revision: this.store.revision });
    }
    this.releases.push(began + 1000 * at + (values.length - 1) * POINTER_MS);
    this.store.release();
  }
}

students.push(...plan.gestures.map(() => new Student()));
if (plan.oneByOne) for (const [number, student] of students.entries()) await student.open(number);
else await Promise.all(students.map((student, number) => student.open(number)));
process.stdout.write(report());
Object.assign(tally, { requests: 0, bytes: 0, refused: 0, put_off: 0, failed: 0 });
const began = performance.now();
await Promise.all(students.map(async (student, number) => {
  for (const gesture of plan.gestures[number]) await student.gesture(gesture, began);
}));
const waiting = () => students.some(({ moves, releases }) => moves.length || releases.length);
for (const end = performance.now() + 1000 * plan.grace; waiting() && performance.now() < end; ) await sleep(20);
// JSON has no infinity, so a picture that never came is null.
tally.frames.push(...students.flatMap(({ moves }) => moves.map(() => null)));
tally.finals.push(...students.flatMap(({ releases }) => releases.map(() => null)));
process.stdout.write(report(), () => process.exit());
