// One live model: its controls, its panels and the loop between them. A lesson has one for each step.

import { bindActions } from "./actions.js";
import { bindControls } from "./controls.js";
import { bindLocks } from "./locks.js";
import { setLook } from "./look.js";
import { Loop } from "./loop.js";
import { Panel } from "./panel.js";
import { bindPlayer } from "./player.js";

/** On a small screen the plots may have been scrolled away from the sliders. */
function keepPlotInView(region) {
  const shown = (stage, scroller) => {
    const [{ top, bottom, height }, frame] = [stage, scroller].map((each) => each.getBoundingClientRect());
    return (Math.min(bottom, frame.bottom) - Math.max(top, frame.top)) / height;
  };
  const reveal = ({ target }) => {
    const scroller = region.querySelector("main");
    if (target.type !== "range" || !scroller) return;
    const stages = [...region.querySelectorAll(".stage")].filter((stage) => stage.offsetHeight);
    const [nearest] = stages.sort((a, b) => shown(b, scroller) - shown(a, scroller));
    if (nearest && shown(nearest, scroller) < 0.8 && getComputedStyle(region).getPropertyValue("--stacked")) {
      nearest.scrollIntoView({ block: "nearest" });
    }
  };
  region.addEventListener("input", reveal);
}

export function startModel(region, store, endpoints) {
  const { model } = region.dataset;
  store.onState(({ values }) => setLook({ names: [values.name1 ?? "", values.name2 ?? ""] }));
  const panels = [...region.querySelectorAll("[data-panel]")].map((each) => new Panel(each, store));
  bindLocks(region, store);
  bindControls(region, store);
  for (const player of region.querySelectorAll("[data-player]")) bindPlayer(player, store);
  bindActions(region, store, panels, `${endpoints.api}/${model}`);
  keepPlotInView(region);
  return new Loop(store, panels, `${endpoints.live}/${model}`);
}
