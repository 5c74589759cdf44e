"""What the page makes of typed text, against Python, mpmath and the library."""

import mpmath
import pytest
import sympy as sp

import relteach as rt
from relteach.tasks import Model

pytestmark = pytest.mark.xdist_group("typed answers")

READ = """([form, typed]) => {
    try { return Practice.marking.encode(form, typed); }
    catch (x) { if (x instanceof Practice.Unreadable) return {fault: x.message}; throw x; }
}"""
NUMBER = {"kind": "number"}
POINT = {"p": "0.95", "t": "3", "eta": "23", "x1": "0.25", "n_a": "7", "R": "0.5", "r": "2"}
FORMULA = {"kind": "formula", "probes": [POINT]}
SETS = {"kind": "sets"}
NAMES = ["A", "B", "C", "pump 1", "2"]
MODEL = {"kind": "model", "names": NAMES}


@pytest.fixture
def read(scripts):
    return lambda form, typed: scripts.evaluate(READ, [form, typed])


@pytest.mark.parametrize(
    ("value", "spellings"),
    [
        (0.905, ["0.905", "0,905", "9.05e-1", "9,05E-01", "90.5 %", "90,5%", " .905 ", ",905"]),
        (0.905, ["9.05·10^-1", "9.05 × 10⁻¹", "181/200", "+0.905", "90.5\u00a0%", "０.９０５"]),
        (0.25, ["1/4", "1 / 4", "¼", "2^-2", "2**-2", "(1-0,5)²", "sqrt(1/16)"]),
        (12345.6, ["12 345,6", "12\u202f345.6", "1.23456e4"]),
        (1.234, ["1,234"]),
        (4.8e-6, ["4.8 e-6", "4,8 E - 6", "4.8x10^-6", "4.8 X 10⁻⁶"]),
        (2, ["8:4", "lg(100)", "ln(e^2)"]),
        (-4, ["-2^2", "−4", "1-2-3", "-8/4*2", "2(-2)"]),
        (512, ["2^3^2"]),
        (10, ["binomial(5,2)", "5!/(2! * 3!)", "max(0,5; 10)", "10."]),
        (1e-300, ["1e-300"]),
        ("inf", ["inf", "∞", "Infinity"]),
    ],
)
def test_a_number_is_read_as_people_write_it(read, value, spellings):
    assert [read(NUMBER, text) for text in spellings] == [value] * len(spellings)


@pytest.mark.parametrize(
    ("typed", "exact"),
    [
        ("1 - exp(-1e-30)", "-expm1(-mpf('1e-30'))"),
        ("e^700", "exp(700)"),
        ("ln(1 + 1e-25)", "log1p(mpf('1e-25'))"),
        ("log(1e-400)", "-400 * log(10)"),
        ("log10(2)", "log10(2)"),
        ("2^0,3", "mpf(2) ** mpf('0.3')"),
        ("(-2)^(9/3)", "-8"),
        ("gamma(1 + 1/3)", "gamma(mpf(4) / 3)"),
        ("Γ(0.5)^2 / π", "1"),
        ("gamma(-1.5)", "gamma(-1.5)"),
        ("gamma(250)/gamma(248.5)", "gamma(250) / gamma(248.5)"),
        ("binomial(100, 50)", "binomial(100, 50)"),
        ("binomial(3, 5) + abs(-2) + min(5, 3, 4)", "5"),
    ],
)
def test_arithmetic_agrees_with_mpmath(read, typed, exact):
    with mpmath.workdps(40):
        expected = float(eval(exact, vars(mpmath).copy()))
    assert read(NUMBER, typed) == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("2pt", 5.7),
        ("p(1-p)[t+1]", 0.19),
        ("0,5t^2", 4.5),
        ("t/2p", 1.425),
        ("η t", 69),
        ("x_1 + x₁ + x1 + na + n_a", 14.75),
        ("R^r", 0.25),
        ("sp.exp(0) + Min(t,4) + E^0", 5),
        ("1/(t - 3)", None),
        ("ln(-t)", None),
    ],
)
def test_a_formula_is_read_as_it_is_written_by_hand(read, typed, value):
    assert read(FORMULA, typed) == [value]


def test_a_polynomial_keeps_its_digits_when_multiplied_out(read):
    expanded = str(sp.expand((1 - sp.Symbol("p")) ** 20))
    assert eval(expanded, {"p": 0.95}) != pytest.approx(0.05**20, rel=1, abs=0)
    assert read(FORMULA, expanded) == [pytest.approx(0.05**20, rel=1e-14, abs=0)]


