"""Long work in steps. A piece of work is a generator: it yields the cost of each step, and returns its result.

Costs are counts of operations, weighed by costs.py. So several pieces can run by turns, the same way on every run.
"""

from collections.abc import Generator, Iterator, Sequence
from heapq import heappop, heappush
from math import inf
from typing import Generic, TypeVar

Value = TypeVar("Value")
Work = Generator[float, None, Value]

_TURN = 5e-4


class Resumable(Generic[Value]):
    """Work that can be taken up again and again. ``result`` is None until it is done."""

    def __init__(self, work: Work[Value], spent: float = 0.0) -> None:
        self._work = work
        self.is_done = False
        self.result: Value | None = None
        self.spent = spent

    def step(self) -> float:
        try:
            cost = next(self._work)
        except StopIteration as end:
            self.is_done, self.result, cost = True, end.value, 0.0
        self.spent += cost
        return cost

    def go_on(self, budget: float = inf) -> Value | None:
        """Work until it is done, or has cost this much in all."""
        while not self.is_done and self.spent < budget:
            self.step()
        return self.result

    def finish(self) -> Work[Value]:
        while not self.is_done:
            yield self.step()
        return self.result  # type: ignore[return-value]


def completed(work: Work[Value]) -> Value:
    return Resumable(work).go_on()  # type: ignore[return-value]


def by_turns(contenders: Sequence[Work[Value | None]], setup: float = 0.0) -> Iterator[tuple[float, Value | None]]:
    """Yields the cost of each turn, with a contender's result when it has one.

    Earlier contenders get more of the turns: number k gets a share of 1/k at first, and later 4/k².
    ``setup`` is what each is known to need before its first step ends. So it starts only when its share has paid that.
    """
    works = list(map(Resumable, contenders))

    def turn_of(k: int) -> tuple[float, int]:
        return max(setup, works[k].spent) * max(k + 1, k * k // 4), k

    queue = list(map(turn_of, range(len(works))))
    while queue:
        _, k = heappop(queue)
        before = works[k].spent
        result = works[k].go_on(before + _TURN)
        if not works[k].is_done:
            heappush(queue, turn_of(k))
        yield works[k].spent - before, result


def first_result(contenders: Sequence[Work[Value | None]]) -> Work[Value | None]:
    """The result of the contender that is done first. None if they all give up."""
    for cost, result in by_turns(contenders):
        yield cost
        if result is not None:
            return result
    return None
