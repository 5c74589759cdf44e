// The grader's rules, for each kind of answer. They follow relteach/tasks/_kinds line by line, and
// a test gives both the same answers. A `form` is one from _forms.py.
"use strict";
Practice.marking = (() => {
  const { Unreadable, label, listed, say, expressions, structures } = Practice;

  function isClose(handed, expected, tolerance, scale = expected) {
    if (typeof handed !== "number" || typeof expected !== "number") return false;
    return Math.abs(handed - expected) <= (tolerance * Math.abs(scale) || 1e-12);
  }
  const distinct = (names) => [...new Set(names)].sort();
  const same = (names, others) => String([...names].sort()) === String([...others].sort());

  // `encode` turns what was typed into what a notebook would hand over. `credit` is the share of
  // the marks, and `remark` helps with an answer that is wrong in no named way.
  const number = {
    encode(form, typed) {
      const [, sign] = typed.trim().match(/^\+?(-?)(∞|inf|infinity)$/i) ?? [];
      if (sign !== undefined) return `${sign}inf`;
      const value = expressions.valueAt(expressions.parse(typed));
      if (value === null) throw new Unreadable("undefined");
      return value;
    },
    credit(form, handed, expected, slack = 1) {
      if (typeof expected === "string") return +(handed === expected);
      const scale = form.probability ? Math.min(Math.abs(expected), Math.abs(1 - expected)) : expected;
      return +isClose(handed, expected, form.tolerance * slack, scale);
    },
    remark(form, handed, expected) {
      const { probability, tolerance } = form;
      if (probability && (handed < 0 || handed > 1)) return say("not_a_probability");
      if (this.credit(form, handed, expected, Math.max(5, 5e-3 / tolerance))) return say("close");
      const looksRight = probability && isClose(handed, expected, tolerance) && expected > 0.5;
      return looksRight ? say("near_one") : "";
    },
  };

  const formula = {
    encode({ probes }, typed) {
      const tree = expressions.parse(typed, Object.keys(probes[0]));
      return probes.map((point) => expressions.valueAt(tree, point));
    },
    credit: ({ tolerance }, handed, expected, slack = 1) =>
      +expected.every((value, i) => isClose(handed[i], value, tolerance * slack)),
    remark(form, handed, expected) {
      return this.credit(form, handed, expected, 1e-3 / form.tolerance) ? say("close_formula") : "";
    },
  };

  const model = {
    encode: ({ names }, typed) => structures.readSystem(typed, names),
    credit: (form, handed, expected) => +(handed === expected),
    remark(form, handed, expected) {
      const differences = [...handed].map((works, i) => works + expected[i]);
      if (!differences.includes("01")) return say("hopeful");
      return say(differences.includes("10") ? "redraw" : "gloomy");
    },
  };

  const sets = {
    encode: (form, typed) => structures.readSets(typed).map((names) => distinct(names.map(label))),
    counts(handed, expected) {
      const [theirs, ours] = [handed, expected].map((family) =>
        distinct(family.map((names) => JSON.stringify(distinct(names)))),
      );
      const right = theirs.filter((names) => ours.includes(names)).length;
      return [right, theirs.length - right];
    },
    credit({ partial }, handed, expected) {
      if (!expected.length) return +!handed.length;
      const [right, wrong] = this.counts(handed, expected);
      const share = Math.max(0, right - wrong) / expected.length;
      return partial ? share : +(share === 1);
    },
    remark(form, handed, expected) {
      const [right, wrong] = this.counts(handed, expected);
      if (!right) return "";
      return wrong ? say("wrong_sets", { all: right + wrong, wrong }) : say("more_sets");
    },
  };

  const choice = {
    encode: (form, chosen) => (typeof chosen === "boolean" ? chosen : label(chosen)),
    credit: (form, handed, expected) => +(handed === expected),
  };

  const subset = {
    encode: (form, chosen) => chosen.map(label),
    credit: (form, handed, expected) => +same(handed, expected),
  };

  // The right answer is a list of ties, within which any order will do.
  const ranking = {
    encode: (form, names) => names.map(label),
    credit(form, handed, expected) {
      const places = handed.map((name) => expected.findIndex((tie) => tie.includes(name)));
      return +(same(handed, expected.flat()) && places.every((x, i) => !i || places[i - 1] <= x));
    },
    remark: (form, handed, expected) => (same(handed, expected.flat()) ? "" : say("each_name")),
  };

  // What is typed, and what is handed over, has a value for each field: null if it is left empty.
  const entries = {
    encode: ({ fields }, typed) =>
      fields.map((field, i) => (typed[i] === null ? null : of(field).encode(field, typed[i]))),
    credits: ({ fields }, handed, expected) =>
      fields.map((field, i) => {
        const entry = expected.entries[field.key];
        return handed[i] === null || !entry ? 0 : of(field).credit(field, handed[i], entry.value);
      }),
    credit(form, handed, expected) {
      const total = this.credits(form, handed, expected).reduce((sum, x) => sum + x);
      const size = Object.keys(expected.entries).length;
      return form.named || size === handed.length ? total / size : 0;
    },
    remark(form, handed, expected) {
      const { fields, named } = form;
      const empty = fields.filter((_, i) => handed[i] === null).map((field) => field.spelt);
      if (empty.length) return say("no_entry", { names: listed(empty) });
      const credits = this.credits(form, handed, expected);
      const wrong = fields.filter((_, i) => credits[i] < 1);
      const names = wrong.map((x) => (named ? listed([x.spelt]) : say("entry", { number: x.key })));
      const [first] = wrong;
      const detail = remark(first, handed[fields.indexOf(first)], expected.entries[first.key].value);
      const again = wrong.length < fields.length && say("look_again", { names: names.join(", ") });
      return [again, detail && say("detail", { name: names[0], detail })].filter(Boolean).join(" ");
    },
  };

  const KINDS = { number, formula, model, sets, choice, subset, ranking, entries };
  const of = (form) => KINDS[form.kind];
  const remark = (form, handed, expected) => of(form).remark?.(form, handed, expected) ?? "";

  /** The verdict on what was typed for one variant of a problem. It may throw Unreadable. */
  function judge({ points, mistakes }, { form, right, mistaken }, typed) {
    const kind = of(form);
    const handed = kind.encode(form, typed);
    const credit = kind.credit(form, handed, right);
    const credits = kind.credits?.(form, handed, right) ?? [credit];
    if (credit === 1) return { outcome: "right", credits, message: "", mistake: null };
    const outcome = credit * points >= 0.005 ? "partly right" : "wrong"; // marks have two decimals
    const known = mistakes.find((_, i) => kind.credit(form, handed, mistaken[i]) === 1);
    const message = known ? known.hint : remark(form, handed, right);
    return { outcome, credits, message, mistake: known?.name ?? null };
  }

  return { judge, encode: (form, typed) => of(form).encode(form, typed) };
})();
