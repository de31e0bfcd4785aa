"""What is said about the size of an equation before it is known, and the refusal of one that cannot fit."""

import logging
import re
from itertools import product
from math import comb
from random import Random

import pytest

import trim_bridge as tb
from helpers import seeds, supports, system, typed
from trim_bridge._algebra.evaluators.replay import Evaluator
from trim_bridge._algebra.routes import generic_sizes, outlook
from trim_bridge._geometry.oracles.discriminant import with_multidegree_of_discriminant
from trim_bridge._geometry.oracles.subdivisions import resultant_vertex
from trim_bridge._geometry.supports.essential import essential, in_own_lattice
from trim_bridge._jobs.run import Run


def monomials(dim, degree):
    return [point for point in product(range(degree + 1), repeat=dim) if sum(point) <= degree]


def forms(dim, degree):
    return [point for point in monomials(dim, degree) if sum(point) == degree]


def dense(dim, *degrees, support=monomials, below=""):
    rng = Random(0)
    return system(dim, (f"({typed(support(dim, degree), rng)}){below}" for degree in degrees))


@pytest.fixture
def memory(monkeypatch):
    """Set the free memory that predictions are held against."""
    return lambda size: monkeypatch.setattr(outlook, "available_bytes", lambda: size)


def terms_in(refusal):
    return int(re.search(r"about ([\d,]+) terms", str(refusal.value))[1].replace(",", ""))


def test_the_monomials_of_a_multidegree_against_a_count():
    """Degree 12 in six variables is a binomial coefficient. The 3x3 tables with all margins 10 are MacMahon's."""
    assert generic_sizes.monomials_like((12, 0, 0, 0, 0, 0), [(1,)] * 6) == pytest.approx(comb(17, 5), rel=0.05)
    cells = [(i == 0, i == 1, j == 0, j == 1, 1) for i in range(3) for j in range(3)]
    found = generic_sizes.monomials_like((10, 0, 0, 0, 10, 0, 0, 0, 10), [tuple(map(int, cell)) for cell in cells])
    assert found == pytest.approx(comb(14, 4) + comb(13, 4) + comb(12, 4), rel=0.3)


@pytest.mark.parametrize(
    ("predict", "argument", "n_terms"),
    [
        (generic_sizes.terms_of_discriminant, monomials(1, 12), 3_815_311),
        (generic_sizes.terms_of_discriminant, monomials(2, 3), 2_040),
        (generic_sizes.terms_of_discriminant, list(product((0, 1), repeat=4)), 2_894_276),
        (generic_sizes.terms_of_resultant, [monomials(2, 2)] * 3, 21_894),
        (generic_sizes.terms_of_resultant, [monomials(1, 7)] * 2, 145_330),
        (generic_sizes.terms_of_resultant, [monomials(6, 1)] * 7, 5_040),
    ],
    ids=["degree 12", "plane cubic", "hyperdeterminant", "three conics", "two septics", "determinant"],
)
def test_a_prediction_is_within_a_factor_of_two_of_the_known_count(predict, argument, n_terms):
    assert n_terms / 2 < predict(argument, Run()) < 2 * n_terms


