import threading
from concurrent.futures import Future

from app.jobs.kinds.comparison.job import Comparison
from solvers.control import Control
from tests.app.jobs.support import Inline, eventually, finished, study


def comparison(runs=8):
    return Comparison(study({"name": "boundary-demo"}, 300, compare={"runs": runs}))


class Never(Inline):
    def __init__(self):
        self.futures = []

    def submit(self, task, /, *arguments):
        self.futures.append(Future())
        return self.futures[-1]


def test_it_can_be_shown_at_every_moment():
    batch = comparison(3)
    assert (batch.done, batch.views(), batch.to_json()) == (0, [], [])
    seen = [
        (done, batch.total, len(batch.to_json()), bool(batch.views()), batch.summary()[:6])
        for done in batch.steps(Inline(), Control())
    ]
    assert seen == [
        (0, 3, 0, False, "Nothin"),
        (1, 3, 1, True, "1 of 3"),
        (2, 3, 2, True, "2 of 3"),
        (3, 3, 3, True, "The be"),
    ]


def test_a_stop_keeps_what_is_done_and_another_call_carries_on():
    batch, control = comparison(), Control()
    for done in batch.steps(Inline(), control):
        if done == 3:
            control.stop()
    assert 3 <= batch.done < 8
    assert finished(batch).to_json() == finished(comparison()).to_json()


def test_a_stop_does_not_wait_for_tasks():
    executor, control = Never(), Control()
    thread = threading.Thread(target=list, args=(comparison().steps(executor, control),))
    thread.start()
    assert eventually(lambda: executor.futures)
    control.stop()
    thread.join(30)
    assert not thread.is_alive()
    assert all(future.cancelled() for future in executor.futures)


def test_nothing_moves_during_a_pause():
    batch, control = comparison(), Control()
    steps = batch.steps(Inline(), control)
    next(steps)
    control.pause()
    thread = threading.Thread(target=list, args=(steps,))
    thread.start()
    thread.join(0.2)
    paused_at = batch.done
    control.resume()
    thread.join(60)
    assert (paused_at, batch.done) == (0, 8)
