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
    shrinkWideTables();
    keepShortBlocksWhole();
    document.title = firstProblem() ?? document.body.dataset.title;
  } catch (error) {
    document.title = `The formulas could not be set: ${error.message}.`;
  }
});
