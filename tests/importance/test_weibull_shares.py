"""The sum at equal steps, against mpmath and against the general quadrature."""

import mpmath as mp
import numpy as np
import pytest
from support.brute_force import bridge_chain, grid, random_case

import relteach as rt
from relteach.importance._weibull_shares import weibull_shares

SYSTEMS = [
    rt.k_out_of_n(10, *range(20)),
    bridge_chain(3),
    grid(3),
    *filter(rt.System.is_semi_coherent, (random_case(seed).system for seed in range(12))),
]


def test_against_mpmath():
    parameters = {"A": (0.7, 3.0), "B": (4.0, 1.0), "C": (1.5, 900.0)}
    lives = {c: rt.Weibull(shape=k, scale=s) for c, (k, s) in parameters.items()}

    def cause(c, t):
        used = {c: (t / s) ** k for c, (k, s) in parameters.items()}
        a, b, r = (mp.exp(-x) for x in used.values())
        critical = {"A": (1 - b) * r, "B": (1 - a) * r, "C": a + b - a * b}[c]
        return parameters[c][0] * used[c] / t * mp.exp(-used[c]) * critical

    expected = [mp.quad(lambda t, c=c: cause(c, t), [0, 1, 2, 30, 300, 1e4]) for c in lives]
    shares = weibull_shares(rt.series(rt.parallel("A", "B"), "C").lifetime(lives))
    np.testing.assert_allclose(shares, np.array(expected, float), rtol=1e-10)


@pytest.mark.parametrize("seed", range(len(SYSTEMS)))
def test_against_the_general_quadrature(seed):
    system, rng = SYSTEMS[seed], np.random.default_rng(seed)
    unit = 10.0 ** rng.choice([-40, 0, 40])
    lives = {
        c: rt.Weibull(shape=rng.uniform(0.8, 3), scale=unit * 10 ** rng.uniform(0, 1))
        for c in system.components
    }
    general = rt.importance.barlow_proschan(system, lives, horizon=1e9 * unit)
    np.testing.assert_allclose(weibull_shares(system.lifetime(lives)), [*general.values()], 1e-10)


@pytest.mark.parametrize(
    "other",
    [
        rt.Weibull(shape=2, scale=1, location=0.5),
        rt.Weibull(shape=500, scale=1),
        rt.Gamma(shape=2, scale=1),
    ],
)
def test_what_it_cannot_do_is_left_to_the_quadrature(other):
    system, lives = rt.series("A", "B"), {"A": rt.Exponential(rate=1), "B": other}
    assert weibull_shares(system.lifetime(lives)) is None
    # A's rate is 1, so its share is the system's mean life.
    share = rt.importance.barlow_proschan(system, lives)["A"]
    assert share == pytest.approx(system.lifetime(lives).mean(), rel=1e-9)
