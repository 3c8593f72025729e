import threading
from concurrent.futures import Future

from app.jobs.kinds.comparison.job import Comparison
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
        (done, batch.total, len(batch.to_json()), bool(batch.views()), batch.summary().lines)
        for done in batch.steps(Inline())
    ]
    assert [facts for *facts, _ in seen] == [[n, 3, n, n > 0] for n in range(4)]
    assert seen[0][-1] == ["Nothing has finished yet."]
    assert seen[2][-1][1] == "Partial result: 2 of 3 runs are done."
    assert [line[:6] for line in seen[3][-1]] == ["The be", "Plans ", "The cu"]


def test_a_stop_keeps_what_is_done_and_another_call_carries_on():
    batch = comparison()
    for done in batch.steps(Inline()):
        if done == 3:
            batch.stop()
    assert 3 <= batch.done < 8
    batch.take_over()
    assert finished(batch).to_json() == finished(comparison()).to_json()


def test_a_stop_does_not_wait_for_tasks():
    executor, batch = Never(), comparison()
    thread = threading.Thread(target=list, args=(batch.steps(executor),))
    thread.start()
    assert eventually(lambda: executor.futures)
    batch.stop()
    thread.join(30)
    assert not thread.is_alive()
    assert all(future.cancelled() for future in executor.futures)


def test_nothing_moves_during_a_pause():
    batch = comparison()
    steps, control = batch.steps(Inline()), batch.control
    next(steps)
    control.pause()
    thread = threading.Thread(target=list, args=(steps,))
    thread.start()
    thread.join(0.2)
    paused_at = batch.done
    control.resume()
    thread.join(60)
    assert (paused_at, batch.done) == (0, 8)
