"""The planner, on routes whose costs are given; and that a run's choices are its own."""

import pytest

from trim_bridge._compiled import library
from trim_bridge._core import costs
from trim_bridge._core.errors import LimitError, Unlucky
from trim_bridge._jobs.checkpoint import Checkpoint
from trim_bridge._jobs.planner import Offer, Route, planned
from trim_bridge._jobs.run import Run


def looking(log, name, n_steps, answer=None, seconds=0.0, error=None):
    for _ in range(n_steps):
        log.append(name)
        yield 0.01
    if error:
        raise error
    return answer and Offer(name, seconds, "", lambda: answer)


def answer_of(**routes):
    return planned(lambda _: routes, "", Run(), Checkpoint())


def test_routes_work_in_proportion_to_their_shares():
    log = []
    assert answer_of(a=Route(looking(log, "a", 40, "A")), b=Route(looking(log, "b", 99, "B"), share=0.25)) == "A"
    assert log.count("b") in (10, 11)


def test_a_costly_offer_waits_for_a_cheaper_one():
    assert answer_of(a=Route(looking([], "a", 1, "A", 100)), b=Route(looking([], "b", 5, "B", 1))) == "B"


def test_a_route_without_a_share_waits_until_the_others_have_failed():
    log = []
    routes = {name: Route(looking(log, name, 2, name), share=0) for name in "bc"}
    assert answer_of(a=Route(looking(log, "a", 3)), **routes) == "b"
    assert "".join(log) == "aaabb"


def test_only_a_route_with_the_last_word_ends_the_search():
    def with_refusal(is_final):
        refusing = Route(looking([], "a", 1, error=LimitError("no")), has_the_last_word=is_final)
        return answer_of(a=refusing, b=Route(looking([], "b", 5, "B")))

    assert with_refusal(False) == "B"
    with pytest.raises(LimitError):
        with_refusal(True)


def test_an_unlucky_attempt_is_followed_by_another():
    def routes_for(attempt):
        return {"a": Route(looking([], "a", 1, f"attempt {attempt}", error=None if attempt else Unlucky()))}

    assert planned(routes_for, "", Run(), Checkpoint()) == "attempt 1"


def test_the_plain_work_of_one_run_does_not_count_for_another():
    first, second, cost = Run(), Run(), 0.6 * costs.WORTH_LOADING
    found = [bool(library.loops_if_worthwhile(run, cost)) for run in (first, second, first)]
    assert found == [False, False, True]
