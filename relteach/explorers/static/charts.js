// An explorer made of controls and charts. It looks up the frame for each setting, and draws it.

const NARROW = 480; // pixels, below which charts are made shallow enough to see together

function marksOn(scene, index, frames) {
  return [...scene.charts[index].marks, ...frames.flatMap((frame) => frame.marks[index])];
}

function chartIn(scene, index, frame) {
  return { ...scene.charts[index], ...(frame.axes[index] && { y: frame.axes[index] }) };
}

// Margins suit every frame, so that nothing shifts as the reader plays. Charts with the same x axis
// share theirs, so that they line up.
function marginsOf(scene, index) {
  const frames = Object.values(scene.frames);
  const charts = scene.charts.flatMap((_, i) => frames.map((frame) => chartIn(scene, i, frame)));
  const alike = charts.filter((chart) => chart.x.label === scene.charts[index].x.label);
  const ticks = alike.flatMap((chart) => chart.y.ticks.map(([, words]) => words));
  const values = marksOn(scene, index, frames).map((mark) => mark.text ?? "");
  return [widest(ticks) + 9, Math.max(widest(values) + 8, 20)];
}

function keyOf(scene) {
  const marks = scene.charts.flatMap((_, i) => marksOn(scene, i, Object.values(scene.frames)));
  const byLabel = new Map(marks.filter((mark) => mark.label).map((mark) => [mark.label, mark]));
  const entries = [...byLabel].map(([label, mark]) => html("li", {}, sampleOf(mark), label));
  return html("ul", { class: "explorer-key" }, ...entries);
}

function reading({ label, value, note }) {
  return html("div", {}, label, html("b", {}, value), note);
}

function showCharts(scene, stage, say) {
  const controls = scene.controls.map((control) => CONTROLS[control.kind](control));
  const margins = scene.charts.map((_, i) => marginsOf(scene, i));
  const holders = scene.charts.map(() => html("div"));
  const panels = scene.charts.map((chart, i) => {
    const title = html("div", { "aria-hidden": true }, chart.y.label);
    return html("div", { class: chart.wide ? "explorer-wide" : "" }, title, holders[i]);
  });
  const readings = html("div", { class: "explorer-readings" });
  stage.append(
    ...controls.map((control) => control.element),
    readings,
    html("div", { class: "explorer-charts" }, ...panels),
    keyOf(scene),
  );

  function draw() {
    const frame = scene.frames[controls.flatMap((control) => control.read()).join()];
    const isNarrow = stage.clientWidth < NARROW;
    holders.forEach((holder, i) => {
      const room = { width: holder.clientWidth, isNarrow, margins: margins[i] };
      holder.replaceChildren(drawChart(chartIn(scene, i, frame), marksOn(scene, i, [frame]), room));
    });
    readings.replaceChildren(...frame.readings.map(reading));
    say(frame.says);
  }

  stage.addEventListener("input", draw);
  whenWidthChanges(stage, draw);
  draw();
}
