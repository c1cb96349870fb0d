// What a student does, for browsers that are driven by script alone. Gives what the page then shows.
async (kind) => {
  const find = (selector) => document.querySelector(selector);
  const until = async (condition, what) => {
    for (const end = Date.now() + 60000; !condition(); ) {
      if (Date.now() > end) throw new Error(`Still waiting until ${what}: ${document.body.innerText.slice(0, 300)}`);
      await new Promise((wake) => setTimeout(wake, 10));
    }
  };
  const settle = () => until(() => find(".ready") && !find("[aria-busy=true]"), "the page has settled");
  const nudge = (slider) => {
    slider.stepUp();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };
  await settle();
  if (kind === "answers") {
    const box = find("[data-answer=explanation]");
    const [press, write] = [(selector) => find(selector).click(), (text) => {
      box.value = text;
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }];
    write("Mine: é & <b>");
    // The file that the browser is handed. A driver cannot reach its download folder.
    let saved = null;
    const { createObjectURL } = URL;
    URL.createObjectURL = (blob) => createObjectURL((saved = blob));
    HTMLAnchorElement.prototype.click = () => {};
    press("[data-action=hand-in]");
    press("[data-action=erase]");
    press("dialog.asks [value=erase]");
    await until(() => !box.value && !find("dialog.asks"), "the answers are erased");
    write("Someone else's");
    const [chooser, chosen] = [find("[type=file]"), new DataTransfer()];
    chosen.items.add(new File([saved], "mine.html"));
    chooser.files = chosen.files;
    chooser.dispatchEvent(new Event("change"));
    await until(() => find("dialog.asks[open]"), "the page asks which to keep");
    press("dialog.asks [value=replace]");
    await until(() => find(".loaded-answers").textContent, "they are loaded");
    return { shown: box.value, stored: Object.values(localStorage).some((text) => text.includes("Mine: é")) };
  }
  if (kind === "lesson") {
    const step = find(".step:not([hidden])");
    step.querySelector("[data-right=true] input").click();
    nudge(step.querySelector("[type=range]"));
    await settle();
    step.querySelector("[data-action=reveal]").click();
    return { marked: step.querySelector(".marked").textContent, saved: Object.keys(localStorage), plots: step.querySelectorAll(".main-svg").length > 0 };
  }
  const plots = document.querySelectorAll(".js-plotly-plot").length;
  const [slider, box] = ["range", "text"].map((type) => find(`[data-param=r] [type=${type}]`));
  const track = getComputedStyle(slider).getPropertyValue("--track");
  // As a held arrow key does, and more often than Safari lets a page change its address.
  for (const box of document.querySelectorAll(".choose :checked")) box.click();
  slider.value = -0.9;
  for (let press = 0; press < 110; press++) {
    nudge(slider);
    await settle();
  }
  await until(() => location.search.includes("r=0.2&"), "the address has caught up");
  find("[data-action=reset]").click();
  await until(() => box.value === "0" && !location.search, "it has been reset");
  await settle();
  return { plots, track: track.includes("#46566a"), verdict: find(".sentence").textContent };
};
