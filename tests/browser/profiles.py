"""Browser profiles that tests take turns to use, with their storage wiped in between.

A new profile spends two seconds compiling Plotly and React. In each of these, a page stays open and
keeps that code for the pages that tests open beside it.
"""

from benchmarks.harness import LAPTOP, settle

FLAGS = (
    "--process-per-site",
    # Pages live for seconds, which does not repay optimising their code or collecting often.
    "--js-flags=--max-lazy --no-flush-bytecode --no-turbofan --single-threaded-gc"
    " --no-maglev --min-semi-space-size=64 --initial-old-space-size=512 --no-memory-reducer",
    # A streamed script is parsed again, where it could have been taken from the open page.
    "--blink-settings=v8ScriptStreamingEnabled=false",
    "--disable-features=BackgroundResourceFetch,ScriptStreaming",
    # Fewer processes have less to say to each other.
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
)


class Profile:
    def __init__(self, browser, address, touch):
        self.touch = touch
        self._context = browser.new_context(viewport=LAPTOP, has_touch=touch, is_mobile=touch)
        self._keeper = self._context.new_page()
        self._keeper.goto(f"{address}/?panels=equilibria")
        settle(self._keeper)
        self._session = self._context.new_cdp_session(self._keeper)
        self._origins = set()

    def new_page(self, origin, storage):
        """`storage` is what the shared server's localStorage is to hold."""
        self._origins.add(origin)
        for pair in storage.items():
            self._keeper.evaluate("pair => localStorage.setItem(...pair)", list(pair))
        return self._context.new_page()

    def wipe(self):
        """Gives whether it can be used again. A test's false clock would stay for good."""
        for page in self._context.pages[1:]:
            page.close()
        self._context.clear_permissions()
        while self._origins:
            stored = {"origin": self._origins.pop(), "storageTypes": "local_storage,indexeddb"}
            self._session.send("Storage.clearDataForOrigin", stored)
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
