// Typed families of sets, such as {A, B}, {C}, and systems, such as series(A, parallel(B, C)).
"use strict";
Practice.structures = (() => {
  const { Unreadable, label, listed, say } = Practice;
  const QUOTES = /["'“”‘’„«»]/g;
  const INNERMOST = /[{[(]([^{}[\]()]*)[}\])]/g;

  /** The sets, as lists of the names in the way that they were spelt. */
  function readSets(typed) {
    const text = typed.replace(QUOTES, "").trim();
    if (label(text) === say("none")) return [];
    const groups = [...text.matchAll(INNERMOST)].map((match) => match[1]);
    const outside = text.replace(INNERMOST, "").replace(/[\s,;]/g, "");
    if (!groups.length || !["", "{}", "[]", "()"].includes(outside)) throw new Unreadable("sets");
    return groups.map((group) =>
      group.split(/[,;]/.test(group) ? /[,;]/ : /\s/).map((x) => x.trim()).filter(Boolean),
    );
  }

  const atLeast = (k, parts) => (state) => parts.filter((part) => part(state)).length >= k;
  const all = (parts) => atLeast(parts.length, parts);
  const any = (parts) => atLeast(1, parts);
  const runs = (k, parts) => parts.slice(k - 1).map((_, i) => parts.slice(i, i + k));

  /** Each function takes what was typed between its brackets, and gives a structure function. */
  function builders(names) {
    function part(item) {
      if (typeof item === "function") return item;
      if (Array.isArray(item)) throw new Unreadable("bare_group");
      const position = names.map(label).indexOf(label(item));
      if (position >= 0) return (state) => state[position];
      throw new Unreadable("strange_component", { names: listed(names), name: item });
    }
    function parts(items) {
      const list = items.length === 1 ? items.flat() : items; // series([A, B]) is series(A, B)
      if (!list.length) throw new Unreadable("no_parts");
      return list.map(part);
    }
    function counted([k, ...items]) {
      const most = parts(items).length;
      if (!/^\d+$/.test(k) || k < 1 || k > most) throw new Unreadable("count_first", { most });
      return [Number(k), parts(items)];
    }
    function family(items) {
      const sets = items.length === 1 && Array.isArray(items[0][0]) ? items[0] : items;
      if (!sets.length || !sets.every(Array.isArray)) throw new Unreadable("sets");
      return sets.map(parts);
    }
    function consecutive(items) {
      const [, kind] = String(items.at(-1)).match(/^kind\s*=\s*([FG])$/i) ?? [];
      if (!kind) throw new Unreadable("kind");
      const rows = runs(...counted(items.slice(0, -1)));
      return kind.toUpperCase() === "G" ? any(rows.map(all)) : all(rows.map(any));
    }
    const functions = new Map([
      ["series", (items) => all(parts(items))],
      ["parallel", (items) => any(parts(items))],
      ["k_out_of_n", (items) => atLeast(...counted(items))],
      ["consecutive", consecutive],
      ["from_paths", (items) => any(family(items).map(all))],
      ["from_cuts", (items) => all(family(items).map(any))],
    ]);
    return { part, functions };
  }

  const CLOSING = new Map(["()", "[]", "{}"].map((pair) => [...pair]));

  /** The system's truth table as 0s and 1s, in the grader's order of states. */
  function readSystem(typed, names) {
    const { part, functions } = builders(names);
    const text = typed.replace(QUOTES, "").replaceAll(";", ",");
    const tokens = text.split(/([,()[\]{}])/).map((x) => x.trim()).filter(Boolean);

    function stuck(sign) {
      if (tokens.length) return new Unreadable("stuck", { rest: tokens.join("").slice(0, 20) });
      return sign ? new Unreadable("missing", { sign }) : new Unreadable("unfinished");
    }
    function items() {
      const [closing, found] = [CLOSING.get(tokens.shift()), []];
      while (tokens[0] !== closing) {
        if (!tokens.length) throw stuck(closing);
        found.push(item());
        if (tokens[0] === ",") tokens.shift();
        else if (tokens[0] !== closing) throw stuck(closing);
      }
      tokens.shift();
      return found;
    }
    function item() {
      if (CLOSING.has(tokens[0])) return items();
      if (!tokens.length || /^[,)\]}]$/.test(tokens[0])) throw stuck();
      const name = tokens.shift();
      if (tokens[0] !== "(") return name;
      const build = functions.get(label(name).replace(/^rt\./, ""));
      if (build) return build(items());
      throw new Unreadable("strange_function", { name, functions: [...functions.keys()].join(", ") });
    }

    const works = part(item());
    if (tokens.length) throw stuck();
    const state = (row) => names.map((_, i) => (row >> (names.length - 1 - i)) & 1);
    return Array.from({ length: 2 ** names.length }, (_, row) => +works(state(row))).join("");
  }

  return { readSets, readSystem };
})();
