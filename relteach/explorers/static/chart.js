// One chart: its axes and its marks. Lengths are in pixels.

const LETTER = 7.2; // a generous width for one letter of a label
const TOP = 8;
const BOTTOM = 42;

const SYMBOLS = {
  ring: "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0",
  cross: "m-3 -3l6 6m0 -6l-6 6",
  arrow: "m-4 -3l5 3l-5 3z",
  stroke: "m0 -6v12",
};

// Each turns a mark into elements, given the functions from values to pixels.
const MARKS = {
  line: (mark, { place }) => [svg("path", { d: through(place(mark.x, mark.y)) })],
  area: (mark, { place }) => {
    const outline = [...place(mark.x, mark.y), ...place(mark.x, mark.upper).reverse()];
    return [svg("path", { d: `${through(outline)}z` })];
  },
  points: (mark, { place }) =>
    place(mark.x, mark.y).map((at) => svg("path", { d: through([at]) + SYMBOLS[mark.symbol] })),
  timelines: (mark, { place }) =>
    mark.x.map((end, row) => svg("path", { d: through(place([0, end], [row, row])) })),
  bar: (mark, { x, y, width }) => {
    const middle = y(mark.y[0]);
    return [
      svg("rect", { x: x(0), y: middle - 4, width: x(mark.x[0]) - x(0), height: 8 }),
      svg("text", { x: width - 1, y: middle, dy: "0.35em", "text-anchor": "end" }, mark.text),
    ];
  },
};
const BACK_TO_FRONT = ["area", "bar", "timelines", "line", "points"];

function widest(texts) {
  return LETTER * Math.max(0, ...texts.map((text) => text.length));
}

function linear([from, to], start, end) {
  return (value) => start + ((value - from) / (to - from)) * (end - start);
}

function heightOf(chart, isNarrow) {
  if (!chart.y.rows) return isNarrow ? 110 : 190;
  return chart.y.rows * (chart.y.ticks.length ? 22 : 8);
}

function axes(chart, { x, y }) {
  const [[left, right], [bottom, top]] = [chart.x.range.map(x), chart.y.range.map(y)];
  const rule = (style, ...points) => svg("path", { class: style, d: through(points) });
  const text = (x, y, anchor, words) =>
    svg("text", { x, y, dy: "0.35em", "text-anchor": anchor }, words);
  return [
    ...chart.y.ticks.flatMap(([value, words]) => [
      ...(chart.y.rows ? [] : [rule("gridline", [left, y(value)], [right, y(value)])]),
      text(left - 6, y(value), "end", words),
    ]),
    ...chart.x.ticks.flatMap(([value, words]) => [
      rule("axis", [x(value), bottom], [x(value), bottom + 4]),
      text(x(value), bottom + 14, "middle", words),
    ]),
    rule("axis", [left, top], [left, bottom], [right, bottom]),
    text((left + right) / 2, bottom + 32, "middle", chart.x.label),
  ];
}

function drawMark(mark, scales) {
  return svg("g", { class: `mark-${mark.kind} ${mark.style}` }, ...MARKS[mark.kind](mark, scales));
}

// `margins` leave room on the left for the ticks, and on the right for the values of bars.
function drawChart(chart, marks, { width, isNarrow, margins: [left, right] }) {
  const bottom = TOP + heightOf(chart, isNarrow);
  const x = linear(chart.x.range, left, width - right);
  const y = linear(chart.y.range, bottom, TOP);
  const place = (xs, ys) => (xs ?? chart.grid).map((value, i) => [x(value), y(ys[i])]);
  const scales = { x, y, width, place };
  const layers = BACK_TO_FRONT.flatMap((kind) => marks.filter((mark) => mark.kind === kind));
  const bars = marks.filter((mark) => mark.kind === "bar");
  const rows = bars.map((bar) => `${chart.y.ticks[bar.y[0]][1]}, ${bar.text}`);
  const label = [chart.y.label, chart.x.label, ...rows].join("; ");
  return svg(
    "svg",
    { width, height: bottom + BOTTOM, role: "img", "aria-label": label },
    ...axes(chart, scales),
    ...layers.map((mark) => drawMark(mark, scales)),
  );
}

// A small sample of a mark, for the key.
function sampleOf(mark) {
  const samples = {
    line: { x: [0, 30], y: [7, 7] },
    area: { x: [4, 26], y: [1, 1], upper: [13, 13] },
    points: { x: [15], y: [7] },
  };
  const place = (xs, ys) => xs.map((x, i) => [x, ys[i]]);
  const sample = drawMark({ ...mark, ...samples[mark.kind] }, { place });
  return svg("svg", { width: 30, height: 14, "aria-hidden": true }, sample);
}
