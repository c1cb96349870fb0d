// Nodes from the server's [tag, attributes, ...children]. Nothing is ever parsed as HTML.

const SVG = "http://www.w3.org/2000/svg";

export function build(markup, inSvg = false) {
  if (typeof markup === "string") return document.createTextNode(markup);
  const [tag, attributes, ...children] = markup;
  const svg = inSvg || tag === "svg";
  const node = svg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") node.style.cssText = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.map((child) => build(child, svg)));
  return node;
}

const filledWith = new WeakMap();

/** Fill an element, unless it already holds just this. */
export function fill(element, markup) {
  if (!element) return;
  const json = JSON.stringify(markup);
  if (filledWith.get(element) === json) return;
  filledWith.set(element, json);
  element.replaceChildren(...(markup ? [build(markup)] : []));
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
