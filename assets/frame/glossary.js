// Links from each term to its meaning, which opens beside it.

import { build, fill } from "./markup.js";

const STATIC = ".control.number label, .control.toggle label, .card h2, .sheet, .step .before, .step .after, .reading > p, .reading article > p, .glossary dd";
const NOT_IN = "a, button, code, pre, option, textarea, legend, h3, .title, .choices, .switches:not(.toggle), .downloads, .sheet .control";

let [terms, pattern, address] = [new Map(), /$^/g, ""];

/** A text in pieces, with a link on each term that is not yet in `seen`. */
function pieces(text, seen) {
  const found = [];
  let from = 0;
  for (const { 0: words, index } of text.matchAll(pattern)) {
    const { id } = terms.get(words.toLowerCase());
    if (seen.has(id)) continue;
    seen.add(id);
    found.push(text.slice(from, index), ["a", { class: "gloss", href: `${address}#${id}`, "aria-haspopup": "dialog" }, words]);
    from = index + words.length;
  }
  return [...found, text.slice(from)].filter(Boolean);
}

/** Markup with a link on the first use of each term. */
export function glossed(markup, seen = new Set()) {
  if (!markup) return markup;
  const [tag, attributes, ...children] = typeof markup === "string" ? ["span", {}, markup] : markup;
  if (["a", "button", "svg"].includes(tag)) return markup;
  const inside = children.flatMap((child) => (typeof child === "string" ? pieces(child, seen) : [glossed(child, seen)]));
  return [tag, attributes, ...inside];
}

function glossStatic(element) {
  // An entry of the glossary needs no link to itself.
  const seen = new Set([element.parentNode.id]);
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes.filter(({ parentNode }) => !parentNode.closest(NOT_IN))) {
    const found = pieces(node.nodeValue, seen);
    if (found.some(Array.isArray)) node.replaceWith(build(["span", {}, ...found]));
  }
}

function explain(bubble, link) {
  const { title, meaning } = terms.get(link.textContent.toLowerCase());
  fill(bubble, ["div", {}, ["strong", {}, title], ["p", {}, meaning], ["a", { href: link.href, target: "_blank" }, "Glossary"]]);
  bubble.ariaLabel = title;
  link.focus();
  bubble.showPopover();
  const [word, { width, height }] = [link.getBoundingClientRect(), bubble.getBoundingClientRect()];
  const fitsBelow = word.bottom + height + 12 < innerHeight;
  bubble.style.left = `${Math.max(8, Math.min(word.left, innerWidth - width - 8))}px`;
  bubble.style.top = `${fitsBelow ? word.bottom + 6 : Math.max(8, word.top - height - 6)}px`;
  bubble.focus();
}

export function bindGlossary(page, { glossary, home }) {
  terms = new Map(glossary.flatMap((term) => term.spellings.map((words) => [words, term])));
  const longestFirst = [...terms.keys()].sort((a, b) => b.length - a.length);
  pattern = new RegExp(`\\b(?:${longestFirst.join("|")})(?![\\w-])`, "gi");
  address = `${home}glossary`;
  for (const element of page.querySelectorAll(STATIC)) if (!element.closest(".print-only")) glossStatic(element);

  const bubble = page.appendChild(build(["div", { class: "meaning", popover: "auto", role: "dialog", tabindex: "-1" }]));
  bubble.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && !bubble.contains(relatedTarget) && !relatedTarget.matches(".gloss")) bubble.hidePopover();
  });
  page.addEventListener("click", (event) => {
    const link = event.target.closest("a.gloss");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    explain(bubble, link);
  });
}
