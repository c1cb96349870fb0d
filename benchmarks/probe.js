// Records, inside the page, when each plot was repainted and when the user acted.
(plots) => {
  const probe = (window.probe = { paints: {}, keys: [], moves: 0, released: 0, settled: 0, flying: 0, mostFlying: 0 });
  for (const [name, selector] of Object.entries(plots)) {
    const times = (probe.paints[name] = []);
    let waiting = false;
    // However much changes between two frames, it is one repaint. A task posted from a frame
    // callback runs once that frame has been painted.
    new MutationObserver((changes) => {
      if (waiting || !changes.some(({ target }) => target.closest?.(".cartesianlayer, .sketch"))) return;
      waiting = true;
      requestAnimationFrame(() => {
        waiting = false;
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => times.push(performance.now());
        port2.postMessage(null);
      });
    }).observe(document.querySelector(selector), { subtree: true, childList: true, attributes: true });
  }
  addEventListener("keydown", ({ timeStamp }) => probe.keys.push(timeStamp), true);
  addEventListener("pointermove", () => probe.moves++, true);
  addEventListener("pointerup", ({ timeStamp }) => (probe.released = timeStamp), true);
  new MutationObserver(() => {
    if (!document.querySelector("[aria-busy=true]")) probe.settled = performance.now();
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-busy"] });
  const fetch = window.fetch;
  window.fetch = (...request) => {
    probe.mostFlying = Math.max(probe.mostFlying, ++probe.flying);
    return fetch(...request).finally(() => probe.flying--);
  };
};
