// One live model: its controls, its panels and the loop between them. A lesson has one for each step.

import { bindActions } from "../controls/actions.js";
import { bindControls } from "../controls/controls.js";
import { bindEditor } from "../custom/editor.js";
import { bindFinish } from "../custom/finish.js";
import { bindLocks } from "../controls/locks.js";
import { named, nameStatic, setLook, shortened } from "../drawing/look.js";
import { fill } from "../frame/markup.js";
import { Loop } from "./loop.js";
import { Panel } from "../drawing/panel.js";
import { bindPlayer } from "../controls/player.js";

/** The pixels of a plot that may be out of view. */
const SLACK = 12;

/** Where the sliders lie below the plots, the plots may have been scrolled away from them. */
function keepPlotInView(region, store) {
  const scroller = document.querySelector("main");
  // Only the first move of a drag, since to measure the page is slow.
  region.addEventListener("input", ({ target }) => {
    if (target.type !== "range" || store.dragging) return;
    if (!getComputedStyle(region).getPropertyValue("--stacked")) return;
    const from = scroller.getBoundingClientRect().top;
    const to = target.closest(".sidebar, .sliders").getBoundingClientRect().top;
    // How far each plot would have to move to lie wholly between the two, with room for the verdict to grow.
    const moves = [...region.querySelectorAll(".stage")]
      .map((stage) => stage.getBoundingClientRect())
      .filter(({ height }) => height)
      .map(({ top, bottom }) => Math.min(top - from, bottom > to ? bottom - to + 50 : 0));
    const [least = 0] = moves.sort((a, b) => Math.abs(a) - Math.abs(b));
    if (Math.abs(least) > SLACK) scroller.scrollBy(0, least);
  }, true);
}

export const useNames = (store) => setLook({ names: ["name1", "name2"].map((name) => store.state?.values[name] ?? "") });

export function startModel(region, store, endpoints) {
  const { model } = region.dataset;
  nameStatic(region);
  store.onState(() => region.closest("[hidden]") || useNames(store));
  const panels = [...region.querySelectorAll("[data-panel]")].map((each) => new Panel(each, store));
  bindLocks(region, store);
  bindControls(region, store);
  for (const editor of region.querySelectorAll(".editor")) bindEditor(editor, region, store);
  for (const button of region.querySelectorAll("[data-action=finish]")) bindFinish(button, region, store, `${endpoints.live}/${model}/finish`);
  for (const player of region.querySelectorAll("[data-player]")) bindPlayer(player, store);
  bindActions(region, store, panels, `${endpoints.api}/${model}`);
  keepPlotInView(region, store);
  const mechanism = region.querySelector(".mechanism");
  const showMechanism = () => fill(mechanism, named(store.state?.mechanism ?? null, shortened), store.dragging);
  store.onState(showMechanism);
  return new Loop(store, panels, `${endpoints.live}/${model}`, endpoints.version);
}
