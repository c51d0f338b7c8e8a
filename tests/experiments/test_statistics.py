import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from qaplab.experiments import plot_time_to_target, rank_test, summarise


def invented_runs(costs, maximize=False):
    rows = [("a", method, seed, cost) for method, series in costs.items() for seed, cost in enumerate(series)]
    runs = pd.DataFrame(rows, columns=["instance", "method", "seed", "cost"])
    return runs.assign(gap=np.nan, reached=runs.cost <= 2, maximize=maximize, seconds=runs.seed + 1.0)


def invented_gaps(gaps):
    return invented_runs(gaps).assign(gap=lambda runs: runs.cost)


def test_far_from_a_gap_of_zero_the_interval_is_students():
    row = summarise(invented_gaps({"m": [2, 3, 4]})).iloc[0]
    assert list(row) == pytest.approx([3, 3, 3 - 4.3027 / 3**0.5, 3 + 4.3027 / 3**0.5, 2, 1], abs=1e-3)


@given(st.lists(st.sampled_from([0, 0, 0, -1e-13, 0.01, 0.3, 40]), min_size=2, max_size=30))
def test_an_interval_holds_its_mean_and_stays_above_zero(gaps):
    row = summarise(invented_gaps({"m": gaps})).iloc[0]
    assert 0 <= row.low <= row["mean gap"] + 1e-9 <= row.high + 2e-9 < np.inf


def test_a_run_that_beats_the_best_known_lifts_the_floor():
    assert summarise(invented_gaps({"m": [-0.5, 0, 0]})).low.iloc[0] < -0.5


def test_costs_have_no_floor():
    assert summarise(invented_runs({"m": [0, 0, 3]})).low.iloc[0] == pytest.approx(1 - 4.3027, abs=1e-3)


def test_one_run_has_no_interval():
    assert summarise(invented_gaps({"hit": [0], "miss": [1]}))[["low", "high"]].isna().all(axis=None)


def test_the_interval_covers_the_mean_of_rare_misses_where_students_does_not():
    rng = np.random.default_rng(0)
    gaps = (rng.random((600, 30)) < 0.3) * rng.exponential(1, (600, 30))
    table = summarise(invented_gaps(dict(enumerate(gaps))))
    reach = stats.t.ppf(0.975, 29) * stats.sem(gaps, axis=1)
    assert np.mean(abs(gaps.mean(axis=1) - 0.3) <= reach) < 0.92 < np.mean((table.low <= 0.3) & (table.high >= 0.3))


def duel(wins, losses, ties=0):
    return invented_runs({"x": [0] * wins + [2] * losses + [1] * ties, "y": [1] * (wins + losses + ties)})


@pytest.mark.parametrize(("wins", "losses"), [(11, 3), (12, 4), (3, 11), (5, 5), (1, 0), (620, 540)])
def test_with_two_methods_it_is_the_sign_test(wins, losses):
    assert rank_test(duel(wins, losses, ties=3)).p.iloc[1] == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), min_size=1, max_size=9))
def test_the_rank_test_counts_every_way_to_flip_the_signs(contests):
    table = rank_test(invented_runs(dict(enumerate(zip(*contests, strict=True)))))
    ranks = stats.rankdata(contests, axis=1)
    signs = np.array(list(itertools.product([-1, 1], repeat=len(contests))))
    for rival in table.index[1:]:
        behind = ranks[:, rival] - ranks[:, table.index[0]]
        assert table.p[rival] == pytest.approx(min(1, 3 * np.mean(abs(signs @ behind) >= behind.sum())))


@pytest.mark.parametrize("contests", [14, 16])
def test_two_equal_methods_are_told_apart_at_most_one_time_in_twenty(contests):
    scores = np.arange(contests + 1)
    exact = np.array([rank_test(duel(wins, contests - wins)).p.iloc[1] for wins in scores])
    normal = 2 * stats.norm.sf(abs(2 * scores - contests) / contests**0.5)  # the usual approximation fails this
    chances = stats.binom.pmf(scores, contests, 0.5)
    assert chances[exact <= 0.05].sum() <= 0.05
    assert chances[normal <= 0.05].sum() > 0.05


def test_the_leader_of_four_equal_methods_is_seldom_believed():
    rng = np.random.default_rng(0)
    trials = [rank_test(invented_runs(dict(enumerate(rng.integers(0, 5, (4, 20)))))).p.min() for _ in range(400)]
    assert 0 < np.mean(np.array(trials) <= 0.05) <= 0.05


@pytest.mark.parametrize(("maximize", "order"), [(False, ["low", "high"]), (True, ["high", "low"])])
def test_the_rank_test_finds_a_steady_lead(maximize, order):
    table = rank_test(invented_runs({"low": range(10), "high": range(1, 11)}, maximize))
    assert (list(table.index), list(table["mean rank"])) == (order, [1, 2])
    assert table.p.iloc[1] == pytest.approx(2 / 2**10)


def test_the_rank_test_sees_no_lead_in_a_tie():
    assert rank_test(invented_runs({"x": [1, 1], "y": [1, 1]})).p.iloc[1] == 1


def test_runs_that_miss_the_target_hold_the_curve_down():
    times, shares = plot_time_to_target(invented_runs({"$x_$": [1, 9, 2, 9]})).axes[0].lines[0].get_data()
    assert (list(times[1:]), list(shares)) == ([1, 3, 4], [0, 25, 50, 50])
