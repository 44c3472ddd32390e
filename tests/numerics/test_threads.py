import threading

import pytest

from drifter.numerics.threads import Threads, results, subtask


@pytest.mark.parametrize("count", [1, 3])
def test_results_and_the_first_error_come_in_the_order_of_the_items(count):
    def halve(number):
        if number % 2:
            raise ValueError(number)
        return number // 2

    with Threads(count) as threads:
        assert threads.map(halve, range(0, 200, 2)) == list(range(100))
        with pytest.raises(ValueError, match=r"^7$"):
            threads.map(halve, [2, 4, 7, *range(9, 99)])


def test_a_waiting_thread_takes_the_subtasks_of_another():
    both = threading.Barrier(2, timeout=30)
    with Threads(2) as threads:
        (task,) = threads.in_background([lambda: results([subtask(both.wait), subtask(both.wait)])])
        assert sorted(task.result()) == [0, 1]


def test_one_thread_does_background_work_only_when_it_is_waited_for():
    done = []
    with Threads(1) as threads:
        wanted, dropped = threads.in_background([lambda: done.append("wanted"), lambda: done.append("dropped")])
        assert not done
        dropped.cancel()
        wanted.wait()
    assert done == ["wanted"]


def test_urgent_work_goes_before_background_work():
    order, may_go = [], threading.Event()
    with Threads(2) as threads:
        background = threads.in_background([may_go.wait, lambda: order.append("background")])
        met = threading.Barrier(2, timeout=30)
        threads.map(lambda _: (may_go.set(), order.append("urgent"), met.wait()), range(2))
        results(background)
    assert order == ["urgent", "urgent", "background"]
