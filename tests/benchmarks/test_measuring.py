"""The benchmark must notice a wrong answer, however quick."""

import pytest
from benchmarks.side_by_side import life_data, measuring


@pytest.fixture(autouse=True)
def two_runs(monkeypatch):
    monkeypatch.setattr(measuring, "MOST_RUNS", 2)


def curve_row(peer):
    ours = life_data.kaplan_meier_relteach
    return life_data.row("curve", 5_000, 1, life_data.censored_weibull, ours, {"peer": peer}, 1e-11)


def test_answers_that_agree_are_measured(monkeypatch):
    monkeypatch.setattr(measuring.Runs, "least", 1.0)  # some clocks are too coarse for a short run
    result = measuring.measure(curve_row(life_data.kaplan_meier_scipy))
    assert result.peer == "peer" and result.our_bytes > 5_000 * 8


@pytest.mark.parametrize(
    "spoil", [lambda x: x * (1 + 1e-9), lambda x: x[:1], lambda x: x * float("nan")]
)
def test_answers_that_differ_stop_the_run(spoil):
    with pytest.raises(measuring.DisagreementError, match="curve: 5,000 rows: relteach and peer"):
        measuring.measure(curve_row(lambda *data: spoil(life_data.kaplan_meier_scipy(*data))))
