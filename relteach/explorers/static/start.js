// Bring each figure to life. Its still picture stays until the live one has been drawn.

const VIEWS = { charts: showCharts, diagram: showDiagram };

for (const data of document.querySelectorAll(".explorer > script.explorer-scene")) {
  const scene = JSON.parse(data.textContent);
  const stage = html("div");
  const sentence = html("p", { class: "explorer-says", role: "status" });
  const say = (words) => {
    // Writing the same words again would have a screen reader repeat them.
    if (sentence.textContent !== words) sentence.textContent = words;
  };
  data.after(html("div", { class: "explorer-live tex2jax_ignore" }, stage, sentence));
  VIEWS[scene.view](scene, stage, say);
  data.parentElement.setAttribute("data-ready", "");
}
