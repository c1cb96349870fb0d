// The box in which equations are typed. The server reads them, and says where any mistake is.

import { bindDeclared } from "./declared.js";
import { fill, mark } from "../frame/markup.js";

/** How long the typing must rest before it is read. */
const REST_MS = 200;
/** The server takes a query of 8,000 characters, and a frame needs some for itself. */
const MOST_QUERY = 7300;
const SHORT_BOX_PX = 150;

export function bindEditor(element, region, store) {
  const parts = ["textarea", ".behind-text", ".problem", ".readings"];
  const [box, behind, problem, readings] = parts.map((part) => element.querySelector(part));
  const name = box.closest("[data-param]").dataset.param;
  let timer = null;
  let pasted = false;
  let tooLong = false;
  /** A link that was opened with a question in its text. Its values wait there for the answer. */
  let waiting = null;

  // In a link, a bar parts one edit from the next.
  const typed = () => box.value.replaceAll("|", "\u2223");

  /** The browser's record of typing knows nothing of a text that a script has put in, and would garble it. */
  function forgetUndoing() {
    const hadFocus = box === document.activeElement;
    box.parentNode.append(box);
    if (hadFocus) box.focus({ preventScroll: true });
  }

  /** Say what is wrong, and mark it in the copy of the text that lies behind the box. */
  function show({ start = 0, end = 0, advice = null, choices = [], additions = [] } = {}) {
    // The server counts characters, where a string counts their halves.
    const letters = [...box.value];
    const [before, wrong, after] = [letters.slice(0, start), letters.slice(start, end), letters.slice(end)].map((part) => part.join(""));
    fill(behind, ["span", {}, before, ...(wrong ? [["mark", {}, wrong]] : []), `${after}\n`]);
    fill(problem, advice);
    const answers = [
      ...choices.map((choice) => [choice || "Take it out", choice, before.length, before.length + wrong.length]),
      ...additions.map((line) => [`Add ${line}`, `\n${line}`, box.value.length, box.value.length]),
    ];
    fill(readings, ["span", {}, ...answers.map(([label]) => ["button", { type: "button", class: "button" }, label])]);
    readings.onclick = ({ target }) => {
      if (!target.matches("button")) return;
      const [, text, from, to] = answers[[...readings.querySelectorAll("button")].indexOf(target)];
      box.setRangeText(text, from, to, "end");
      forgetUndoing();
      box.focus();
      show();
      if (!waiting?.has(name) || box.readOnly) return send();
      waiting.set(name, typed());
      store.open(waiting.toString());
    };
    mark(box, "aria-invalid", advice ? "true" : null);
    element.classList.toggle("mistaken", Boolean(advice));
    // Below a long text, scrolling would take the line that is being typed out of sight.
    const mayScroll = box === document.activeElement && (pasted || box.offsetHeight < SHORT_BOX_PX);
    if (advice && mayScroll) readings.scrollIntoView({ block: "nearest" });
  }

  function send() {
    clearTimeout(timer);
    timer = null;
    mark(element, "aria-busy", null);
    const query = new URLSearchParams({ link: `${store.link}&set=${encodeURIComponent(typed())}` });
    tooLong = query.toString().length > MOST_QUERY;
    if (tooLong) show({ advice: "This text is too long for a link. Shorten its comments and names." });
    else store.set({ [name]: typed() });
  }

  box.addEventListener("input", ({ inputType = "", data }) => {
    const oneKey = /Text|LineBreak|deleteContent/.test(inputType) && (data ?? "").length <= 1;
    show();
    clearTimeout(timer);
    pasted = !oneKey;
    if (pasted) return send();
    mark(element, "aria-busy", "true");
    timer = setTimeout(send, REST_MS);
  });
  box.addEventListener("blur", () => timer !== null && send());
  // No link can keep such a text.
  addEventListener("beforeunload", (event) => tooLong && event.preventDefault());

  store.onState(({ problems, question, values }) => {
    const locked = !store.allows(name);
    if (box.readOnly !== locked) box.readOnly = locked;
    const place = problems.find((each) => each.place)?.place;
    const opened = question.fresh && place ? new URLSearchParams(question.link) : null;
    if (question.fresh || question.edits.length) waiting = opened?.has("set") ? null : opened;
    if (question.fresh && box.value !== (place?.text ?? values[name])) {
      [box.value, tooLong] = [place?.text ?? values[name], false];
      forgetUndoing();
    }
    // An answer about an earlier text says nothing of this one.
    if (question.fresh || question.edits.findLast(({ changes }) => name in changes)?.changes[name] === typed()) {
      show(place);
      store.mistaken = place ? { [name]: typed() } : null;
    }
  });
  bindDeclared(element, region, store);
}
