"""Takes the README's picture: python -m scripts.screenshot"""

from benchmarks.harness import LAPTOP, ROOT, chromium, running, settle

if __name__ == "__main__":
    with running() as address, chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(address)
        settle(page)
        page.screenshot(path=ROOT / "docs" / "explorer.png")
