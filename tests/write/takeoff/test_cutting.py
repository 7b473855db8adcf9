import functools
import itertools
import random
from collections import Counter

import pytest

from bimcap.write.takeoff.cutting import plan_cuts


def random_pieces(seed, lengths, most):
    rng = random.Random(seed)
    shortest, longest = rng.choice([40, 200, 380]), rng.choice([420, 700, 1200])
    return Counter({rng.randint(shortest, longest): rng.randint(1, most) for _ in range(lengths)})


def cut(plan):
    assert all(sum(pattern) <= 1200 for pattern in plan.patterns)
    return Counter(length for pattern in plan.patterns.elements() for length in pattern)


@functools.cache
def fewest_bars(pieces):
    """By trying every way to fill the bar that holds the first piece."""
    if not pieces:
        return 0
    choices = (chosen for size in range(len(pieces)) for chosen in itertools.combinations(pieces[1:], size))
    rests = {tuple((Counter(pieces[1:]) - Counter(c)).elements()) for c in choices if pieces[0] + sum(c) <= 1200}
    return 1 + min(map(fewest_bars, rests))


@pytest.mark.parametrize(
    ("pieces", "bars"),
    [({}, 0), ({1200: 3}, 3), ({400: 30}, 10), ({401: 30}, 15), ({700: 100, 500: 100}, 100), ({601: 50, 10: 5}, 50)],
)
def test_plans_known_by_hand(pieces, bars):
    plan = plan_cuts(Counter(pieces))
    assert (plan.bars, plan.lower_bound, cut(plan)) == (bars, bars, Counter(pieces))


@pytest.mark.parametrize("seed", range(25))
def test_the_bound_is_never_above_the_best_plan(seed):
    pieces = random_pieces(seed, 4, 3)
    plan = plan_cuts(pieces)
    assert plan.lower_bound <= fewest_bars(tuple(sorted(pieces.elements()))) <= plan.bars


@pytest.mark.parametrize("seed", range(24))
def test_every_piece_is_cut_within_one_percent_or_one_bar_of_the_bound(seed):
    pieces = random_pieces(seed, (8, 60, 600)[seed % 3], (3, 60)[seed % 2])
    plan = plan_cuts(pieces)
    assert cut(plan) == pieces
    assert plan.lower_bound <= plan.bars <= max(plan.lower_bound + 1, 1.01 * plan.lower_bound)


def test_a_piece_longer_than_the_stock_is_set_apart():
    plan = plan_cuts(Counter({1300: 2, 600: 2}))
    assert (plan.too_long, plan.bars) == ({1300: 2}, 1)
