// Whether pictures are described, and how they look in the present theme.

const CANVAS_SIDE = 150;

function groundOf(element) {
  const behind = element.parentElement ? groundOf(element.parentElement) : ["white"];
  return [...behind, getComputedStyle(element).backgroundColor];
}

/** The luminance of a sample of the picture's pixels, as a browser would paint them. */
function paint(picture, { ground, paper = "transparent", filter = "none" }) {
  const [sheet, page] = [0, 1].map(() =>
    new OffscreenCanvas(CANVAS_SIDE, CANVAS_SIDE).getContext("2d", { willReadFrequently: true }),
  );
  const fill = (pen, colour) => {
    pen.fillStyle = colour;
    pen.fillRect(0, 0, CANVAS_SIDE, CANVAS_SIDE);
  };
  fill(sheet, paper);
  sheet.imageSmoothingEnabled = false;
  if (picture) sheet.drawImage(picture, 0, 0, CANVAS_SIDE, CANVAS_SIDE);
  for (const colour of ground) fill(page, colour);
  page.filter = filter;
  page.drawImage(sheet.canvas, 0, 0);
  const { data } = page.getImageData(0, 0, CANVAS_SIDE, CANVAS_SIDE);
  const luminances = new Float32Array(CANVAS_SIDE ** 2);
  for (let i = 0; i < luminances.length; i++) {
    const [red, green, blue] = [data[4 * i], data[4 * i + 1], data[4 * i + 2]];
    luminances[i] = 0.2126 * LINEAR[red] + 0.7152 * LINEAR[green] + 0.0722 * LINEAR[blue];
  }
  return luminances;
}

const LINEAR = Array.from({ length: 256 }, (_, level) =>
  level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4,
);
const contrast = (a, b) => (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);

/** The share of the marks on white paper that keep under 70% of their (log) contrast here. */
async function inkLost(image, source) {
  const picture = Object.assign(new Image(), { src: source });
  await picture.decode();
  const { backgroundColor: paper, filter } = getComputedStyle(image);
  const meant = paint(picture, { ground: ["white"] });
  const shown = paint(picture, { ground: groundOf(image.parentElement), paper, filter });
  const blank = meant.reduce((best, value, i) => (value > meant[best] ? i : best), 0);
  let [marks, lost] = [0, 0];
  meant.forEach((value, i) => {
    if (value > 0.85 * meant[blank]) return;
    const wanted = Math.min(contrast(value, meant[blank]), 4.5);
    marks += 1;
    if (contrast(shown[i], shown[blank]) < wanted ** 0.7) lost += 1;
  });
  return marks ? lost / marks : 1;
}

async function figures(sources) {
  const findings = [];
  for (const image of all("img")) {
    const name = image.closest("figure")?.id || brief(image.src.split("/").pop());
    if (image.alt.trim().split(/\s+/).length < 3) findings.push(`${name} is not described`);
    if (!image.naturalWidth) continue; // a failed request
    const lost = await inkLost(image, sources[image.src] ?? image.src);
    if (lost > 0.02) findings.push(`${name} loses ${Math.round(100 * lost)}% of its ink`);
  }
  return [...findings, ...all("article svg:has(text):not(mjx-container *)").flatMap(drawing)];
}

/** A drawing in the page takes the theme's ground, and axe does not judge its lettering. */
function drawing(svg) {
  if (!isShown(svg)) return [];
  const hasName = svg.matches("[aria-label], [aria-labelledby], :has(> title)");
  const isSpoken = hasName || svg.closest("[aria-hidden=true], [role=img][aria-label]");
  const shapes = all("rect, circle", svg).flatMap((shape) => {
    const { fill, fillOpacity, opacity } = getComputedStyle(shape);
    const colour = `color-mix(in srgb, ${fill} ${100 * fillOpacity * opacity}%, transparent)`;
    return fill.startsWith("rgb") ? [{ colour, box: shape.getBoundingClientRect() }] : [];
  });
  const faint = all("text", svg).filter((text) => {
    const { x, y, width, height } = text.getBoundingClientRect();
    const [across, down] = [x + width / 2, y + height / 2];
    const under = shapes.filter(
      ({ box }) => box.left < across && across < box.right && box.top < down && down < box.bottom,
    );
    const ground = [...groundOf(svg), ...under.map((shape) => shape.colour)];
    return width && contrast(tone([...ground, getComputedStyle(text).fill]), tone(ground)) < 4.5;
  });
  const findings = faint.map((text) => `faint lettering: ${named(text)}`);
  return isSpoken ? findings : [...findings, `${named(svg)} is not described`];
}

const tones = new Map();
/** The luminance of these coats of paint, one over another. */
function tone(coats) {
  const key = coats.join();
  if (!tones.has(key)) tones.set(key, paint(null, { ground: coats })[0]);
  return tones.get(key);
}

const isDark = () => tone(groundOf(document.body)) < 0.1;
const images = () => all("img").flatMap((image) => (image.naturalWidth ? [image.src] : []));
