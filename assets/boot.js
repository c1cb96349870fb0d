// Runs first, in any browser at all, and says why if the page cannot start. So it has no newer syntax.

(function () {
  var root = document.documentElement;
  var chosen = null;
  try {
    chosen = localStorage.getItem("coexist.theme");
  } catch (error) {
    // Storage is blocked, so the system's theme applies.
    void error;
  }
  // Before anything is drawn, so that the other theme does not flash by.
  root.setAttribute("data-theme", chosen || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));
  if (chosen) root.setAttribute("data-chosen", "");

  var told = false;

  /** Only the first reason is shown, since the later ones follow from it. */
  function fail(reason) {
    var notice = document.getElementById("starting");
    if (told || !notice) return;
    told = true;
    var link = document.createElement("a");
    link.href = link.textContent = location.href.replace(/[?&]embed=1\b/, "");
    link.target = "_blank";
    notice.hidden = false;
    notice.textContent = "";
    notice.setAttribute("role", "alert");
    notice.appendChild(document.createElement("p")).textContent = reason;
    notice.appendChild(document.createElement("p")).appendChild(link);
    var page = document.querySelector(".page");
    if (page) page.parentNode.removeChild(page);
  }

  function isRecent() {
    var heard = false;
    var options = Object.defineProperty({}, "signal", { get: function () { heard = true; return undefined; } });
    addEventListener("nothing", isRecent, options);
    return heard && Boolean(window.CSS) && CSS.supports("aspect-ratio", "1");
  }

  window.coexist = {
    refuse: fail,
    failed: function (error) {
      fail("Coexist could not start (" + ((error && error.message) || "a file did not load") + "). Check the connection, and reload this address:");
    },
  };
  if (!isRecent()) {
    fail("This browser is too old for Coexist. It needs Safari 15, Chrome or Edge 90, Firefox 90, or anything later. Open this address in one of those:");
  } else if (self.origin === "null") {
    fail("The page around this frame does not let Coexist work in it: the frame's sandbox lacks allow-same-origin. Open this address in a new tab instead:");
  }
  addEventListener("error", function (event) {
    if (event.target.tagName === "SCRIPT") window.coexist.failed();
  }, true);
})();
