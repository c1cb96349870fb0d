// A lesson: one screen at a time, named by its number in the address.

import { bindMenus } from "../controls/actions.js";
import { Answers, isAnswered } from "./answers.js";
import { bringIn, forLink, fromHandIn, fromLink } from "./carry.js";
import { askInPage } from "../frame/dialog.js";
import { changeAddress } from "../frame/history.js";
import { handIn } from "./handin.js";
import { banner, build, fill, mark } from "../frame/markup.js";
import { addressWorksheet } from "./reading.js";
import { bindShare } from "../classroom/share.js";
import { ready } from "../live/start.js";
import { Step } from "./step.js";

function summary(steps) {
  return steps.map(({ title, done, saved }, index) => {
    const state = done ? "done" : isAnswered(saved) ? "begun" : "not answered";
    return build(["li", {}, ["a", { href: `#${index + 1}` }, title], ["span", { class: done ? "agrees" : "" }, state]]);
  });
}

export async function start(endpoints) {
  const page = await ready(endpoints);
  if (!page) return;
  const { lesson } = page.dataset;
  const answers = new Answers(lesson);
  const screens = [...page.querySelectorAll(".step")];
  const tabs = [...page.querySelectorAll(".stepper a")];
  const steps = screens.slice(1, -1).map((element) => new Step(element, answers, endpoints));
  const student = page.querySelector(".student input");
  const loaded = page.querySelector(".loaded-answers");
  const current = () => Math.min(Math.max(0, parseInt(location.hash.slice(1), 10) || 0), screens.length - 1);

  function showProgress() {
    steps.forEach((step, index) => tabs[index + 1].classList.toggle("done", step.done && isAnswered(step.saved)));
    page.querySelector(".summary").replaceChildren(...summary(steps));
    const advice = " Download them at the end, before you leave this page.";
    banner(page, "unsaved", answers.problem && answers.problem + advice);
    addressWayOut();
  }

  function show() {
    screens.forEach((screen, index) => {
      screen.hidden = index !== current();
      mark(tabs[index], "aria-current", screen.hidden ? null : "step");
    });
    steps[current() - 1]?.start();
    page.querySelector("main").scrollTop = 0;
    tabs[current()].scrollIntoView({ block: "nearest", inline: "nearest" });
    addressWayOut();
  }

  function moved() {
    fill(loaded, null);
    show();
    screens[current()].querySelector(".title").focus({ preventScroll: true });
  }

  function go(by) {
    if (changeAddress("push", `#${current() + by}`)) moved();
    else location.hash = current() + by;
  }

  /** A browser keeps a frame's storage apart, so the way out of a frame takes the answers along. */
  function addressWayOut() {
    const leave = page.querySelector(".leave");
    mark(leave, "href", `${leave.href.split("#")[0]}#${current()}${forLink(lesson, answers)}`);
  }

  async function load(read) {
    fill(loaded, null);
    banner(page, "unloaded", null);
    try {
      const brought = await read();
      if (!brought) return;
      const taken = await bringIn(brought, answers, actions["hand-in"]);
      if (taken) for (const step of steps) step.reset();
      fill(loaded, taken ? "Your answers are loaded." : "Nothing was loaded. The answers that were here are kept.");
    } catch (error) {
      banner(page, "unloaded", error.message);
    }
  }

  const actions = {
    back: () => go(-1),
    next: () => go(1),
    "hand-in": () => handIn(lesson, tabs[0].textContent, steps, answers),
    async erase() {
      const choice = await askInPage("Erase all your answers to this lesson from this browser?", { keep: "Keep them", erase: "Erase them" });
      if (choice !== "erase") return;
      answers.erase();
      for (const step of steps) step.reset();
    },
  };
  page.addEventListener("click", ({ target }) => actions[target.dataset.action]?.());
  addEventListener("hashchange", moved);
  student.addEventListener("input", () => (answers.student = student.value));
  answers.addEventListener("change", showProgress);
  answers.addEventListener("replaced", () => {
    fill(loaded, null);
    for (const step of steps) step.restore();
    student.value = answers.student;
    showProgress();
  });

  const chooser = page.querySelector("[type=file]");
  chooser.addEventListener("change", () => chooser.files.length && load(() => fromHandIn(chooser.files[0], lesson)).then(() => (chooser.value = "")));
  if (location.hash.includes("&")) {
    await load(() => fromLink(lesson));
    changeAddress("replace", `#${current()}`);
  }

  student.value = answers.student;
  bindMenus(page);
  bindShare(page, endpoints);
  addressWorksheet(page, endpoints);
  showProgress();
  show();
  page.classList.add("ready");
}
