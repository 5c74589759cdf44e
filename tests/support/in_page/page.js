// What all the checks share, and those of folds and links. ../audit.py joins these files.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const brief = (text) => text.replace(/\s+/g, " ").trim().slice(0, 80);
const frame = () => new Promise(requestAnimationFrame);
const isShown = (element) => element.checkVisibility({ visibilityProperty: true });

function named(element) {
  const place = element.parentElement?.closest("[id]")?.id;
  const name = [element.localName, ...element.classList].join(".");
  return `${name}${place ? ` in #${place}` : ""} "${brief(element.textContent)}"`;
}

function* texts() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) if (walker.currentNode.data.trim()) yield walker.currentNode;
}

// Measured in the middle of a fade, a colour or a height would be neither the old nor the new.
const stillness = new CSSStyleSheet();
stillness.replaceSync(
  "*, ::before, ::after { transition: none !important; scroll-behavior: auto !important }",
);
document.adoptedStyleSheets = [stillness];

async function settle() {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  for (let i = 0; i < 3; i++) await frame();
}

const SHUT = "details:not([open]), .toggle-hidden";
let focusedFold;
const isFoldShut = () => focusedFold.matches(SHUT);

/** Give the focus to a fold of a kind not yet tried, as Tab would. */
function focusNewFold(tried) {
  const kindOf = (fold) => [fold.localName, ...fold.classList].join(".");
  const fold = all(SHUT).find((each) => isShown(each) && !tried.includes(kindOf(each)));
  if (!fold) return null;
  const handle = fold.querySelector("summary, button");
  document.activeElement.blur();
  if (handle?.tabIndex >= 0) handle.focus({ preventScroll: true });
  focusedFold = fold;
  return kindOf(fold);
}

async function openFolds() {
  for (const fold of all("details")) fold.open = true;
  for (const button of all(".toggle-hidden > * > .toggle-button")) button.click();
  await settle();
}

const links = () => all("a[href]").map((a) => new URL(a.getAttribute("href"), a.baseURI).href);
const anchors = () => all("[id], a[name]").map((element) => element.id || element.name);

/** What is left is quickly laid out again, when the window changes for the next page. */
const leave = () => all("article section").forEach((section) => section.remove());
