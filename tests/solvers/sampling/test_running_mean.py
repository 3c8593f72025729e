import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.control import BudgetSpentError
from solvers.methods.throttling import throttled
from solvers.progress import Progress
from solvers.sampling.running_mean import RunningMean


@given(st.lists(st.lists(st.integers(-99, 99), max_size=6), min_size=1))
def test_batches_add_up_to_the_whole_sample(batches):
    running, batches = RunningMean(), [[0, 1], *batches]
    for batch in batches:
        running.add(1e3 + np.array(batch, dtype=float))
    whole, estimate = 1e3 + np.concatenate(batches), running.estimate((0,))
    assert estimate[1:4] == pytest.approx((len(whole), whole.mean(), whole.std(ddof=1)))
    assert running.score == pytest.approx(whole.mean() / whole.std() * math.sqrt(len(whole)))


@pytest.mark.parametrize(
    ("values", "score"), [([0.0, 0.0], 0), ([0.3, 0.1 + 0.2], math.inf), ([-2.0] * 3, -math.inf)]
)
def test_a_sample_without_spread_has_a_score(values, score):
    assert RunningMean().add(np.array(values)).score == score


@pytest.mark.parametrize("runs_out", [False, True])
def test_pacing_keeps_few_records_with_the_first_and_the_last(runs_out):
    def records():
        yield from (Progress(spent, "", None) for spent in range(1, 20_001))
        if runs_out:
            raise BudgetSpentError

    kept, raised = [], False
    try:
        kept.extend(record.spent for record in throttled(records()))
    except BudgetSpentError:
        raised = True
    assert (kept[0], kept[-1], raised) == (1, 20_000, runs_out)
    assert len(kept) == len(set(kept)) < 1_000
