// Where an answer is not right, the fault may lie in how it was typed. The grader has no such
// trouble, so this is said beside its verdict and never changes it.
"use strict";
Practice.slips = (() => {
  const { say, marking } = Practice;
  const MAY_BE_THOUSANDS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

  /** The names in any right or mistaken family of sets, in any variant. */
  function namesUsed({ variants }, { key }) {
    const answers = variants.flatMap(({ right, mistaken }) => [right, ...mistaken]);
    return answers.flatMap((x) => (key ? (x.entries[key]?.value ?? []) : x).flat());
  }

  const SLIPS = {
    number({ typed, isRight }) {
      const whole = typed.replace(/[.,]/, "");
      return MAY_BE_THOUSANDS.test(typed) && isRight(whole) && say("as_decimals", { typed });
    },
    formula: ({ field, typed }) =>
      say(marking.encode(field, typed).includes(null) ? "formula_undefined" : "formula_misread"),
    sets({ problem, field, typed }) {
      const known = namesUsed(problem, field);
      const name = marking.encode(field, typed).flat().find((x) => !known.includes(x));
      return name && say("strange_name", { name });
    },
  };

  /** Advice on the first field that may have been misread. `typed` has a value for each field. */
  function advice(problem, variant, typed) {
    const { form } = variant;
    const credits = (values) => marking.judge(problem, variant, form.fields ? values : values[0]).credits;
    const earned = credits(typed);
    const found = (form.fields ?? [form]).map((field, i) => {
      const isRight = (other) => credits(typed.map((x, j) => (j === i ? other : x)))[i] === 1;
      const isWrong = typed[i] !== null && earned[i] < 1;
      return isWrong && SLIPS[field.kind]?.({ problem, field, typed: typed[i], isRight });
    });
    return found.find(Boolean) ?? "";
  }

  return { advice };
})();
