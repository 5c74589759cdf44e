// Formulas that are not drawn, cannot be spoken, or are too small to read.

const TEX = /\\[a-zA-Z]{2,}|\\[([]|\$\$|\$[^\s$]([^$]*[^\s$])?\$(?!\d)/;
const VERBATIM = "pre, code, script, style, textarea, noscript";

function formulas() {
  const raw = [...texts()].filter(
    (text) => TEX.test(text.data) && !text.parentElement.closest(`${VERBATIM}, .math`),
  );
  const undrawn = all(".math").filter(
    (box) => !box.querySelector("mjx-container") || TEX.test(box.textContent),
  );
  const mute = all("mjx-container:not([aria-label])").filter((x) => !x.querySelector("math"));
  return [
    ...raw.map((text) => `raw TeX: ${brief(text.data.slice(text.data.search(TEX)))}`),
    ...undrawn.map((box) => `not drawn in full: ${named(box)}`),
    ...all("[data-mjx-error]").map((error) => `MathJax says: ${error.dataset.mjxError}`),
    ...all("mtext[mathcolor=red]").map((macro) => `unknown macro: ${macro.textContent}`),
    ...mute.map((formula) => `nothing for a screen reader: ${named(formula)}`),
  ];
}

function shrunkenFormulas() {
  return all("mjx-container > svg[width$=ex]").flatMap((drawing) => {
    const scale = drawing.getBoundingClientRect().width / drawing.width.baseVal.value;
    const size = scale * parseFloat(getComputedStyle(drawing).fontSize);
    const isTooSmall = isShown(drawing) && scale < 0.99 && size < 10;
    return isTooSmall ? [`shrunk to ${size.toFixed(0)} px: ${named(drawing.parentElement)}`] : [];
  });
}
