"""Browser profiles that tests take turns to use, with their storage wiped in between.

A new profile spends two seconds compiling Plotly and React. In each of these, a page stays open and
keeps that code for the tab that tests use beside it. A new tab is slow too, so that is used again.
"""

from unittest.mock import Mock
from urllib.parse import urlsplit

from benchmarks.harness import LAPTOP, PHONE, settle

LASTING = ("on", "once", "route", "add_init_script")
"""What outlasts a page in its tab. After any of these, the next test gets a new one."""
FLAGS = (
    "--process-per-site",
    # Pages live for seconds, which does not repay optimising their code or collecting often.
    "--js-flags=--max-lazy --no-flush-bytecode --no-turbofan --single-threaded-gc"
    " --no-maglev --min-semi-space-size=64 --initial-old-space-size=512 --no-memory-reducer",
    # A streamed script is parsed again, where it could have been taken from the open page.
    "--blink-settings=v8ScriptStreamingEnabled=false",
    "--disable-features=BackgroundResourceFetch,ScriptStreaming,"
    # A page takes over the frame of the one before it, and no process waits in reserve.
    "RenderDocument,PaintHolding,ProactivelySwapBrowsingInstance,SpareRendererForSitePerProcess",
    # Fewer processes have less to say to each other.
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
)


class Profile:
    def __init__(self, browser, address, touch):
        self.touch, self._address = touch, address
        self._size = PHONE if touch else LAPTOP
        self._context = browser.new_context(viewport=self._size, has_touch=touch, is_mobile=touch)
        self._keeper = self._context.new_page()
        self._keeper.goto(f"{address}/?panels=equilibria")
        settle(self._keeper)
        self._store = self._context.new_cdp_session(self._keeper)
        self._tab = None

    def _open_tab(self):
        tab = self._tab = self._context.new_page()
        self._session = self._context.new_cdp_session(tab)
        tab.on("pageerror", lambda error: self.errors.append(error))
        tab.on("request", lambda request: self.requests.append(request.url))
        tab.on("console", lambda said: said.type == "error" and self.logged.append(said.text))
        for name in LASTING:
            setattr(tab, name, Mock(wraps=getattr(tab, name)))

    def open(self, url, storage, dark):
        """`storage` is what the shared server's localStorage is to hold."""
        self.errors, self.requests, self.logged = [], [], []
        self.origin = f"http://{urlsplit(url).netloc}"
        for pair in storage.items():
            self._keeper.evaluate("pair => localStorage.setItem(...pair)", list(pair))
        if not self._tab:
            self._open_tab()
        theme = "dark" if dark else "light"
        self._tab.emulate_media(color_scheme=theme, media="null", reduced_motion="null")
        self._tab.goto(url)
        return self._tab

    def wipe(self):
        """Gives whether it can be used again. A test's false clock would stay for good."""
        tab = self._tab
        is_as_new = tab.viewport_size == self._size and tab.url.startswith(self._address)
        if is_as_new and not any(getattr(tab, name).called for name in LASTING):
            # Sent there from outside, the tab would move to a new process.
            with tab.expect_navigation(url="about:blank", wait_until="commit"):
                tab.evaluate("sessionStorage.clear(), location.replace('about:blank')")
            tab.mouse.click(0, 0)  # which lets go of the button, if it was left down
            self._session.send("Page.resetNavigationHistory")
        else:
            self._tab = None
        stored = {"origin": self.origin, "storageTypes": "local_storage,indexeddb"}
        for page in self._context.pages[1:]:
            if page is not self._tab:
                page.close()
        self._context.clear_permissions()
        self._store.send("Storage.clearDataForOrigin", stored)
        is_clean = self._keeper.evaluate("localStorage.clear(), /native/.test(setTimeout)")
        if not is_clean:
            self._context.close()
        return is_clean


class Profiles:
    def __init__(self, browser, address):
        self._browser, self._address = browser, address
        self._free = {False: [], True: []}

    def take(self, touch):
        free = self._free[touch]
        return free.pop() if free else Profile(self._browser, self._address, touch)

    def give_back(self, profile):
        if profile.wipe():
            self._free[profile.touch].append(profile)
