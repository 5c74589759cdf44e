// Whatever is wider than its place.

/** A box inside the text may scroll, if the keyboard can reach it. The page may not. */
function overflows() {
  const text = document.querySelector("article") ?? document.body;
  const isTooWide = (box) => box.clientWidth > 1 && box.scrollWidth > box.clientWidth + 1;
  const found = { width: [], keyboard: [] };
  for (let box = text; box; box = box.parentElement) {
    if (!isTooWide(box) || found.width.length) continue;
    const edge = box.getBoundingClientRect().right + 1;
    const sticksOut = (each) => each.getBoundingClientRect().right > edge;
    const spills = (each) => isTooWide(each) && getComputedStyle(each).overflowX === "visible";
    const culprit = all("*", text).findLast(
      (each) => (sticksOut(each) || spills(each)) && isLoose(each, box),
    );
    const excess = box.scrollWidth - box.clientWidth;
    found.width.push(`${excess} px too wide at ${innerWidth} px: ${named(culprit ?? box)}`);
  }
  for (const box of all(":not(svg *, math *, pre *, input, select)", text).filter(isTooWide)) {
    const { overflowX } = getComputedStyle(box);
    if (overflowX === "visible" || !isShown(box)) continue;
    if (["hidden", "clip"].includes(overflowX)) {
      found.width.push(`cut off at ${innerWidth} px: ${named(box)}`);
    } else if (![box, ...all("*", box)].some((each) => each.tabIndex >= 0)) {
      found.keyboard.push(`scrolls at ${innerWidth} px, but takes no focus: ${named(box)}`);
    }
  }
  return found;
}

function isLoose(element, limit) {
  const box = element.parentElement;
  return box === limit || (getComputedStyle(box).overflowX === "visible" && isLoose(box, limit));
}
