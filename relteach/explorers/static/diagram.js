// An explorer that is a block diagram. Its blocks are real buttons, laid over the drawing.

const MOST_ZOOM = 1.9; // pixels for each point of the drawing
const NOTE_LINE = 10; // points

function drawShape({ kind, at, size, text }, zoom) {
  const [x, y, width, height] = [...at, ...size].map((length) => length * zoom);
  const lines = text ? text.split("\n") : [];
  const words = lines.map((line, i) => {
    const level = y + (i - (lines.length - 1) / 2) * NOTE_LINE * zoom;
    return svg("text", { x, y: level, dy: "0.35em", "text-anchor": "middle" }, line);
  });
  if (kind === "note") return words;
  const outline =
    kind === "frame"
      ? svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 })
      : svg("circle", { cx: x, cy: y, r: width / 2 });
  outline.classList.add(kind);
  return [outline, ...words];
}

function drawWiring(system, frame, zoom) {
  const [width, height] = system.size.map((length) => length * zoom);
  const wire = (points, style) =>
    svg("path", { class: style, d: through(points.map(([x, y]) => [x * zoom, y * zoom])) });
  return svg(
    "svg",
    { width, height, "aria-hidden": true },
    ...system.wires.map((points) => wire(points, "wire")),
    ...frame.live.map((i) => wire(system.wires[i], "wire live")),
    ...system.shapes.filter(({ kind }) => kind !== "box").flatMap((each) => drawShape(each, zoom)),
  );
}

function blockButton({ at: [x, y], size: [width, height], text, label }, [across, down]) {
  const button = html("button", { type: "button", class: "block", "aria-label": label }, text);
  Object.assign(button.style, {
    left: `${(100 * (x - width / 2)) / across}%`,
    top: `${(100 * (y - height / 2)) / down}%`,
    width: `${(100 * width) / across}%`,
    height: `${(100 * height) / down}%`,
  });
  return button;
}

function diagramKey({ failed, critical, live }) {
  const block = (look) => html("span", { class: `block ${look}`, "aria-hidden": true });
  const wire = svg("path", { class: "wire live", d: "M2 7H28" });
  return html(
    "ul",
    { class: "explorer-key" },
    html("li", {}, block("failed"), failed),
    html("li", {}, block("critical"), critical),
    html("li", {}, svg("svg", { width: 30, height: 14, "aria-hidden": true }, wire), live),
  );
}

function showDiagram(scene, stage, say) {
  const chooser = choice(scene.choice);
  const wiring = html("div");
  const sheet = html("div", { class: "explorer-sheet", role: "group", "aria-label": scene.label });
  const repair = html("button", { type: "button", class: "explorer-action" }, scene.repair);
  stage.append(chooser.element, sheet, diagramKey(scene.key), repair);
  let system, state, blocks;

  function draw() {
    const frame = system.frames[state.join()];
    const zoom = Math.min(stage.clientWidth / system.size[0], MOST_ZOOM);
    wiring.replaceChildren(drawWiring(system, frame, zoom));
    for (const { button, component } of blocks) {
      button.setAttribute("aria-pressed", !state[component]);
      button.classList.toggle("failed", !state[component]);
      button.classList.toggle("critical", frame.critical.includes(component));
    }
    say(frame.says);
  }

  function repairAll() {
    state = Array(system.components).fill(1);
    draw();
  }

  function choose() {
    system = scene.systems[chooser.read()[0]];
    blocks = system.shapes
      .filter(({ kind }) => kind === "box")
      .map((box) => ({ component: box.component, button: blockButton(box, system.size) }));
    for (const { button, component } of blocks) {
      button.addEventListener("click", () => {
        state[component] = 1 - state[component];
        draw();
      });
    }
    sheet.replaceChildren(wiring, ...blocks.map(({ button }) => button));
    repairAll();
  }

  chooser.element.addEventListener("input", choose);
  repair.addEventListener("click", repairAll);
  whenWidthChanges(stage, draw);
  choose();
}
