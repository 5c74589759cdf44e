// axe's serious and critical rules, run at a cost that a whole book can bear.

const COLOUR_RULES = ["color-contrast", "link-in-text-block"];
const SERIOUS = ["serious", "critical"];

/** Most elements are strokes of formulas or repeated tokens of code. axe is slow on each. */
function thinOut() {
  for (const drawing of all("mjx-container > svg")) drawing.replaceChildren();
  for (const formula of all("mjx-assistive-mml > math")) formula.textContent += "";
  for (const code of all("pre")) {
    const kinds = new Set();
    for (const token of all(":scope > span:not(:has(*))", code)) {
      const kind = token.cloneNode().outerHTML;
      if (kinds.has(kind)) token.replaceWith(token.textContent);
      kinds.add(kind);
    }
    code.normalize();
  }
}

async function runAxe(context, rules, options) {
  const quick = { preload: false, selectors: false, elementRef: true };
  const results = await axe.run(context, { runOnly: rules, ...quick, ...options });
  const findings = results.violations.flatMap((rule) =>
    rule.nodes.map((node) => {
      const [reason] = [...node.any, ...node.all, ...node.none];
      return `${rule.id}: ${named(node.element)}: ${reason?.message}`;
    }),
  );
  return { results, findings };
}

async function structure() {
  const rules = axe._audit.rules
    .filter((rule) => rule.enabled && SERIOUS.includes(rule.impact))
    .filter((rule) => !rule.tags.some((tag) => axe._audit.tagExclude.includes(tag)))
    .map((rule) => rule.id)
    .filter((id) => !COLOUR_RULES.includes(id)); // `colours` runs these, once in each theme
  return (await runAxe(document, rules, { resultTypes: ["violations"] })).findings;
}

/** All that is painted behind an element or laid over it, from the root down. */
function layers(element, known) {
  if (!element) return "";
  if (!known.has(element)) {
    const { backgroundColor, backgroundImage, opacity, filter } = getComputedStyle(element);
    const own = [backgroundColor, backgroundImage.slice(0, 60), opacity, filter].join();
    const isClear = own === "rgba(0, 0, 0, 0),none,1,none";
    known.set(element, layers(element.parentElement, known) + (isClear ? "" : own));
  }
  return known.get(element);
}

function lookOf(element, known) {
  const { color, fontSize, fontWeight } = getComputedStyle(element);
  const isLarge = parseFloat(fontSize) >= (fontWeight >= 700 ? 18.7 : 24); // as WCAG has it
  const look = [color, isLarge, layers(element, known)];
  if (element.matches("a")) {
    const { textDecorationLine, display } = getComputedStyle(element);
    const around = element.parentElement;
    look.push(textDecorationLine, display, around.localName, getComputedStyle(around).color);
  }
  return look.join();
}

/** axe would otherwise measure every paragraph, to see whether it lies over a sample. */
function setAsideAllBut(samples) {
  const swaps = all("article section > *")
    .filter((block) => !samples.some((sample) => block.contains(sample)))
    .map((block) => [block, new Comment()]);
  for (const [block, mark] of swaps) block.replaceWith(mark);
  return () => swaps.forEach(([block, mark]) => mark.replaceWith(block));
}

/** Texts that look alike have the same contrast, so axe is shown one of each new look. */
async function colours(oldLooks) {
  const [known, samples, old] = [new Map(), new Map(), new Set(oldLooks)];
  const written = [...texts()].map((text) => text.parentElement);
  const others = all("a, input:not([type=range], [type=radio], [type=checkbox]), select, textarea");
  for (const element of new Set([...written, ...others])) {
    if (element.closest("svg, math, :disabled") || !isShown(element)) continue;
    const look = lookOf(element, known);
    const length = samples.get(look)?.textContent.length ?? -1;
    if (!old.has(look) && element.textContent.length > length) samples.set(look, element);
  }
  if (!samples.size) return { findings: [], looks: [] };
  const putBack = setAsideAllBut([...samples.values()]);
  const { results, findings } = await runAxe([...samples.values()], COLOUR_RULES);
  putBack();
  // A sample stands for many, so it must not slip through where axe cannot tell.
  const verdicts = [...results.passes, ...results.violations]
    .filter((rule) => rule.id === "color-contrast")
    .flatMap((rule) => rule.nodes.map((node) => node.element));
  for (const element of samples.values()) {
    if (verdicts.includes(element) || !written.includes(element)) continue;
    const ground = groundOf(element);
    const ratio = contrast(tone([...ground, getComputedStyle(element).color]), tone(ground));
    if (ratio < 4.5) findings.push(`contrast of ${ratio.toFixed(2)}: ${named(element)}`);
  }
  return { findings, looks: [...samples.keys()] };
}
