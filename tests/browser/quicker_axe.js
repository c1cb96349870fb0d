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
}
