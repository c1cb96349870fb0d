"""Takes each page's preview, and the README's animation: python -m scripts.screenshot"""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from benchmarks.harness import LAPTOP, ROOT, chromium, running, settle
from coexist_core import MODELS

PREVIEWS = {model.id: model.path for model in MODELS.values()} | {
    "lessons": "/lessons",
    "lesson": "/lessons/phase-plane#3",
    "data": "/data?example=gause",
    "papers": "/papers",
    "glossary": "/glossary",
}
STEPS = (0.25, 0.19, 0.13, 0.07, 0.02, 0.1, 0.2, 0.3, 0.35, 0.38, 0.42, 0.5, 0.6, 0.45, 0.33)


def _picture(page: Page, width: int) -> Image.Image:
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return shot.resize((width, round(shot.height * width / shot.width)), Image.Resampling.LANCZOS)


def _few_colours(picture: Image.Image) -> Image.Image:
    return picture.quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)


def animate(page: Page, file: Path) -> None:
    frames, box = [], page.locator("[data-param=b1] [type=text]")
    for value in STEPS:
        box.fill(str(value))
        box.press("Enter")
        settle(page)
        frames.append(_few_colours(_picture(page, 1024)))
    frames[0].save(file, save_all=True, append_images=frames[1:], duration=400, loop=0)


if __name__ == "__main__":
    (ROOT / "assets/previews").mkdir(exist_ok=True)
    with running(environment={"COEXIST_WARM_PRESETS": "1"}) as address, chromium() as browser:
        tab = browser.new_page(viewport=LAPTOP)
        for name, path in PREVIEWS.items():
            tab.goto(address + path)
            if name in ("papers", "data"):
                tab.wait_for_selector(".js-plotly-plot")
            if name != "papers":
                settle(tab)
            _few_colours(_picture(tab, 1200)).save(
                ROOT / f"assets/previews/{name}.png", optimize=True
            )
        tab.goto(address)
        settle(tab)
        animate(tab, ROOT / "docs/explorer.gif")
