// Arithmetic to 256 bits. The grader works a formula out exactly, and with a browser's 53 bits a
// right polynomial, multiplied out, could lose all its digits and be marked wrong.
"use strict";
Practice.arithmetic = (() => {
  const BITS = 256;
  const LARGEST_POWER = 1e12; // exp of more than this is of no use, and its exponent would overflow

  /** A division by zero, the logarithm of a negative number, and the like. */
  class Undefined extends Error {}

  // A number is m × 2^e, where m is zero or has exactly BITS bits.
  function make(m, e = 0) {
    if (m === 0n) return { m, e: 0 };
    const size = m < 0n ? -m : m;
    const excess = size.toString(2).length - BITS;
    const kept = size >> BigInt(excess);
    return { m: m < 0n ? -kept : kept, e: e + excess };
  }

  const whole = (n) => make(BigInt(n));
  const [ZERO, ONE, TWO] = [0, 1, 2].map(whole);
  const magnitude = (x) => (x.m === 0n ? -Infinity : x.e + BITS);
  const negate = (x) => ({ m: -x.m, e: x.e });
  const multiply = (x, y) => make(x.m * y.m, x.e + y.e);
  const subtract = (x, y) => add(x, negate(y));
  const isLess = (x, y) => subtract(x, y).m < 0n;

  function add(x, y) {
    const [large, small] = magnitude(x) < magnitude(y) ? [y, x] : [x, y];
    if (small.m === 0n || large.e - small.e > 2 * BITS) return large;
    return make((large.m << BigInt(large.e - small.e)) + small.m, small.e);
  }

  function divide(x, y) {
    if (y.m === 0n) throw new Undefined();
    return make((x.m << BigInt(2 * BITS)) / y.m, x.e - y.e - 2 * BITS);
  }

  /** From text such as "-9.05e-1". */
  function decimal(text) {
    const [digits, exponent = "0"] = text.toLowerCase().split("e");
    const [before, after = ""] = digits.split(".");
    const shift = Number(exponent) - after.length;
    const scale = power(whole(10), make(BigInt(Math.min(Math.abs(shift), LARGEST_POWER))));
    return (shift < 0 ? divide : multiply)(whole(before + after), scale);
  }

  const toNumber = (x) => (x.m === 0n ? 0 : Number(x.m) * 2 ** (1 - BITS) * 2 ** (x.e + BITS - 1));

  /** The whole number that x is, rounding apart, or null. */
  function asWhole(x) {
    const nearest = Math.round(toNumber(x));
    if (!Number.isSafeInteger(nearest)) return null;
    return magnitude(subtract(x, whole(nearest))) < 56 - BITS ? nearest : null;
  }

  function exp(x) {
    if (toNumber(x) < -LARGEST_POWER) return ZERO;
    if (toNumber(x) > LARGEST_POWER) throw new Undefined();
    // The series is short for a small argument, so halve it first and square the result.
    const halvings = Math.max(0, magnitude(x) + 8);
    const small = { m: x.m, e: x.e - halvings };
    let sum = ONE;
    for (let n = 1, term = ONE; magnitude(term) > -BITS; n++) {
      term = divide(multiply(term, small), whole(n));
      sum = add(sum, term);
    }
    for (let i = 0; i < halvings; i++) sum = multiply(sum, sum);
    return sum;
  }

  function log(x) {
    if (x.m <= 0n) throw new Undefined();
    const rough = Math.log(Number(x.m) * 2 ** (1 - BITS)) + (x.e + BITS - 1) * Math.LN2;
    let y = decimal(String(rough));
    for (let i = 0; i < 3; i++) {
      const guess = exp(y); // each step of Halley's method triples the right digits
      y = add(y, multiply(TWO, divide(subtract(x, guess), add(x, guess))));
    }
    return y;
  }

  function power(x, y) {
    const n = asWhole(y);
    if (n === null) return x.m === 0n && y.m > 0n ? ZERO : exp(multiply(y, log(x)));
    let result = ONE;
    for (const bit of Math.abs(n).toString(2)) {
      result = multiply(multiply(result, result), bit === "1" ? x : ONE);
    }
    if (Math.abs(result.e) > 4 * LARGEST_POWER) throw new Undefined();
    return n < 0 ? divide(ONE, result) : result;
  }

  const HALF = divide(ONE, TWO);
  const PI = decimal("3.14159265358979323846264338327950288419716939937510582097494459");
  const STIRLING = [12, -360, 1260, -1680, 1188].map(whole);
  const STIRLING_FROM = 200; // from here on, those five terms give 27 digits

  function gamma(x) {
    const n = asWhole(x);
    if ((n !== null && n <= 0) || toNumber(x) < -STIRLING_FROM) throw new Undefined();
    let product = ONE;
    if (n !== null && n < STIRLING_FROM) {
      for (let i = 2; i < n; i++) product = multiply(product, whole(i));
      return product;
    }
    for (; toNumber(x) < STIRLING_FROM; x = add(x, ONE)) product = multiply(product, x);
    const leading = subtract(multiply(subtract(x, HALF), log(x)), x);
    const terms = STIRLING.map((c, i) => divide(power(x, whole(-2 * i - 1)), c));
    return divide(multiply(exp(terms.reduce(add, leading)), sqrt(multiply(TWO, PI))), product);
  }

  const sqrt = (x) => power(x, HALF);
  const factorial = (x) => gamma(add(x, ONE));

  function binomial(n, k) {
    if (asWhole(k) < 0 || asWhole(subtract(n, k)) < 0) return ZERO;
    return divide(factorial(n), multiply(factorial(k), factorial(subtract(n, k))));
  }

  const operations = {
    add,
    subtract,
    multiply,
    divide,
    power,
    negate,
    exp,
    sqrt,
    gamma,
    factorial,
    binomial,
    ln: log,
    log10: (x) => divide(log(x), log(whole(10))),
    percent: (x) => divide(x, whole(100)),
    abs: (x) => (x.m < 0n ? negate(x) : x),
    min: (...all) => all.reduce((x, y) => (isLess(x, y) ? x : y)),
    max: (...all) => all.reduce((x, y) => (isLess(x, y) ? y : x)),
    brackets: (x) => x,
    e: () => exp(ONE),
    pi: () => PI,
  };
  return { Undefined, decimal, toNumber, operations };
})();