@pytest.mark.parametrize("seed", seeds(10))
def test_the_quick_multidegrees_are_those_of_the_polytopes(seed):
    rng = Random(seed)
    dim = 1 + seed % 3
    core = essential(supports(rng, dim + 1, dim, 6 - dim, 0, 2, least=3), Run())
    if core.excess == 1 and core.supports[0][0]:
        polytope = tb.resultant_polytope(system(len(core.supports) - 1, map(typed, core.supports)))
        assert resultant_vertex(core.supports, Run()) in polytope.vertices
    points = sorted(rng.sample(monomials(dim, 8 // dim), dim + 5))
    own, _ = in_own_lattice([(1, *point) for point in points])
    ours, theirs = with_multidegree_of_discriminant(own, Run()), tb.discriminant_polytope(points).vertices[0]
    assert all(sum((a - b) * w for a, b, w in zip(ours, theirs, weights)) == 0 for weights in zip(*own))


@pytest.mark.parametrize(
    "job",
    [
        lambda: tb.discriminant(monomials(3, 3)),
        lambda: tb.discriminant(monomials(1, 17), modulus=32003),
        lambda: tb.resultant(system(2, [typed(monomials(2, 3))] * 3)),
    ],
    ids=["cubic surface", "degree 17", "three cubics"],
)
def test_a_huge_discriminant_or_resultant_is_refused_by_its_multidegree(job, memory):
    memory(10**10)
    with pytest.raises(tb.LimitError, match=r"about [\d,]{13,} terms, going by its multidegree; they need .* GB"):
        job()


DENSE = {
    "polynomials": (dense(3, 2, 2, 3, 3), {}),
    "forms": (dense(3, 4, 4, 4, 4, support=forms), {}),
    "fractions": (dense(2, 4, 4, 4, below=f"/({typed(monomials(2, 4), Random(1))})"), {}),
    "a system": (dense(5, 2, 3, 3), {"keep": "t0,t1,t2"}),
}


@pytest.mark.parametrize("name", DENSE)
def test_dense_input_is_refused_with_its_true_size_before_any_point(name, memory, monkeypatch, force):
    text, options = DENSE[name]
    force("replay")
    n_terms = len(tb.implicit_equation(text, modulus=2**31 - 1, **options).terms)
    memory(1000)
    monkeypatch.delattr(Evaluator, "at")
    with pytest.raises(tb.LimitError, match="the dense input") as refusal:
        tb.implicit_equation(text, **options)
    assert terms_in(refusal) == pytest.approx(n_terms, rel=0.15)


def test_a_sparse_equation_of_dense_input_is_not_refused(memory, force):
    """In other parameters a, b and c, this is a tower of square roots. It has full degree in the last variable only."""
    a, b, c = "(t0 + 2*t1 + 3*t2 + 1)", "(5*t0 - t1 + t2 + 2)", "(t0 + t1 - 7*t2 + 3)"
    force("replay")
    memory(1000)
    f = tb.implicit_equation(system(3, [f"{a}^2", f"{b}^2 - {a}", f"{c}^2 - {b}", f"{c} + 1"]))
    assert f.degree == 8 and f(4, 7, 22, 6) == 0


def test_long_coefficients_count_towards_the_memory(memory, monkeypatch, force):
    force("replay")
    monkeypatch.setattr(outlook, "_LONG_PRIME_SECONDS", 0)
    text = "[t] [10^20*t^12 + t^11 + 3*t^4 + t + 5, t^12 + 10^20*t^6 + t]"
    digits = max(len(str(abs(c))) for _, c in tb.implicit_equation(text).terms)
    memory(10_000)
    with pytest.raises(tb.LimitError, match=r"of up to [\d,]+ digits") as refusal:
        tb.implicit_equation(text)
    assert int(re.search(r"up to ([\d,]+)", str(refusal.value))[1].replace(",", "")) == pytest.approx(digits, rel=0.25)


def test_a_long_job_tells_its_size(caplog, monkeypatch):
    monkeypatch.setattr("trim_bridge._jobs.progress.TICK_SECONDS", 0.002)
    monkeypatch.setattr("trim_bridge._jobs.progress.FIRST_NOTE_SECONDS", 0.002)
    monkeypatch.setattr("trim_bridge._jobs.progress._NOTE_GROWTH", 1)
    with caplog.at_level(logging.INFO, "trim_bridge"):
        tb.discriminant([[k] for k in range(11)], progress=True)
    assert "No estimate of the size exists yet" in caplog.text and "the whole job takes about" in caplog.text


def test_the_first_estimate_is_told_without_waiting_for_the_next_note(caplog, monkeypatch):
    monkeypatch.setattr("trim_bridge._jobs.progress.TICK_SECONDS", 0.002)
    monkeypatch.setattr("trim_bridge._jobs.progress.FIRST_NOTE_SECONDS", 0.002)
    monkeypatch.setattr("trim_bridge._jobs.progress._NOTE_GROWTH", 10**9)
    with caplog.at_level(logging.INFO, "trim_bridge"):
        tb.discriminant([[k] for k in range(11)], progress=True)
    assert caplog.text.count("still working") == 2 and "the whole job takes about" in caplog.text


@pytest.fixture
def outlooks_of_a_lift(monkeypatch, force):
    """Run a lift of about 30 primes, and give what a progress note would say after each."""
    force("replay")
    monkeypatch.setattr(outlook, "_LONG_PRIME_SECONDS", 0)
    monkeypatch.setattr(outlook, "readable_seconds", repr)
    said, tell_primes = [], outlook.Outlook.tell_primes

    def tell_and_record(self, *arguments):
        tell_primes(self, *arguments)
        said.append(self._task.run.reporter.outlook)

    def run():
        tb.implicit_equation("[t] [10^20*t^12 + t^11 + 3*t^4 + t + 5, t^12 + 10^20*t^6 + t]")
        return said

    monkeypatch.setattr(outlook.Outlook, "tell_primes", tell_and_record)
    return run


def test_the_time_left_falls_with_each_prime(outlooks_of_a_lift):
    left = [float(text.split()[-1]) for text in outlooks_of_a_lift() if "those left" in text]
    assert left == sorted(left, reverse=True) and left[-1] < left[0] / 3


def test_a_lift_says_when_it_has_passed_its_estimate(outlooks_of_a_lift, monkeypatch):
    monkeypatch.setattr(outlook.Outlook, "_n_primes", 3)
    said = outlooks_of_a_lift()
    assert "needs about 3 primes" in said[0] and "needs more than the 3 primes estimated" in said[-1]


def test_the_estimated_time_counts_only_the_terms_that_the_leading_coefficient_has(force, monkeypatch):
    force("replay")
    told, prime_seconds = [], outlook.prime_seconds
    monkeypatch.setattr(outlook, "prime_seconds", lambda *given: told.append(given) or prime_seconds(*given))
    f = tb.discriminant(monomials(2, 3))
    evaluator, shape, n_terms, n_leading = next(given for given in reversed(told) if len(given) == 4)
    assert n_leading == sum(key[evaluator.axis.variable] == evaluator.degree for key, _ in f.terms)
    assert prime_seconds(evaluator, shape, n_terms, n_leading) < prime_seconds(evaluator, shape, n_terms)
