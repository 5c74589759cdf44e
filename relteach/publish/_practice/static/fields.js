// The controls for one field of an answer. Each has its `element`, `get`, which gives null while
// it is empty, and `set`, which takes what `get` gave.
"use strict";
Practice.fields = (() => {
  const { Unreadable, element, say, expressions, structures, marking } = Practice;

  /** Formulas that are put on the page after MathJax has gone through it. */
  function fill(target, put) {
    window.MathJax?.typesetClear?.([target]);
    put(target);
    window.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([target]));
  }

  const symbolsOf = (form) => Object.keys(form.probes[0]);
  const HELP = {
    number: ({ digits, probability }) => say(probability ? "help_probability" : "help_number", { digits }),
    formula: (form) => say("help_formula", { symbols: symbolsOf(form).join(", ") }),
    model: ({ names }) => say("help_model", { names: names.join(", ") }),
    sets: () => say("help_sets"),
  };

  /** How the text is understood, where the reader could be in doubt. */
  function reading(form, text) {
    if (form.kind === "formula") {
      const latex = expressions.asLatex(expressions.parse(text, symbolsOf(form)));
      return [say("read_as"), " ", element("span", { class: "math" }, `\\(\\displaystyle ${latex}\\)`)];
    }
    const value = marking.encode(form, text);
    if (form.kind === "sets") {
      const sets = structures.readSets(text).map((names) => `{${names.join(", ")}}`);
      return [say("read_as"), " ", sets.join(", ") || say("none")];
    }
    if (form.kind !== "number" || Number(text) === value) return [];
    return [`${say("read_as")} ${typeof value === "number" ? Number(value.toPrecision(12)) : value}`];
  }

  function textField(form, title, id) {
    const isLong = ["formula", "model", "sets"].includes(form.kind);
    const input = element(form.kind === "model" ? "textarea" : "input", {
      id,
      class: isLong ? "practice-long" : "",
      maxlength: 2000,
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      "aria-describedby": `${id}-help ${id}-echo`,
    });
    const echo = element("div", { id: `${id}-echo`, class: "practice-echo" });
    const get = () => input.value.trim() || null;

    /** Show how the text is read. While it is being typed, a fault is no news. */
    function explain(withFault) {
      let [shown, fault] = [[], ""];
      try {
        if (get()) shown = reading(form, get());
      } catch (error) {
        const isTooDeep = ["RangeError", "InternalError"].includes(error.name);
        if (!(isTooDeep || error instanceof Unreadable)) throw error;
        if (withFault) fault = isTooDeep ? say("too_deep") : error.message;
      }
      input.setAttribute("aria-invalid", Boolean(fault));
      const put = () => echo.replaceChildren(...shown, fault);
      if (form.kind === "formula") fill(echo, put);
      else put();
      return fault;
    }
    input.oninput = () => explain(false);

    const help = element("div", { id: `${id}-help`, class: "practice-help" }, HELP[form.kind]?.(form) ?? "");
    return {
      element: element("div", {}, element("label", { for: id }, title), input, echo, help),
      get,
      set(text) {
        input.value = text;
        explain(false);
      },
      fault: () => explain(true),
      focus: () => input.focus(),
    };
  }

  function menu(options, attributes) {
    const choices = options.map((option) => element("option", {}, String(option)));
    const select = element("select", attributes, element("option", { value: "" }, say("choose")), ...choices);
    return {
      select,
      get: () => options[select.selectedIndex - 1] ?? null,
      set: (option) => (select.selectedIndex = options.indexOf(option) + 1),
    };
  }

  function choiceField(form, title, id) {
    if (!form.options.length) return textField(form, title, id);
    const { select, get, set } = menu(form.options, { id });
    return { element: element("div", {}, element("label", { for: id }, title), select), get, set };
  }

  function group(title, help, controls) {
    const below = element("div", { class: "practice-help" }, help);
    return element("fieldset", {}, element("legend", {}, title), ...controls, below);
  }

  function subsetField({ options }, title) {
    const boxes = options.map(() => element("input", { type: "checkbox" }));
    const labels = options.map((option, i) => element("label", {}, boxes[i], option));
    return {
      element: group(title, say("help_subset"), labels),
      get: () => options.filter((_, i) => boxes[i].checked),
      set: (chosen) => boxes.forEach((box, i) => (box.checked = chosen.includes?.(options[i]))),
    };
  }

  function rankingField({ names }, title) {
    const menus = names.map(() => menu(names));
    const labels = menus.map(({ select }, i) => element("label", {}, `${i + 1}.`, select));
    return {
      element: group(title, say("help_ranking"), labels),
      get: () => (menus.some((x) => x.get()) ? menus.map((x) => x.get() ?? "") : null),
      set: (order) => menus.forEach((x, i) => x.set(order[i])),
    };
  }

  const CONTROLS = { choice: choiceField, subset: subsetField, ranking: rankingField };
  return { fill, make: (form, title, id) => (CONTROLS[form.kind] ?? textField)(form, title, id) };
})();