@pytest.mark.parametrize(
    "typed", ["{A, b}, {C}", '[{"A", "B"}, {"C"}]', "{{b a} {c}}", "(A;B); (C)", "{“A”,B,a}{C}"]
)
def test_sets_are_read_in_any_brackets(read, typed):
    assert read(SETS, typed) == [["a", "b"], ["c"]]


@pytest.mark.parametrize(
    ("typed", "system"),
    [
        ("a", rt.series("A")),
        ("Series(A,\n parallel(pump 1, 2),)", rt.series("A", rt.parallel("pump 1", 2))),
        ('rt.k_out_of_n(2, 2, "B", series(B, C))', rt.k_out_of_n(2, 2, "B", rt.series("B", "C"))),
        ("consecutive(2, A, B, C, 2, kind=F)", rt.consecutive(2, *"ABC", 2, kind="F")),
        ("consecutive(2, A, B, C, 2, kind = 'g')", rt.consecutive(2, *"ABC", 2, kind="G")),
        ("from_paths({A, B}, {C})", rt.from_paths([{"A", "B"}, {"C"}])),
        ("from_cuts([{A, B}, {C}])", rt.from_cuts([{"A", "B"}, {"C"}])),
        ("series([A; B])", rt.series("A", "B")),
        ("from_cuts({A, B})", rt.from_cuts([{"A", "B"}])),
    ],
)
def test_a_system_has_the_library_s_truth_table(read, typed, system):
    assert read(MODEL, typed) == Model(NAMES)._encode(system, NAMES)


@pytest.mark.parametrize(
    ("form", "typed", "cause"),
    [
        (NUMBER, "1,234.5", "between thousands"),
        (NUMBER, "1.234.567", "between thousands"),
        (NUMBER, "1 1/2", "from “1/2” on"),
        (NUMBER, "120 hours", "“hours” is no part of a number"),
        (NUMBER, "48.6 min", "“min” is no part"),
        (NUMBER, "556 euros", "“euros” is no part"),
        (NUMBER, "1½", "from “1/2” on"),
        (NUMBER, "1/0", "no value"),
        (NUMBER, "9^9^9^9", "no value"),
        (NUMBER, "1e999", "no value"),
        (NUMBER, "nan", "“nan”"),
        (NUMBER, "3 +", "ends too soon"),
        (NUMBER, "(3", "“)” is missing"),
        (NUMBER, "<b>1</b>", "from “<b>1</b>” on"),
        (FORMULA, "p * q", "but not 'q'"),
        (FORMULA, "exp t", "brackets after exp"),
        (FORMULA, "x12", "from “2” on"),
        (SETS, "A, B", "in braces"),
        (SETS, "{A, B}, C", "in braces"),
        (SETS, "{A, B}, {C", "in braces"),
        (MODEL, "series(A, D)", "there is no 'D'"),
        (MODEL, "series(A, B", "“)” is missing"),
        (MODEL, "series(A) B", "from “B” on"),
        (MODEL, "constructor(A)", "no “constructor”"),
        (MODEL, "series()", "no components"),
        (MODEL, "(A, B)", "how the parts"),
        (MODEL, "parallel({A, B}, {C})", "how the parts"),
        (MODEL, "k_out_of_n(3, A, B)", "from 1 to 2"),
        (MODEL, "consecutive(2, A, B, C)", "kind=F"),
        (MODEL, "from_paths(A, B)", "in braces"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, form, typed, cause):
    assert cause in read(form, typed)["fault"]


def entries(**values):
    return {"entries": {key: {"value": value} for key, value in values.items()}}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (["16.836", None, None], "16.836 was read as marking the decimals"),
        (["16,836", None, None], "16,836 was read as marking the decimals"),
        (["17.836", None, None], ""),
        (["16836", "{AB}", None], "“ab”"),
        (["16836", "{A}", None], ""),
        (["16836", "{A, B}", "1/2t"], "needs brackets"),
        (["16836", "{A, B}", "ln(-t)"], "no real value"),
    ],
)
def test_a_slip_in_typing_is_pointed_out(scripts, typed, words):
    kinds = {"mean": NUMBER, "cuts": SETS, "h": FORMULA}
    fields = [{"key": x, "spelt": x, "tolerance": 1e-3, **form} for x, form in kinds.items()]
    variant = {
        "form": {"kind": "entries", "named": True, "fields": fields},
        "right": entries(mean=16835.5, cuts=[["a", "b"]], h=[1 / 6]),
        "mistaken": [],
    }
    problem = {"points": 3, "mistakes": [], "variants": [variant]}
    advice = scripts.evaluate("all => Practice.slips.advice(...all)", [problem, variant, typed])
    assert words in advice and bool(words) == bool(advice)
