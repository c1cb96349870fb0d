// Nodes from the server's [tag, attributes, ...children]. Nothing is ever parsed as HTML.

const SVG = "http://www.w3.org/2000/svg";

export function build(markup, inSvg = false) {
  if (typeof markup === "string") return document.createTextNode(markup);
  const [tag, attributes, ...children] = markup;
  const svg = inSvg || tag === "svg";
  const node = svg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") node.style.cssText = value;
    // A view is the same under any path, so its links cannot hold that.
    else if (name === "data-from-home") node.setAttribute("href", document.documentElement.dataset.home + value);
    else node.setAttribute(name, value);
  }
  node.append(...children.map((child) => build(child, svg)));
  return node;
}

const filledWith = new WeakMap();
/** On a phone, moving words change all together, on this beat. To lay them out costs the plots a picture. */
const WORDS_MS = matchMedia("(pointer: coarse)").matches ? 250 : 0;

/** Turn a node that was built from `old` into one for `markup`, keeping as much of it as can stay. */
function patch(node, old, markup) {
  if (typeof old === "string" && typeof markup === "string") return old === markup || (node.data = markup);
  const alike = typeof old === typeof markup && old[0] === markup[0] && old.length === markup.length;
  if (!alike || JSON.stringify(old[1]) !== JSON.stringify(markup[1])) return node.replaceWith(build(markup, node.parentNode.namespaceURI === SVG));
  [...node.childNodes].forEach((child, index) => patch(child, old[index + 2], markup[index + 2]));
}

/**
 * Fill an element, unless it already holds just this. With `moving`, nodes are used again, so that
 * the browser need not style them afresh when only some numbers change.
 */
export function fill(element, markup, moving = false) {
  if (!element) return;
  const [json, old] = [JSON.stringify(markup), filledWith.get(element)];
  clearTimeout(old?.timer);
  if (old?.json === json) return;
  const wait = moving && old && WORDS_MS ? (Math.floor(old.at / WORDS_MS) + 1) * WORDS_MS - performance.now() : 0;
  if (wait > 0) {
    old.timer = setTimeout(() => fill(element, markup, moving), wait);
    return;
  }
  filledWith.set(element, { json, markup, at: performance.now() });
  if (moving && markup && old?.markup) patch(element.firstChild, old.markup, markup);
  else element.replaceChildren(...(markup ? [build(markup)] : []));
}

/** Set an attribute, or with null remove it, without disturbing the page if nothing changes. */
export function mark(element, name, value) {
  if (element.getAttribute(name) === value) return;
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** Show one of a region's banners, or with null hide it. */
export function banner(region, kind, markup) {
  const element = region.querySelector(`.banner.${kind}`);
  fill(element.firstChild, markup);
  mark(element, "hidden", markup ? null : "");
}
