"""A centre with queues and teams in plain SimPy, sharing no code with the product.

`SkillCentre` counts each team's busy agents, and is the yardstick for speed. `ChatCentre` follows
every agent, for chats. Both are the tests' independent check on the compiled kernels.
"""

import itertools
import random
from collections import Counter, deque
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import simpy

Process = Generator[simpy.Event, Any, None]


class Call(NamedTuple):
    """`redials` has the delay and the patience of each further try that the caller would make."""

    arrival: float
    queue: int
    handle: float
    patience: float
    redials: tuple[tuple[float, float], ...] = ()


class Team(NamedTuple):
    """`time_factors` are by queue, and `agents` by interval."""

    serves: Sequence[int]
    agents: Sequence[int]
    time_factors: Sequence[float]


class Outcome(NamedTuple):
    """Of one try. `team` is None for a caller who hung up."""

    arrival: float
    queue: int
    wait: float
    team: int | None


class SkillCentre:
    def __init__(self, teams: Sequence[Team], interval: float) -> None:
        self.env, self.teams, self.interval = simpy.Environment(), teams, interval
        self.closing = interval * len(teams[0].agents)
        self.lines: list[deque[simpy.Event]] = [deque() for _ in teams[0].time_factors]
        self.on_duty, self.busy = [0] * len(teams), [0] * len(teams)
        self.outcomes: list[Outcome] = []

    def run(self, calls: Iterable[Call]) -> list[Outcome]:
        self.env.process(self.follow_roster())
        self.env.process(self.let_calls_in(calls))
        self.env.run()
        return self.outcomes

    def follow_roster(self) -> Process:
        for staffing in zip(*(team.agents for team in self.teams), strict=True):
            for team, agents in enumerate(staffing):
                self.staff(team, agents)
                self.answer_waiting_calls(team)
            yield self.env.timeout(self.interval)

    def let_calls_in(self, calls: Iterable[Call]) -> Process:
        for call in calls:
            yield self.env.timeout(call.arrival - self.env.now)
            self.env.process(self.caller(call))

    def caller(self, call: Call) -> Process:
        for delay, patience in ((0.0, call.patience), *call.redials):
            if delay:
                yield self.env.timeout(delay)
            if (arrival := self.env.now) >= self.closing:
                return
            answered = self.env.event()
            answered.call = call  # type: ignore[attr-defined]
            self.lines[call.queue].append(answered)
            for number, team in enumerate(self.teams):
                if call.queue in team.serves and not answered.triggered:
                    self.answer_waiting_calls(number)
            if not answered.triggered:
                yield answered | self.env.timeout(patience)
            by = answered.value if answered.triggered else None
            self.outcomes.append(Outcome(arrival, call.queue, self.env.now - arrival, by))
            if by is not None:
                yield from self.talk(by, call)
                return
            self.lines[call.queue].remove(answered)

    def answer_waiting_calls(self, team: int) -> None:
        for queue in self.teams[team].serves:
            while self.lines[queue] and self.take(team, self.lines[queue][0].call):  # type: ignore[attr-defined]
                self.lines[queue].popleft().succeed(team)

    def staff(self, team: int, agents: int) -> None:
        self.on_duty[team] = agents

    def take(self, team: int, call: Call) -> bool:
        free = self.busy[team] < self.on_duty[team]
        self.busy[team] += free
        return free

    def talk(self, team: int, call: Call) -> Process:
        yield self.env.timeout(call.handle * self.teams[team].time_factors[call.queue])
        self.busy[team] -= 1
        self.answer_waiting_calls(team)


@dataclass(eq=False)
class _Agent:
    """Each chat is [work left, how many its queue allows at once]."""

    chats: list[list[float]] = field(default_factory=list)
    on_duty: bool = False
    updated: float = 0.0
    changed: int = 0


class ChatCentre(SkillCentre):
    def __init__(
        self, teams: Sequence[Team], interval: float, at_once: Sequence[int], slowdown: float
    ) -> None:
        super().__init__(teams, interval)
        self.at_once, self.slowdown, self.changes = at_once, slowdown, itertools.count(1)
        self.agents = [[_Agent() for _ in range(max(team.agents))] for team in teams]

    def stretch(self, agent: _Agent) -> float:
        return 1 + self.slowdown * (len(agent.chats) - 1)

    def work_left(self, agent: _Agent) -> float:
        for chat in agent.chats:
            chat[0] -= (self.env.now - agent.updated) / self.stretch(agent)
        agent.updated = self.env.now
        return sum(chat[0] for chat in agent.chats)

    def staff(self, team: int, agents: int) -> None:
        while (now := sum(agent.on_duty for agent in self.agents[team])) != agents:
            others = [agent for agent in self.agents[team] if agent.on_duty == (now > agents)]
            agent = (min if now > agents else max)(others, key=self.work_left)
            agent.on_duty = not agent.on_duty
            self.note_change(team, agent)

    def take(self, team: int, call: Call) -> bool:
        limit = self.at_once[call.queue]
        with_room = [
            agent
            for agent in self.agents[team]
            if agent.on_duty and len(agent.chats) < min([limit, *(c[1] for c in agent.chats)])
        ]
        if with_room:
            agent = min(with_room, key=lambda agent: (len(agent.chats), agent.changed))
            self.work_left(agent)
            agent.chats.append([call.handle * self.teams[team].time_factors[call.queue], limit])
            self.note_change(team, agent)
        return bool(with_room)

    def note_change(self, team: int, agent: _Agent) -> None:
        agent.changed = next(self.changes)
        if agent.chats:
            self.env.process(self.end_a_chat(team, agent, agent.changed))

    def end_a_chat(self, team: int, agent: _Agent, changed: int) -> Process:
        yield self.env.timeout(max(min(agent.chats)[0], 0) * self.stretch(agent))
        if agent.changed == changed:
            self.work_left(agent)
            agent.chats.remove(min(agent.chats))
            self.note_change(team, agent)
            self.answer_waiting_calls(team)

    def talk(self, team: int, call: Call) -> Process:
        yield from ()


def simulate_day(
    queues: Sequence[tuple[Sequence[float], float, float]],
    teams: Sequence[Team],
    interval: float,
    seed: int,
    answer_within: float = 20,
) -> tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]:
    """Queues are (calls by interval, handle, patience), in seconds.

    Returns the calls offered and answered in time, by (queue, interval).
    """
    rng, calls = random.Random(seed), []
    for queue, (rates, handle, patience) in enumerate(queues):
        for number, rate in enumerate(rates):
            time = float(number)
            while (time := time + rng.expovariate(rate)) < number + 1:
                times = handle * rng.expovariate(1), patience * rng.expovariate(1)
                calls.append(Call(time * interval, queue, *times))
    offered: Counter[tuple[int, int]] = Counter()
    in_time: Counter[tuple[int, int]] = Counter()
    for outcome in SkillCentre(teams, interval).run(sorted(calls)):
        place = outcome.queue, int(outcome.arrival // interval)
        offered[place] += 1
        in_time[place] += outcome.team is not None and outcome.wait <= answer_within
    return offered, in_time
