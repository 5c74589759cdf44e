// Native controls. Each gives its element, and a function that reads its setting as numbers.

let controlsMade = 0;

function slider({ label, options, start }) {
  const id = `explorer-control-${++controlsMade}`;
  const input = html("input", { id, type: "range", min: 0, max: options.length - 1, value: start });
  const shown = html("span", { class: "explorer-value", "aria-hidden": true });
  const name = () => {
    shown.textContent = options[input.value];
    input.setAttribute("aria-valuetext", options[input.value]);
  };
  input.addEventListener("input", name);
  name();
  const parts = [html("label", { for: id }, label), shown, input];
  return {
    element: html("div", { class: "explorer-slider" }, ...parts),
    read: () => [Number(input.value)],
  };
}

function ticked(type, { label, options }, isOn) {
  const name = `explorer-control-${++controlsMade}`;
  const inputs = options.map(() => html("input", { type, name }));
  inputs.forEach((input, i) => (input.checked = isOn(i)));
  const labels = options.map((option, i) => html("label", {}, inputs[i], option));
  return { inputs, element: html("fieldset", {}, html("legend", {}, label), ...labels) };
}

function choice(control) {
  const { inputs, element } = ticked("radio", control, (i) => i === 0);
  return { element, read: () => [inputs.findIndex((input) => input.checked)] };
}

function switches(control) {
  const { inputs, element } = ticked("checkbox", control, () => true);
  return { element, read: () => inputs.map((input) => Number(input.checked)) };
}

const CONTROLS = { slider, choice, switches };
