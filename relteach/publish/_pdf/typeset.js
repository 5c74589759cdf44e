// Finishes the document before the browser prints it, which is as soon as it has loaded.
// So nothing here waits. The PDF's title is the way to tell relteach how it went.
"use strict";

window.MathJax = {
  startup: { typeset: false },
  options: { enableMenu: false, enableAssistiveMml: false, processHtmlClass: "math" },
  tex: { packages: { "[-]": ["noundefined", "noerrors"] } },
  svg: { fontCache: "global" },
};

// Fonts that are asked for now hold back the load event, and formulas are sized by them.
for (const font of document.fonts) font.load();

// The browser moves a drawing to the nearest pixel, which would take a formula off its line.
// So each gets a whole number of pixels above its baseline, below it and across.
function seatFormulasOnTheLine() {
  const drawings = [...document.querySelectorAll("span.math > mjx-container > svg[viewBox]")];
  const widths = drawings.map((svg) => svg.getBoundingClientRect().width);
  drawings.forEach((svg, i) => {
    const { y, width, height } = svg.viewBox.baseVal;
    if (!widths[i]) return;
    const unit = width / widths[i];
    const [above, below, across] = [-y, y + height, width].map((x) => Math.ceil(x / unit));
    svg.setAttribute("viewBox", [0, -above, across, above + below].map((x) => x * unit).join(" "));
    svg.style = `width: ${across}px; height: ${above + below}px; vertical-align: ${-below}px`;
  });
}

function shrinkWideTables() {
  const tables = [...document.querySelectorAll("table")];
  const scales = tables.map((table) => table.parentElement.clientWidth / table.offsetWidth);
  tables.forEach((table, i) => {
    if (scales[i] < 1) table.style.zoom = 0.99 * scales[i];
  });
}

// A short block is kept on one page. A long one would leave too great a gap before it.
function keepShortBlocksWhole() {
  const tallest = 260; // pixels, of about 930 on a page
  const blocks = document.querySelectorAll(".admonition, .details, .cell, .practice, pre, table");
  const short = [...blocks].filter((block) => block.offsetHeight < tallest);
  for (const block of short) block.classList.add("whole");
}

// A short paragraph that leads into code, a formula, a list or a table stays with it.
function keepLeadInsWithWhatFollows() {
  const tallest = 105; // pixels, which is five lines
  const led = ".cell:not(:has(figure)), [class^=highlight-], div.math, ul, ol, :has(> table)";
  const leadIns = [...document.querySelectorAll("p:has(+ *)")].filter(
    (p) => p.offsetHeight < tallest && p.nextElementSibling.matches(led),
  );
  for (const paragraph of leadIns) paragraph.classList.add("whole", "lead-in");
}

function firstProblem() {
  const where = (element) => element.closest("article")?.dataset.head;
  const error = document.querySelector("[data-mjx-error]");
  if (error) return `A formula in "${where(error)}" has an error: ${error.dataset.mjxError}.`;
  const image = [...document.images].find((image) => !image.naturalWidth);
  if (image) return `The image ${image.getAttribute("src")} in "${where(image)}" is missing.`;
  const font = [...document.fonts].find((font) => font.status !== "loaded");
  return font && `The font ${font.family} did not load.`;
}

addEventListener("load", () => {
  try {
    MathJax.typeset();
    seatFormulasOnTheLine();
    shrinkWideTables();
    keepShortBlocksWhole();
    keepLeadInsWithWhatFollows();
    document.title = firstProblem() ?? document.body.dataset.title;
  } catch (error) {
    document.title = `The formulas could not be set: ${error.message}.`;
  }
});
