// Spares axe-core work that cannot change its findings. Run inside a page, after axe-core.
{
  // It cannot tell the contrast of text in an SVG, and takes long to say so.
  const { matches } = window.axe._audit.getRule("color-contrast");
  const isJudged = (node, ...rest) => !(node instanceof SVGElement) && matches(node, ...rest);
  window.axe.configure({ rules: [{ id: "color-contrast", matches: isJudged }] });
  // It measures each text with a new range, and every range then slows each change of the page.
  const range = document.createRange();
  document.createRange = () => {
    range.setStart(document, 0);
    range.collapse(true);
    return range;
  };
  // It reads the same few colours thousands of times.
  const { Color } = window.axe.commons.color;
  const [{ parseString }, read] = [Color.prototype, new Map()];
  Color.prototype.parseString = function parse(text) {
    if (!read.has(text)) read.set(text, parseString.call(new Color(), text));
    const { r, g, b, alpha } = read.get(text);
    return Object.assign(this, { r, g, b, alpha });
  };
  // A plot is one image to a screen reader, so its thousands of marks are put aside meanwhile.
  window.violations = async (options) => {
    const plots = [...document.querySelectorAll("[role=img] .main-svg, #js-plotly-tester")].map((svg) => [svg, [...svg.childNodes]]);
    const aside = plots.filter(([svg]) => !svg.querySelector("a, [tabindex], [role]"));
    for (const [svg] of aside) svg.replaceChildren();
    const { violations } = await window.axe.run(options);
    for (const [svg, marks] of aside) svg.append(...marks);
    return violations;
  };
}
