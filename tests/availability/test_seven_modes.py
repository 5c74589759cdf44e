"""Example I of Tan and Rosen, against published values and against mpmath."""

import mpmath
import pytest

import relteach as rt

LINE = rt.datasets.seven_mode_line()
# After a start; at a start; availability without it. The first two are good to nine decimals.
RIGHT = {
    "F1": (0.0292626705, 0.0178286161, 0.8387524208),
    "F2": (0.0342029759, 0.0062008824, 0.8316806690),
    "F3": (0.0001014114, 0, 0.8105782797),
    "F4": (0.0448400405, 0.0687146977, 0.8697957133),
    "F5": (0.201541821, 0.0341746469, 0.8998904503),
    "F6": (0.231238629, 0.100654980, 0.9238180620),
    "F7": (0.231238629, 0, 0.9119432001),
}


def to_its_digits(value):
    return pytest.approx(value, abs=0.5 * 10.0 ** -max(9, len(str(value).partition(".")[2])))


def test_the_line():
    assert LINE.lifetime.reliability(0) == to_its_digits(0.772426177068)
    assert LINE.mtbf() == to_its_digits(27.1563319597)
    assert LINE.mttr() == to_its_digits(6.35161617898)
    assert LINE.availability() == to_its_digits(0.810444490582)


def test_ties_to_the_longest_repair():
    line = rt.datasets.seven_mode_line("longest repair")
    assert line.mttr() == to_its_digits(6.3921041865)
    assert line.availability() == to_its_digits(0.809466403779)


def test_without_f6():
    assert LINE.without("F6").mtbf() == pytest.approx(66.27830973, abs=5e-9)
    assert LINE.without("F6").mttr() == to_its_digits(5.465589268)


@pytest.mark.parametrize("name", RIGHT)
def test_each_mode(name):
    running, starting, without = RIGHT[name]
    assert LINE.stop_probabilities("running")[name] == to_its_digits(running)
    assert LINE.stop_probabilities("start")[name] == to_its_digits(starting)
    assert LINE.gains().without[name] == to_its_digits(without)
    assert LINE.without(name).availability() == to_its_digits(without)


@pytest.mark.parametrize("name", ["F1", "F5", "F6"])
def test_the_integrals_against_mpmath(name):
    def used(mode, x):
        return mpmath.exp(mode.uptime.shape * (x - mpmath.log(mode.uptime.scale)))

    def integrand(x):  # over x = ln t, h dt is shape × H dx
        own = LINE[name].uptime.shape * used(LINE[name], x)
        return own * mpmath.exp(-sum(used(mode, x) for mode in LINE.modes))

    with mpmath.workdps(20):
        area = mpmath.quad(integrand, [-200, -60, -20, -5, 2, 6, 9, 14])
    assert LINE.stop_probabilities("running")[name] == pytest.approx(
        0.772426177068 * float(area), rel=1e-11
    )


def test_the_worksheet():
    sheet = rt.availability.worksheet(LINE, digits=12)
    last = {number: step.table.rows[-1] for number, step in sheet.items()}
    assert list(sheet) == list(range(1, 13))
    assert "Exponential(scale=267783.7)" in repr(sheet[1])
    assert last[2][1] == last[3][1] == pytest.approx(last[5][1]) == pytest.approx(0.772426177068)
    assert "27.1563319597" in repr(sheet[4])
    assert last[7][1:] == pytest.approx((0.772426177068, 0.227573822932, 1))
    assert sheet[8].table.rows[0][-1] == pytest.approx(1.303112732)
    assert "6.35161617898" in sheet[9]._repr_html_()
    assert "0.810444490582" in repr(sheet[10])
    assert sheet[11].title == "The line without F6"
    assert last[11][1:] == pytest.approx((0.810444490582, 0.9238180620))
    assert sheet[12].to_frame()["mode"].tolist() == ["F6", "F7", "F5", "F4", "F1", "F2", "F3"]


def test_step_six_is_as_printed():
    rows = {row[0]: row[1:5] for row in rt.availability.worksheet(LINE)[6].table}
    assert rows["F1"] == pytest.approx((0.0157638, 0.0019603, 0.0001025, 2.023e-6), rel=2e-4)
    assert rows["F6"] == pytest.approx((0.0935225, 0.0069225, 0.0002075, 2.462e-6), rel=3e-4)
    assert rows["residual"] == pytest.approx((0.0197017, 0.0007142, 1.025e-5, 4.309e-8), rel=5e-4)
