"""Going through a site in Chromium, and noting all that would trouble a reader.

Each page is loaded once, and every check is made on that visit. in_page/ does the measuring.
"""

import mimetypes
import re
from base64 import b64encode
from collections import defaultdict
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlsplit
from urllib.request import url2pathname

from axe_playwright_python.base import AXE_SCRIPT

CHECKS = (
    "console",
    "failed requests",
    "outside requests",
    "formulas",
    "links",
    "width",
    "keyboard",
    "accessibility",
    "light colours",
    "dark colours",
    "figures",
)
PHONE, DESK = {"width": 375, "height": 700}, {"width": 1300, "height": 900}

_CODE = "\n".join(x.read_text("utf-8") for x in Path(__file__).with_name("in_page").glob("*.js"))
_NAMES = re.findall(r"(?m)^(?:async function|function|const) (\w+)", _CODE)
# In a function of its own, so that its names do not meet the page's.
_IN_PAGE = f"() => {{ {_CODE}\nwindow.audit = {{ {', '.join(_NAMES)} }}; }}"


class Visitor:
    """A page that notes errors, and refuses every request that leaves the address `root`."""

    def __init__(self, browser, root):
        self.root = root
        self.findings = defaultdict(list)
        self.page = page = browser.new_page(no_viewport=True)
        self._devtools = page.context.new_cdp_session(page)
        self._hide_toolbars()
        self.resize(DESK)
        page.set_default_timeout(120_000)
        page.context.route(re.compile(f"^(?!{re.escape(root)}|data:|blob:)"), self._refuse)
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self.note("console", [error.message]))
        page.on("requestfailed", self._on_failure)
        page.on("response", self._on_response)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()

    def _hide_toolbars(self):
        """Even without a screen Chromium would spend time drawing them, spinner and all."""
        window = self._devtools.send("Browser.getWindowForTarget")["windowId"]
        full = {"windowId": window, "bounds": {"windowState": "fullscreen"}}
        self._devtools.send("Browser.setWindowBounds", full)

    def resize(self, size):
        screen = size | {"deviceScaleFactor": 1, "mobile": False}
        self._devtools.send("Emulation.setDeviceMetricsOverride", screen)

    def note(self, check, findings, where=None):
        name = (where or self.page.url).removeprefix(self.root)
        for finding in dict.fromkeys(findings):
            self.findings[check].append(f"{name}: {finding}")

    def _refuse(self, route):
        self.note("outside requests", [route.request.url])
        route.abort()

    def _on_console(self, message):
        if message.type == "error":
            self.note("console", [message.text])

    def _on_failure(self, request):
        if request.failure != "net::ERR_ABORTED":  # as when the reader moves on
            self.note("failed requests", [f"{request.url}: {request.failure}"])

    def _on_response(self, response):
        if response.status >= 400:
            self.note("failed requests", [f"{response.url}: {response.status}"])


class Audit(Visitor):
    """Opens pages from disk, where a browser allows least."""

    def __init__(self, browser, folder):
        super().__init__(browser, f"{folder.as_uri()}/")
        self._links, self._anchors = {}, {}
        self._folds_tried, self._looks_judged = [], []

    def run(self, paths):
        for path in paths:
            self.resize(PHONE)
            self.page.emulate_media(color_scheme="light")
            self.page.goto(path.as_uri())
            self.page.evaluate(_IN_PAGE)
            self._on_a_phone()
            self._at_a_desk()
            self._in_the_dark()
            self._ask("leave")
        for address, links in self._links.items():
            self.note("links", filter(self._is_broken, links), where=address)
        return self.findings

    def _ask(self, name, argument=None):
        return self.page.evaluate(f"argument => audit.{name}(argument)", argument)

    def _on_a_phone(self):
        self._ask("settle")
        while kind := self._ask("focusNewFold", self._folds_tried):
            self._folds_tried.append(kind)
            self.page.keyboard.press("Enter")
            if self._ask("isFoldShut"):
                self.note("keyboard", [f"Enter does not open {kind}"])
        self._ask("openFolds")
        self.note("formulas", self._ask("formulas") + self._ask("shrunkenFormulas"))
        self._note_overflows()
        self._links[self.page.url] = self._ask("links")
        self._anchors[_path(self.page.url)] = set(self._ask("anchors"))

    def _at_a_desk(self):
        self._ask("thinOut")
        self.resize(DESK)
        self._ask("settle")
        self._note_overflows()
        self.page.evaluate(AXE_SCRIPT)
        self.note("accessibility", self._ask("structure"))
        self._note_colours("light colours")

    def _in_the_dark(self):
        self.page.emulate_media(color_scheme="dark")
        self._ask("settle")
        if not self._ask("isDark"):
            self.note("dark colours", ["the page stays light"])
        # A script may not read the pixels of a file, so it is handed a copy.
        files = [address for address in self._ask("images") if address.startswith("file:")]
        self.note("figures", self._ask("figures", {x: _as_data(_path(x)) for x in files}))
        self._note_colours("dark colours")

    def _note_overflows(self):
        for check, findings in self._ask("overflows").items():
            self.note(check, findings)

    def _note_colours(self, check):
        result = self._ask("colours", self._looks_judged)
        self._looks_judged += result["looks"]
        self.note(check, result["findings"])

    def _is_broken(self, link):
        """Links to other sites are not followed."""
        if not link.startswith("file:"):
            return False
        target, anchor = _path(link), unquote(urldefrag(link).fragment)
        if not (link.startswith(self.root) and target.is_file()):
            return True
        return bool(anchor) and target in self._anchors and anchor not in self._anchors[target]


def _path(address):
    return Path(url2pathname(urlsplit(address).path))


def _as_data(path):
    return f"data:{mimetypes.guess_type(path)[0]};base64,{b64encode(path.read_bytes()).decode()}"
