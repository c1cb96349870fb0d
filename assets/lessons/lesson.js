// A lesson: one screen at a time, named by its number in the address.

import { bindMenus } from "../controls/actions.js";
import { Answers, isAnswered } from "./answers.js";
import { handIn } from "./handin.js";
import { banner, build, mark } from "../frame/markup.js";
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
  const page = await ready("[data-lesson]", endpoints);
  if (!page) return;
  const { lesson } = page.dataset;
  const answers = new Answers(lesson);
  const screens = [...page.querySelectorAll(".step")];
  const tabs = [...page.querySelectorAll(".stepper a")];
  const steps = screens.slice(1, -1).map((element) => new Step(element, answers, endpoints));
  const student = page.querySelector(".student input");
  const current = () => Math.min(Math.max(0, parseInt(location.hash.slice(1), 10) || 0), screens.length - 1);

  function showProgress() {
    steps.forEach((step, index) => tabs[index + 1].classList.toggle("done", step.done && isAnswered(step.saved)));
    page.querySelector(".summary").replaceChildren(...summary(steps));
    const advice = " Download them at the end, before you leave this page.";
    banner(page, "unsaved", answers.problem && answers.problem + advice);
  }

  function show() {
    screens.forEach((screen, index) => {
      screen.hidden = index !== current();
      mark(tabs[index], "aria-current", screen.hidden ? null : "step");
    });
    steps[current() - 1]?.start();
    page.querySelector("main").scrollTop = 0;
    tabs[current()].scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function moved() {
    show();
    screens[current()].querySelector(".title").focus({ preventScroll: true });
  }

  function go(by) {
    history.pushState(null, "", `#${current() + by}`);
    moved();
  }

  const actions = {
    back: () => go(-1),
    next: () => go(1),
    "hand-in": () => handIn(lesson, tabs[0].textContent, steps, answers),
    erase() {
      if (!confirm("Erase all your answers to this lesson from this browser?")) return;
      answers.erase();
      for (const step of steps) step.reset();
    },
  };
  page.addEventListener("click", ({ target }) => actions[target.dataset.action]?.());
  addEventListener("hashchange", moved);
  student.addEventListener("input", () => (answers.student = student.value));
  answers.addEventListener("change", showProgress);
  answers.addEventListener("replaced", () => {
    for (const step of steps) step.restore();
    student.value = answers.student;
    showProgress();
  });

  student.value = answers.student;
  bindMenus(page);
  bindShare(page, endpoints);
  addressWorksheet(page, endpoints);
  showProgress();
  show();
  page.classList.add("ready");
}
