"""The planner, on routes whose costs are given; and that a run's choices are its own."""

import pytest

from trim_bridge._compiled import library
from trim_bridge._core import costs
from trim_bridge._core.errors import DoesNotFit, LimitError, Unlucky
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


def with_an_early_offer(steps, other_seconds, error=None):
    """Route a offers to start at once. Returns the answer, and who worked in which order: capitals are for solving."""
    log, run = [], Run()

    def solve():
        for seconds in steps:
            run.announce_work(seconds)
            log.append("A")
        if error:
            raise error
        return "A"

    def rest():
        yield from looking(log, "a", 2)
        return Offer("a", 100, "", solve)

    def early():
        yield 0.0
        return Offer("a", 100, "", solve, rest())

    routes = {"a": Route(early()), "b": Route(looking(log, "b", 3, "B", other_seconds))}
    return planned(lambda _: routes, "", run, Checkpoint()), "".join(log)


def test_a_short_job_is_done_before_any_more_looking():
    assert with_an_early_offer([0.3] * 3, 1) == ("A", "AAA")


def test_a_long_job_goes_on_after_the_looking_unless_it_is_outbid():
    answer, log = with_an_early_offer([0.6] * 3, 200)
    assert answer == "A" and log[0] + log[-2:] == "AAA" and sorted(log[1:-2]) == list("aabbb")
    answer, log = with_an_early_offer([0.6] * 3, 1)
    assert answer == "B" and log.count("A") == 1


def test_an_early_offer_refuses_nothing_before_the_others_have_looked():
    assert with_an_early_offer([], 1, DoesNotFit("no"))[0] == "B"
    with pytest.raises(DoesNotFit):
        with_an_early_offer([], 200, DoesNotFit("no"))


def test_the_plain_work_of_one_run_does_not_count_for_another():
    first, second, cost = Run(), Run(), 0.6 * costs.WORTH_LOADING
    found = [bool(library.loops_if_worthwhile(run, cost)) for run in (first, second, first)]
    assert found == [False, False, True]
