// A typed number or formula: reading it, working it out, and showing how it was read.
// It is parsed into a tree of {operation, parts}, {number} and {symbol}, and never run as code.
"use strict";
Practice.expressions = (() => {
  const { Unreadable, listed } = Practice;
  const { Undefined, decimal, toNumber, operations } = Practice.arithmetic;

  const GREEK = { α: "alpha", β: "beta", γ: "gamma", Γ: "gamma", η: "eta", θ: "theta",
    λ: "lambda", μ: "mu", π: "pi", σ: "sigma", τ: "tau" };
  const CLOSING = { "(": ")", "[": "]", "{": "}" };
  const ONE_ARGUMENT = ["exp", "ln", "log10", "sqrt", "gamma", "factorial", "abs"];
  const SEVERAL_ARGUMENTS = ["binomial", "min", "max"];
  const SYNONYMS = { log: "ln", lg: "log10", comb: "binomial" };
  const FUNCTIONS = [...ONE_ARGUMENT, ...SEVERAL_ARGUMENTS, ...Object.keys(SYNONYMS)];
  const WITH_POINT = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i;
  const WITH_POINT_OR_COMMA = /^(\d{1,3}( \d{3})+(?!\d)|\d+|(?=[.,]\d))([.,]\d*)?(e[+-]?\d+)?/i;

  const node = (operation, ...parts) => ({ operation, parts });

  /** The same text in plain characters, whatever keyboard or page it came from. */
  function plain(text) {
    return text
      .replace(/[⁻⁰¹²³⁴-⁹]+/g, "^($&)")
      .replace(/[¼-¾⅐-⅞]/g, " $&") // or 1½ would become 11/2
      .normalize("NFKC")
      .replace(/[−–]/g, "-")
      .replace(/[⁄÷:]/g, "/")
      .replace(/\*\*/g, "^")
      .replace(/[×·⋅]/g, "*")
      .replace(/√/g, "sqrt")
      .replace(/\b(sp|np|math)\./g, "")
      .replace(/[Α-ω]/g, (letter) => GREEK[letter] ?? letter)
      .replace(/\s+/g, " ")
      .trim();
  }

  /** Where there are no symbols, "4.8 e-6" and "4.8x10^-6" can mean only one thing. */
  const withPowersOfTen = (text) =>
    text.replace(/(\d) ?e ?([+-]?) ?(?=\d)/gi, "$1e$2").replace(/(\d) ?x ?(?=10\^)/gi, "$1*");

  class Parser {
    constructor(text, symbols) {
      this.rest = symbols.length ? plain(text) : withPowersOfTen(plain(text));
      this.symbols = symbols;
      // Whoever parts arguments with semicolons is keeping the comma for decimals.
      this.separator = this.rest.includes(";") ? ";" : ",";
      this.commaIsDecimal = true;
    }

    /** Move past the pattern if it comes next, and return what it matched. */
    take(pattern) {
      const [found] = this.rest.match(pattern) ?? [];
      if (found) this.rest = this.rest.slice(found.length).trimStart();
      return found;
    }

    expect(sign) {
      if (!this.rest.startsWith(sign)) this.giveUp("missing", { sign });
      this.take(/^./);
    }

    giveUp(atTheEnd, values) {
      if (!this.rest) throw new Unreadable(atTheEnd, values);
      if (/^[.,]\d/.test(this.rest)) throw new Unreadable("thousands");
      throw new Unreadable("stuck", { rest: this.rest.slice(0, 20) });
    }

    all() {
      const tree = this.sum();
      if (this.rest) this.giveUp();
      return tree;
    }

    sum() {
      let tree = this.product();
      for (let sign; (sign = this.take(/^[+-]/)); ) {
        tree = node(sign === "+" ? "add" : "subtract", tree, this.product());
      }
      return tree;
    }

    product() {
      let tree = this.signed();
      for (;;) {
        const sign = this.take(/^[*/]/);
        if (!sign && !/^[\p{L}([{]/u.test(this.rest)) return tree;
        tree = node(sign === "/" ? "divide" : "multiply", tree, this.signed());
      }
    }

    signed() {
      const sign = this.take(/^[+-]/);
      if (sign) return sign === "-" ? node("negate", this.signed()) : this.signed();
      let tree = this.atom();
      for (let mark; (mark = this.take(/^[%!]/)); ) {
        tree = node(mark === "%" ? "percent" : "factorial", tree);
      }
      return this.take(/^\^/) ? node("power", tree, this.signed()) : tree;
    }

    atom() {
      const number = this.take(this.commaIsDecimal ? WITH_POINT_OR_COMMA : WITH_POINT);
      if (number) return { number: number.replaceAll(" ", "").replace(",", ".") };
      const opening = this.take(/^[([{]/);
      if (opening) {
        const inside = this.sum();
        this.expect(CLOSING[opening]);
        return node("brackets", inside);
      }
      return /^\p{L}/u.test(this.rest) ? this.named() : this.giveUp("unfinished");
    }

    /** The longest name that comes next, so that "pq" is p times q, but "exp" is a function. */
    named() {
      const spellings = (name) => [name, name.replace("_", ""), name.replace(/\d+$/, "_$&")];
      const symbols = this.symbols.flatMap((symbol) =>
        spellings(symbol).filter((x) => this.rest.startsWith(x)).map((x) => [x, symbol]),
      );
      const others = [...FUNCTIONS, "pi", "e"].filter((x) => this.rest.toLowerCase().startsWith(x));
      const [[name, symbol] = []] = [...symbols, ...others.map((x) => [x])].sort(
        ([a], [b]) => b.length - a.length,
      );
      const [word] = this.rest.match(/^[\p{L}\w]+/u);
      const isUnit = !this.symbols.length && (name !== word.toLowerCase() || /^min\.?$/.test(this.rest));
      if (!name || isUnit) {
        const values = { name: word, symbols: listed(this.symbols) };
        throw new Unreadable(this.symbols.length ? "strange_symbol" : "not_a_number", values);
      }
      this.rest = this.rest.slice(name.length).trimStart();
      if (symbol) return { symbol };
      return FUNCTIONS.includes(name) ? this.call(SYNONYMS[name] ?? name) : node(name);
    }

    call(name) {
      const opening = this.take(/^[([{]/);
      if (!opening) throw new Unreadable("needs_brackets", { name });
      const [before, hasSeveral] = [this.commaIsDecimal, SEVERAL_ARGUMENTS.includes(name)];
      if (hasSeveral) this.commaIsDecimal = this.separator === ";";
      const parts = [this.sum()];
      const mayGoOn = () => name !== "binomial" && this.rest.startsWith(this.separator);
      while (hasSeveral && (parts.length < 2 || mayGoOn())) {
        this.expect(this.separator);
        parts.push(this.sum());
      }
      this.commaIsDecimal = before;
      this.expect(CLOSING[opening]);
      return node(name, ...parts);
    }
  }

  /** The value where the symbols are as in `point`, or null if there is none. */
  function valueAt(tree, point = {}) {
    const value = ({ number, symbol, operation, parts }) =>
      operation ? operations[operation](...parts.map(value)) : decimal(number ?? point[symbol]);
    try {
      const result = toNumber(value(tree));
      return Number.isFinite(result) ? result : null;
    } catch (error) {
      if (error instanceof Undefined) return null;
      throw error;
    }
  }

  const bracketed = (x) => `\\left(${x}\\right)`;
  const LATEX = {
    add: (x, y) => `${x}+${y}`,
    subtract: (x, y) => `${x}-${y}`,
    multiply: (x, y) => `${x}\\cdot ${y}`,
    divide: (x, y) => `\\frac{${x}}{${y}}`,
    power: (x, y) => `{${x}}^{${y}}`,
    negate: (x) => `-${x}`,
    percent: (x) => `${x}\\,\\%`,
    factorial: (x) => `${bracketed(x)}!`,
    sqrt: (x) => `\\sqrt{${x}}`,
    gamma: (x) => `\\Gamma${bracketed(x)}`,
    binomial: (n, k) => `\\binom{${n}}{${k}}`,
    brackets: bracketed,
    e: () => "e",
    pi: () => "\\pi ",
  };
  // A fraction's bar and a raised exponent show these parts' extent without their brackets.
  const BARE = { divide: [0, 1], power: [1], factorial: [0] };

  function asLatex({ number, symbol, operation, parts }) {
    if (number) return `\\text{${number}}`;
    if (symbol) {
      const [, letters, index] = symbol.match(/^(\D+?)(?:_|(?=\d)|$)(.*)$/);
      const isGreek = Object.values(GREEK).includes(letters);
      return `{${isGreek ? "\\" : ""}${letters}${index && `_{${index}}`}}`;
    }
    const shown = parts.map((part, i) =>
      asLatex(part.operation === "brackets" && BARE[operation]?.includes(i) ? part.parts[0] : part),
    );
    return LATEX[operation]?.(...shown) ?? `\\operatorname{${operation}}${bracketed(shown)}`;
  }

  return { parse: (text, symbols = []) => new Parser(text, symbols).all(), valueAt, asLatex };
})();
