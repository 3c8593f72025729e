"""Queues, teams, chats and redials, against SimPy, known tables and closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.data.inputs import FileInputs
from app.study import Study
from benchmarks.baselines import skills_simpy
from benchmarks.centres import SMALL
from oracles.models.staffing.kernels import tally as rows
from oracles.models.staffing.kernels.agent_tree import NEVER
from oracles.models.staffing.kernels.chats_and_redials import serve_chats_and_redials
from oracles.models.staffing.kernels.merged_calls import Calls
from oracles.models.staffing.kernels.redials import Tries
from oracles.models.staffing.kernels.skills import serve_by_skill
from tests.oracles.models.staffing.support import (
    centre,
    forecast,
    history,
    measured,
    rules,
    study,
    timetable,
    whole_day,
)
from tests.oracles.support import assert_keeps_the_contract, assert_mean, simulate

LENGTH, ANSWER = 10**9, 2 * 10**7
"""Far longer than real ones, so that two events never fall in the same millisecond."""


class Day:
    """A random centre and its calls. Long calls outlast intervals, and some teams have nobody."""

    def __init__(self, seed, redial_share=0.0):
        rng = np.random.default_rng(seed)
        self.queues, teams, self.intervals = rng.integers(1, 5, 3)
        self.skills = [rng.permutation(self.queues)[: rng.integers(1, 5)] for _ in range(teams)]
        self.skills.append(rng.permutation(self.queues))
        self.agents = rng.integers(0, 5, (teams + 1, self.intervals))
        self.factors = rng.choice([0.5, 1, 2], (teams + 1, self.queues))
        self.at_once = rng.integers(1, 4, self.queues)
        count = rng.integers(0, 40 * self.intervals)
        arrivals = np.sort(rng.integers(0, LENGTH * self.intervals, count))
        handle = 2 * np.float32(rng.exponential(rng.choice([1e8, 5e8]), count)).round()
        self.calls = Calls(
            np.append(arrivals, NEVER),
            np.uint8(rng.integers(0, self.queues, count)),
            np.uint16(arrivals // LENGTH),
            handle,
            self._patience(rng, count),
        )
        further = rng.geometric(1 - redial_share, count) - 1
        self.redials = [
            tuple(zip(rng.exponential(1e8, n), self._patience(rng, n).tolist(), strict=True))
            for n in further
        ]

    def _patience(self, rng, count):
        return np.float32(np.minimum(rng.exponential(5e7, count), 8e7))

    def tries(self):
        first, patience = list(range(len(self.redials))), list(self.calls.patience)
        following, delay = [0] * len(first), [0.0] * len(first)
        for call, redials in enumerate(self.redials):
            latest = call
            for pause, own in redials:
                following[latest], latest = len(first), len(first)
                first.append(call), following.append(0), delay.append(pause), patience.append(own)
        return Tries(np.int64(first), np.int64(following), np.array(delay), np.float32(patience))

    def tally(self, kernel, *first, **chats):
        shape = 1 + self.queues + len(self.skills), rows.ANSWERED + self.queues, self.intervals + 1
        found, own = np.empty(shape), rules(self.skills, ANSWER, self.factors, **chats)
        kernel(self.calls, *first, self.agents, timetable(self.intervals, LENGTH), own, found)
        return found

    def assert_as_in_simpy(self, found, kind, *more):
        teams = list(map(skills_simpy.Team, self.skills, self.agents.tolist(), self.factors))
        arrivals, queues, _, handle, patience = (part.tolist() for part in self.calls)
        calls = map(skills_simpy.Call, arrivals, queues, handle, patience, self.redials)
        expected = np.zeros_like(found)
        for arrival, queue, wait, team in kind(teams, LENGTH, *more).run(calls):
            own = expected[1 + queue, :, int(arrival // LENGTH)]
            own[rows.OFFERED] += 1
            own[rows.WAITED] += wait / 1000
            own[rows.ABANDONED] += team is None
            if team is not None:
                own[rows.IN_TIME] += wait <= ANSWER
                expected[1 + self.queues + team, rows.ANSWERED + queue, int(arrival // LENGTH)] += 1
        judged = [*range(rows.BUSY), *range(rows.ANSWERED, found.shape[1])]
        np.testing.assert_allclose(found[1:, judged, :-1], expected[1:, judged, :-1], atol=1e-3)
        assert found[0, rows.OFFERED, -1] == expected[:, rows.OFFERED].sum()


@given(st.integers(0, 10**6))
def test_calls_fare_exactly_as_in_simpy_in_both_kernels(seed):
    day = Day(seed)
    by_skill = day.tally(serve_by_skill)
    day.assert_as_in_simpy(by_skill, skills_simpy.SkillCentre)
    np.testing.assert_allclose(day.tally(serve_chats_and_redials, day.tries()), by_skill, atol=1e-6)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_redials_fare_exactly_as_in_simpy(seed):
    day = Day(seed, redial_share=0.6)
    day.assert_as_in_simpy(
        day.tally(serve_chats_and_redials, day.tries()), skills_simpy.SkillCentre
    )


@given(st.integers(0, 10**6), st.sampled_from([0, 0.3, 1]))
def test_chats_fare_exactly_as_in_simpy(seed, slowdown):
    day = Day(seed, redial_share=0.3)
    found = day.tally(serve_chats_and_redials, day.tries(), at_once=day.at_once, slowdown=slowdown)
    day.assert_as_in_simpy(found, skills_simpy.ChatCentre, day.at_once, slowdown)


def test_the_small_centre_has_its_independently_simulated_service_levels(tmp_path):
    by_hour = [
        ((7, 3, 2, 1, 0, 1), (0.859, 0.854, 0.855)),
        ((13, 6, 4, 0, 0, 0), (0.820, 0.822, 0.841)),
        ((15, 8, 4, 0, 1, 0), (0.802, 0.829, 0.827)),
        ((10, 5, 4, 4, 2, 0), (0.829, 0.833, 0.809)),
        ((9, 5, 2, 0, 3, 1), (0.812, 0.857, 0.819)),
        ((7, 4, 2, 1, 2, 0), (0.846, 0.863, 0.855)),
    ]
    plan, levels = (np.transpose(part).ravel() for part in zip(*by_hour, strict=True))
    problem = Study.from_dict({"format": 1, "problem": SMALL}).problem.build(FileInputs(tmp_path))
    assert problem.known_objective(tuple(plan)) == pytest.approx(126.9, abs=0.06)
    found = measured(problem, plan, 8_000)
    assert list(found)[7] == "B service level 09:00"
    # The table is good to about 0.005, and 8,000 days to about as much.
    np.testing.assert_allclose(list(found.values()), levels, atol=0.01)


@pytest.mark.parametrize("hours", [{}, {"opens": "00:00", "closes": "00:00"}])
def test_without_sharing_each_queue_is_the_one_queue_model(hours):
    first, second = forecast([40, 90, 60]), forecast([100] * 3)
    both = centre({"A": first, "B": second}, "AB", patience_seconds=200, **hours)
    alone = study(first, patience_seconds=200, **hours)
    plan = np.resize([5, 11, 7], alone.domain.dimension)
    together, own = simulate(both, [*plan, *plan + 3], 50), simulate(alone, plan, 50)
    for ours, theirs in zip(both.limits, alone.limits, strict=False):
        np.testing.assert_array_equal(together[ours.output], own[theirs.output])


def test_like_queues_fully_shared_hang_up_and_wait_as_one_queue_does():
    """Priority moves waits between queues. With exponential times, it changes no total."""
    half, day = forecast([50] * 6), {"patience_seconds": 120, "max_abandoned": 0.1}
    teams = [{"name": "All", "serves": ["A", "B"]}, {"name": "Also", "serves": ["B", "A"]}]
    shared = centre({"A": half, "B": half}, teams, targets_for="all", answer_seconds=0, **day)
    pooled = study(forecast([100] * 6), answer_seconds=0, **day)
    ours, theirs = simulate(shared, [5] * 6 + [6] * 6, 3_000), simulate(pooled, [11] * 6, 3_000, 2)
    for a, b in zip(shared.limits, pooled.limits, strict=True):
        assert a.name == b.name
        assert_mean(ours[a.output] - theirs[b.output], 0)


def steady(problem, agents, family):
    outputs = simulate(problem, (agents,) * problem.domain.dimension, 600)
    limits = [limit for limit in problem.limits if limit.family == family][4:-2]
    return sum(outputs[x.output] for x in limits), sum(outputs[x.per] for x in limits)


def test_chats_without_slowdown_are_erlang_c_with_more_agents():
    top, bottom = steady(
        study(forecast([100] * 16), chats_at_once=2, chat_slowdown=0), 7, "Service level"
    )
    assert_mean(top - 0.888350 * bottom, 0)


def test_one_agent_with_chats_follows_the_birth_and_death_chain():
    rate, patience, held = 25 / 1800, 120, np.minimum(np.arange(1, 60), 3)
    waiting = np.arange(1, 60) - held
    leaving = held / (180 * (1 + 0.4 * (held - 1))) + waiting / patience
    odds = np.cumprod(rate / leaving)
    abandoned = (odds @ waiting) / (1 + odds.sum()) / patience / rate
    targets = {"max_abandoned": 0.5, "abandoned_scope": "interval", "patience_seconds": patience}
    problem = study(forecast([25] * 16), chats_at_once=3, chat_slowdown=0.4, **targets)
    top, bottom = steady(problem, 1, "Abandoned")
    assert_mean(top - abandoned * bottom, 0)


def test_with_nobody_on_duty_each_caller_tries_a_geometric_number_of_times():
    calls = history([[200] + [0] * 15])
    problem = study(calls, closes="16:00", patience_seconds=30, redial_share=0.6, redial_minutes=2)
    offered = simulate(problem, (0,) * 16, 400)[[limit.per for limit in problem.limits]]
    assert_mean(offered.sum(axis=0), 200 / (1 - 0.6))
    assert any("counted twice" in note for note in problem.notes())


def test_a_slower_team_is_a_longer_handle_time():
    calls, slow = forecast([60, 90]), {"name": "Slow", "serves": ["A"], "speed": {"A": 0.5}}
    ours = whole_day(centre({"A": calls}, [slow]), (15, 20), 50)
    assert ours == whole_day(study(calls, handle_seconds=360), (15, 20), 50)


def test_queues_are_busy_on_the_same_days():
    problem = centre({"A": history([[10], [30], [20]]), "B": history([[7], [1], [40]])}, "AB")
    offered = simulate(problem, (5, 5), 60)[[limit.per for limit in problem.limits]]
    assert {tuple(day) for day in offered.T} == {(10, 7), (30, 1), (20, 40)}


@pytest.mark.parametrize("more", [{}, {"chats_at_once": 2, "redial_share": 0.5}])
def test_contract(more):
    queues = {"A": history([[30, 0, 70], [0, 0, 0]]), "B": (forecast([9] * 9, 470, 10), more)}
    assert_keeps_the_contract(centre(queues, ["A", "BA"], patience_seconds=90))
