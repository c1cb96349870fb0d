// How things are shown, whatever they are: the species' names, the theme, and the projector's scale.
// The server draws with no names, on white, at laptop size.

export const look = Object.assign(new EventTarget(), { names: ["", ""], palette: null, scale: 1 });

export function setLook(changes) {
  const same = ([key, value]) => JSON.stringify(look[key]) === JSON.stringify(value);
  if (Object.entries(changes).every(same)) return;
  Object.assign(look, changes).dispatchEvent(new Event("change"));
}

const NUMBERS = new Set(["x", "y", "z", "customdata"]);

/** A copy of a figure or of markup, with `change(value, key)` applied to each string and number. */
function mapped(value, change, key = "") {
  if (value === null || value === undefined || NUMBERS.has(key)) return value;
  if (Array.isArray(value)) return value.map((item) => mapped(item, change, key));
  if (typeof value !== "object") return change(value, key);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapped(item, change, name)]));
}

/** The slots for the species' names, as layouts/names.py declares them. */
let slots = null;
export const learnSlots = ({ pattern, forms }) => (slots = { pattern: new RegExp(pattern, "g"), forms });

/** A name cut to fit, first as one cuts a genus: "Lasthenia californica" to "L. californica". */
export function shortened(name, room) {
  const letters = [...([...name].length > room ? name.replace(/^(\p{Lu})\p{Ll}{2,} (?=\p{Ll})/u, "$1. ") : name)];
  return letters.length > room + 1 ? `${letters.slice(0, room).join("")}…` : letters.join("");
}

/** Text or markup with the species' names in it, each passed through `write`. */
export function named(value, write = (name) => name) {
  if (!look.names.some(Boolean)) return value;
  const rename = (slot) => {
    const { species, room } = slots.forms[slot];
    return look.names[species - 1] ? write(look.names[species - 1], room) : slot;
  };
  return mapped(value, (item) => (typeof item === "string" ? item.replace(slots.pattern, rename) : item));
}

/** Plotly reads some HTML in its labels, and %{…} in its hover text. */
const forPlotly = (name, room) => shortened(name, room).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export const namedFigure = (figure) => named(figure, forPlotly);

export const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

function repaint(colour, rgb) {
  if (!rgb) return look.palette[colour] ?? colour;
  const hex = `#${rgb.split(",").map((part) => Number(part).toString(16).padStart(2, "0")).join("")}`;
  return `rgba(${channels(look.palette[hex] ?? hex)}`;
}

/** A figure or its legend in the theme's colours. */
export function painted(value) {
  if (!look.palette) return value;
  const isColour = (item, key) => typeof item === "string" && /^(?!data-).*(color|fill|stroke|style)/.test(key);
  return mapped(value, (item, key) =>
    isColour(item, key) ? item.replace(/#[0-9a-f]{6}\b|rgba\((\d+,\d+,\d+)/g, repaint) : item,
  );
}

const LENGTHS = new Set(["size", "width", "ticklen", "standoff", "ticklabelstandoff", "l", "r", "t", "b", "xshift", "yshift"]);

/** A figure with its type, lines and margins at the projector's scale. */
export function scaled(figure) {
  if (look.scale === 1) return figure;
  return mapped(figure, (item, key) => {
    if (key === "dash") return item.replace(/\d+/g, (pixels) => Math.round(pixels * look.scale));
    if (!LENGTHS.has(key) || typeof item !== "number") return item;
    return key === "size" || key === "width" ? item * look.scale : Math.round(item * look.scale);
  });
}

/** Keep the names current in the text that a region has now, which must not be replaced later. */
export function nameStatic(region) {
  const texts = document.createTreeWalker(region, NodeFilter.SHOW_TEXT);
  const nodes = [...region.querySelectorAll("[aria-label], [title]")].flatMap((element) =>
    ["aria-label", "title"].map((name) => element.getAttributeNode(name)).filter(Boolean),
  );
  while (texts.nextNode()) nodes.push(texts.currentNode);
  const originals = nodes.map((node) => [node, node.nodeValue]).filter(([, text]) => text.match(slots.pattern));
  const rename = () => {
    for (const [node, text] of originals) node.nodeValue = named(text, node.ownerElement ? undefined : shortened);
  };
  look.addEventListener("change", rename);
  rename();
}
