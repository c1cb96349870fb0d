// A class's answers on the teacher's page, step by step. The files never leave this browser.

import { fromHandIn } from "./carry.js";
import { download } from "../frame/download.js";
import { fill } from "../frame/markup.js";

const MOST_FILES = 1000;
const COLUMNS = ["student", "file", "step", "prediction", "prediction_right", "solved", "hints", "explanation"];

/** A spreadsheet would take text that starts with one of these signs as a formula. */
const cell = (text) => `"${String(text ?? "").replace(/^(?=\s*[=+\-@])|^(?=[\t\r])/, "'").replaceAll('"', '""')}"`;

/** The lesson's steps, then any others that the files have answers to. */
function stepsOf(page, pupils) {
  const steps = new Map([...page.querySelectorAll("section[data-step]")].map((section) => [section.dataset.step, {
    title: section.querySelector("h2").textContent,
    choices: [...section.querySelectorAll(".ticks li")].map((item) => ({ text: (item.querySelector(":scope.right > strong") ?? item).textContent, right: item.matches(".right") })),
  }]));
  for (const [id, saved] of pupils.flatMap((pupil) => Object.entries(pupil.steps))) {
    if (!steps.has(id)) steps.set(id, { title: `${saved.title ?? id} (no longer in the lesson)`, choices: [] });
  }
  return [...steps].map(([id, step]) => ({ ...step, answers: pupils.map((pupil) => ({ ...pupil, ...(Object.hasOwn(pupil.steps, id) && pupil.steps[id]) })) }));
}

function summary({ title, choices, answers }) {
  const named = (key, items) => items.filter((each) => each[key]?.trim()).map((each) => ["li", {}, ["b", {}, `${each.student.trim() || each.file}: `], each[key]]);
  const counts = choices.map(({ text, right }) => {
    const count = answers.filter(({ prediction }) => prediction === text).length;
    return ["li", {}, ["meter", { max: answers.length, value: count, "aria-hidden": "true" }], ` ${count} · ${text}${right ? " (right)" : ""}`];
  });
  const written = named("prediction", answers.filter(({ prediction }) => !choices.some(({ text }) => text === prediction)));
  const solved = answers.filter((each) => each.solved).length;
  const list = (heading, items) => (items.length ? [["p", { class: "length" }, heading], ["ul", {}, ...items]] : []);
  return ["div", {}, ["h4", {}, title],
    ...list("Predictions", [...counts, ...written]),
    solved ? ["p", {}, `${solved} of ${answers.length} solved the challenge.`] : "",
    ...list("Explanations", named("explanation", answers))];
}

function table(steps) {
  const rows = steps.flatMap(({ title, choices, answers }) => answers.map((each) => [
    each.student, each.file, title, each.prediction, choices.find(({ text }) => text === each.prediction)?.right, Boolean(each.solved), each.hints ?? 0, each.explanation,
  ]));
  return `\ufeff${[COLUMNS, ...rows].map((row) => row.map(cell).join(",")).join("\r\n")}\r\n`;
}

export function bindClass(page) {
  const box = page.querySelector("[data-class]");
  if (!box) return;
  const [lesson, input, save] = [box.dataset.class, box.querySelector("input"), box.querySelector("button")];
  /** By their contents, so that a file that is given twice counts once. */
  const pupils = new Map();
  const everyone = () => [...pupils.values()].sort((a, b) => (a.student || a.file).localeCompare(b.student || b.file));

  async function take(files) {
    const problems = files.length > MOST_FILES ? [`Give up to ${MOST_FILES} files at a time.`] : [];
    for (const file of problems.length ? [] : files) {
      try {
        const answers = await fromHandIn(file, lesson);
        pupils.set(JSON.stringify(answers), { ...answers, file: file.name });
      } catch ({ message }) {
        problems.push(message.startsWith(file.name) ? message : `${file.name}: ${message}`);
      }
    }
    const names = everyone().map(({ student }) => student.trim());
    const twice = new Set(names.filter((name, index) => name && names.indexOf(name) < index));
    problems.push(...[...twice].map((name) => `Different files have the name ${name}. Each is counted.`));
    const count = `${pupils.size} ${pupils.size === 1 ? "set" : "sets"} of answers.`;
    fill(box.querySelector("[role=status]"), ["div", {}, ...[count, ...problems].map((text) => ["p", {}, text])]);
    fill(box.querySelector(".by-step"), pupils.size ? ["div", {}, ...stepsOf(page, everyone()).map(summary)] : null);
    save.hidden = !pupils.size;
  }

  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    take([...event.dataTransfer.files]);
    box.scrollIntoView();
  });
  save.addEventListener("click", () => download(new Blob([table(stepsOf(page, everyone()))], { type: "text/csv" }), `${lesson}-class.csv`));
}
