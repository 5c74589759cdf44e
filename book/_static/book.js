// Keeps long formulas legible, and fills the theme's gaps for keyboards and screen readers.
document.addEventListener("DOMContentLoaded", () => {
  // The arrow that unfolds a page's subpages in the contents has no name.
  for (const arrow of document.querySelectorAll(".bd-sidenav a + details > summary")) {
    arrow.setAttribute("aria-label", arrow.parentElement.previousElementSibling.textContent);
  }

  const article = document.querySelector(".bd-article");
  if (!article) return;

  const SMALLEST_SCALE = 0.85;
  const MAY_SCROLL = [
    "pre",
    "span.math",
    "mjx-container[display]",
    ".cell_output .output",
    ".pst-scrollable-table-container",
  ].join();

  function limitShrinking() {
    for (const drawing of article.querySelectorAll("mjx-container[display] > svg[width$=ex]")) {
      const least = SMALLEST_SCALE * parseFloat(drawing.getAttribute("width"));
      drawing.style.setProperty("--least-width", `${least.toFixed(2)}ex`);
    }
  }

  // The theme does this for code and tables, but not again when a fold opens.
  function makeTabStops() {
    const boxes = [...article.querySelectorAll(MAY_SCROLL)];
    const scrolls = boxes.map((box) => box.scrollWidth > box.clientWidth + 1);
    boxes.forEach((box, i) => {
      if (scrolls[i]) box.tabIndex = 0;
      else if (box.tabIndex === 0 && box.scrollHeight <= box.clientHeight) box.tabIndex = -1;
    });
  }

  let waiting = false;
  function refreshSoon() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      limitShrinking();
      makeTabStops();
    });
  }

  new ResizeObserver(refreshSoon).observe(article);
  new MutationObserver(refreshSoon).observe(article, { childList: true, subtree: true });
});
