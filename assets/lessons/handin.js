// A student's answers as one page to hand in. It is made here, so it needs no server.

import { isAnswered } from "./answers.js";
import { META, packed } from "./carry.js";
import { download } from "../frame/download.js";
import { build } from "../frame/markup.js";

const STYLE = `body{max-width:42em;margin:2em auto;padding:0 1em;font:16px/1.5 system-ui,sans-serif;color:#1c2530}
h2{margin-top:1.6em;padding-top:.6em;border-top:1px solid #ccc;font-size:1.15em}dt{margin-top:.8em;color:#5a6675}
dd{margin:.2em 0 0 1.2em;white-space:pre-wrap;overflow-wrap:anywhere}section{break-inside:avoid}
@media print{a::after{content:" " attr(href);font-size:.65em;word-break:break-all}}`;

const link = (path, text) => ["a", { href: location.origin + (String(path).startsWith("/") ? path : "/") }, text];

function entry(title, saved, step) {
  const row = (label, question, ...answer) => {
    if (question === undefined && !answer[0]) return [];
    return [["dt", {}, ["b", {}, `${label}. `], question ?? ""], ["dd", {}, ...(answer[0] ? answer : [["i", {}, "No answer"]])]];
  };
  const hints = Math.min(saved.hints ?? 0, step?.element.querySelectorAll(".hint").length ?? Infinity);
  const solved = saved.solved && link(saved.solved, `Solved${saved.values ? ` at ${saved.values}` : ""}${hints ? `, with ${hints} hint${hints > 1 ? "s" : ""}` : ""}`);
  // A student who has not asked for the result should not find it here.
  const mark = saved.revealed && typeof step?.wasRight === "boolean" ? [" ", ["i", {}, step.wasRight ? "(right)" : "(not right)"]] : [];
  const moved = saved.scenario !== saved.start && saved.scenario !== saved.solved;
  return ["section", {}, ["h2", {}, title],
    ["dl", {},
      ...row("Prediction", step?.question("[data-answer=prediction]"), saved.prediction?.trim(), ...mark),
      ...row("Challenge", step?.question(".goal"), solved),
      ...row("Explanation", step?.question("[data-answer=explanation]"), saved.explanation)],
    moved && saved.scenario ? ["p", {}, link(saved.scenario, "The model as I left it")] : ""];
}

export function handIn(lesson, title, steps, answers) {
  const former = Object.entries(answers.steps).filter(([id, saved]) => isAnswered(saved) && !steps.some((step) => step.id === id));
  const student = answers.student.trim();
  const page = build(["html", { lang: "en" },
    ["head", {},
      ["meta", { charset: "utf-8" }],
      ["meta", { name: "viewport", content: "width=device-width, initial-scale=1" }],
      ["meta", { name: META, content: packed(lesson, answers) }],
      ["title", {}, [title, student].filter(Boolean).join(": ")],
      ["style", {}, STYLE]],
    ["body", {},
      ["h1", {}, title],
      ["p", {}, `${student || "No name given"}, ${new Date().toLocaleDateString("en-GB", { dateStyle: "long" })}`],
      ["p", {}, `${steps.filter((step) => step.done).length} of ${steps.length} steps done. `, link(location.pathname, "The lesson")],
      ...steps.map((step, index) => entry(`${index + 1}. ${step.title}`, step.saved, step)),
      ...former.map(([id, saved]) => entry(`${saved.title ?? id} (no longer in the lesson)`, saved))]]);
  const name = [lesson, ...(student.match(/[\p{L}\p{N}]+/gu) ?? ["answers"])].join("-");
  download(new Blob([`<!DOCTYPE html>\n${page.outerHTML}\n`], { type: "text/html" }), `${name}.html`);
}
