// Every line of text that lies over another, or that its container cuts off. Run inside a page.
() => {
  const SLACK = 1.5;
  for (const glide of document.getAnimations()) if (glide.effect.target.matches(".labels > span")) glide.finish();
  const unseen = ".spoken, .sheet, dialog, .meaning, option, .behind-text, .legend [data-label], .axes label, .hoverlayer, .cursor, .print-only, .brand .word, .stepper .name, [data-action=skip]";
  const styles = new Map();
  const styleOf = (element) => styles.get(element) ?? styles.set(element, getComputedStyle(element)).get(element);
  const [lines, faults] = [[], new Set()];
  const texts = document.createTreeWalker(document.querySelector(".page"), NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const { parentElement: element, nodeValue } = texts.currentNode;
    const text = nodeValue.trim();
    if (!text || element.closest(unseen) || !element.checkVisibility({ visibilityProperty: true })) continue;
    range.selectNodeContents(texts.currentNode);
    // A line's box is taller than its letters, and an SVG text is one piece with its exponents.
    const piece = element.closest("text, .formula, .typeset p") ?? texts.currentNode;
    const room = 0.2 * parseFloat(styleOf(element).fontSize);
    for (const { left, right, top, bottom, width, height } of range.getClientRects()) {
      const [across, down] = height > 2.5 * room * 5 && width < height ? [room, 0] : [0, room];
      const box = { left: left + across, right: right - across, top: top + down, bottom: bottom - down };
      let [layer, free] = [null, { x: true, y: true }];
      for (let holder = element; holder; holder = holder.parentElement) {
        const { overflowX, overflowY, contain, position } = styleOf(holder);
        const scrolls = { x: /auto|scroll/.test(overflowX), y: /auto|scroll/.test(overflowY) };
        if (position === "sticky" || scrolls.x || scrolls.y) layer ??= holder;
        free = { x: free.x && !scrolls.x, y: free.y && !scrolls.y };
        if (overflowX === "visible" && contain === "none" && !holder.matches(".card, .top")) continue;
        const edge = holder.getBoundingClientRect();
        const cutAcross = free.x && (box.left < edge.left - SLACK || box.right > edge.right + SLACK);
        const cutDown = free.y && (box.top < edge.top - SLACK || box.bottom > edge.bottom + SLACK);
        if (cutAcross || cutDown) faults.add(`cut off: ${text}`);
      }
      lines.push({ ...box, text, piece, layer });
    }
  }
  lines.sort((a, b) => a.top - b.top);
  lines.forEach((one, index) => {
    for (let next = index + 1; lines[next]?.top < one.bottom - SLACK; next++) {
      const other = lines[next];
      const shared = Math.min(one.right, other.right) - Math.max(one.left, other.left);
      if (shared > SLACK && one.piece !== other.piece && one.layer === other.layer) faults.add(`overlap: ${one.text} / ${other.text}`);
    }
  });
  return [...faults];
};
