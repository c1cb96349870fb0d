// Answers on their way to another browser, or out of a frame: in a hand-in, or after a link's #.
// A browser never sends that part of a link to the server. docs/lessons.md gives the format.

import { isAnswered } from "./answers.js";
import { askInPage } from "../frame/dialog.js";

const FORMAT = 1;
const TYPES = {
  title: "string", prediction: "string", explanation: "string", solved: "string", values: "string",
  start: "string", scenario: "string", revealed: "boolean", tried: "boolean", hints: "number",
};
const IN_LINK = /&answers=(.*)/;
export const META = "coexist-answers";

export const packed = (lesson, { student, steps }) => JSON.stringify({ format: FORMAT, lesson, student, steps });

/** Only what a step may hold, since anyone can write such a file or link. Throws with the reason. */
function unpacked(text, lesson) {
  let data;
  try {
    data = JSON.parse(text);
  } catch {
    data = null;
  }
  if (data?.format > FORMAT) throw new Error("Those answers are from a newer Coexist.");
  if (data?.format !== FORMAT || typeof data.steps !== "object" || !data.steps) throw new Error("Those answers are damaged, and cannot be read.");
  if (data.lesson !== lesson) throw new Error(`Those answers are for another lesson: ${String(data.lesson).slice(0, 60)}.`);
  const known = (step) => Object.fromEntries(Object.entries(step ?? {}).filter(([key, value]) => typeof value === TYPES[key]));
  const steps = Object.entries(data.steps).filter(([id]) => id !== "__proto__").map(([id, step]) => [id, known(step)]);
  return { student: typeof data.student === "string" ? data.student : "", steps: Object.fromEntries(steps) };
}

export const forLink = (lesson, answers) => `&answers=${encodeURIComponent(packed(lesson, answers))}`;

/** Null if this address carries none. */
export function fromLink(lesson) {
  const text = location.hash.match(IN_LINK)?.[1];
  return text === undefined ? null : unpacked(new URLSearchParams(`text=${text}`).get("text"), lesson);
}

export async function fromHandIn(file, lesson) {
  // A parsed document runs no script and loads nothing.
  const page = new DOMParser().parseFromString(await file.slice(0, 5e6).text(), "text/html");
  const text = page.querySelector(`meta[name=${META}]`)?.content;
  if (!text) throw new Error(`${file.name} holds no answers to load. Choose the file that “Download my answers” saved. One from Coexist 0.1.0 can only be read.`);
  return unpacked(text, lesson);
}

const WRITTEN = ["prediction", "explanation", "solved"];

/** Whether all that `answers` holds is in `brought` too. */
function holdsAll(brought, answers) {
  const isThere = ([id, step]) => WRITTEN.every((key) => !step[key]?.trim() || step[key] === brought.steps[id]?.[key]);
  return (!answers.student || answers.student === brought.student) && Object.entries(answers.steps).every(isThere);
}

/**
 * Whether they were taken. They replace what is here whole, or not at all, since that may be another student's.
 * `save` downloads what is here.
 */
export async function bringIn(brought, answers, save) {
  const hasAnswers = ({ steps }) => Object.values(steps).some(isAnswered);
  if (hasAnswers(answers) && !hasAnswers(brought)) return false;
  if (hasAnswers(answers) && !holdsAll(brought, answers)) {
    const whose = answers.student ? `, under the name ${answers.student}` : "";
    const choice = await askInPage(`This browser has other answers to this lesson${whose}. Replace them all with the ones you brought?`, {
      keep: "Keep them", save: "Download them, then replace", replace: "Replace them",
    });
    if (choice === "save") save();
    else if (choice !== "replace") return false;
  }
  answers.replace(brought);
  return true;
}
