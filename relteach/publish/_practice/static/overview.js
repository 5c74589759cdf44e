// The front page's account of a reader's progress.
"use strict";
document.addEventListener("DOMContentLoaded", () => {
  const { Unreadable, element, say, progress } = Practice;
  const root = document.querySelector(".practice-overview");
  const chapters = [...root.querySelectorAll("li")];
  const total = element("p", { class: "practice-total" });
  const notice = element("p", { role: "status" });

  function draw(news = "") {
    const tasks = progress.all();
    const boxes = chapters.map((chapter) =>
      chapter.dataset.tasks.split(" ").map((id) => ({ ...tasks[id], id, page: chapter.dataset.page })),
    );
    const tally = (list) => ({ solved: list.filter((box) => box.solved).length, all: list.length });
    chapters.forEach((chapter, i) => {
      chapter.querySelector("progress").value = tally(boxes[i]).solved;
      chapter.querySelector(".practice-count").textContent = say("count", tally(boxes[i]));
    });
    // A reader who has skipped ahead goes on from the last chapter that they have begun.
    const begun = boxes.findLastIndex((list) => list.some((box) => box.tried));
    const next = [...boxes.slice(Math.max(begun, 0)), ...boxes].flat().find((box) => !box.solved);
    total.replaceChildren(say("total", tally(boxes.flat())), " ");
    if (next && begun >= 0) total.append(element("a", { href: `${next.page}#${next.id}` }, say("go_on")));
    notice.textContent = `${news} ${progress.problem()}`.trim();
  }

  function save() {
    progress.all();
    const href = URL.createObjectURL(new Blob([progress.asText()], { type: "application/json" }));
    element("a", { href, download: "relteach-progress.json" }).click();
  }

  async function load() {
    const [file] = picker.files;
    try {
      progress.merge(await file.text());
      draw(say("loaded", { file: file.name }));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      draw(`${file.name}: ${error.message}`);
    }
    picker.value = ""; // so that the same file can be chosen again
  }

  function clear() {
    if (!confirm(say("clear_question"))) return;
    progress.clear();
    draw(say("cleared"));
  }

  const picker = element("input", { type: "file", accept: ".json", hidden: "", onchange: load });
  const button = (key, onclick) => element("button", { type: "button", onclick }, say(key));
  const buttons = [button("save", save), button("load", () => picker.click()), button("clear", clear)];
  root.prepend(total);
  root.append(element("div", { class: "practice-buttons" }, ...buttons, picker), notice);
  // The Back button brings the page back as it was left, and another tab may write at any time.
  for (const event of ["pageshow", "storage"]) window.addEventListener(event, () => draw());
  draw();
});
