// Making elements. A child that is a string stays text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function through(points) {
  return points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}

// Drawings are made at their true size, never scaled, so that text stays readable on a phone.
function whenWidthChanges(element, redraw) {
  let drawnAt = element.clientWidth;
  new ResizeObserver(() => {
    if (!element.clientWidth || element.clientWidth === drawnAt) return;
    drawnAt = element.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(element);
}
