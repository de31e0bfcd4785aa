"""From typed relations to a system that is to be solved. Every name is an unknown, and every item is zero.

An unknown angle becomes the cosine and the sine of itself, or of a part of itself. A linear equation among angles
becomes one for the cosine and one for the sine, and is tested again on each solution.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from trim_adapters.flint_rings import Pair, Ring

from ..._core.errors import InputError
from ..._core.vectors import cleared, restrict
from ..._text.doubts import check_names
from ..._text.evaluation import relations_of, relations_with_inequalities
from ..._text.relations import Relation, Relations
from ..._text.script import Script
from ..._text.spelling import PI
from ..._text.supports import in_text_order
from ..._text.tree import CIRCULAR, INEQUALITIES, Equality, Function, Name, Node, Numeral, Sum, product
from ..._text.unparsing import note_as_read, note_if_named_like_a_system, written
from ..systems.polynomials import Polynomial
from .functions import Algebraic, Rewriting
from .principal import equations_for_numbers
from .roles import check_roles, names_in_angles


class Unknown(NamedTuple):
    """For an angle, ``variable`` and ``sine`` are the cosine and the sine of that angle divided by ``parts``."""

    name: str
    variable: int
    sine: int | None = None
    parts: int = 1


class AngleForm(NamedTuple):
    """A sum of multiples of angles, which are given by their numbers among the unknowns; of π; and of 1."""

    weights: dict[int, Fraction]
    half_turns: Fraction
    constant: Fraction


class Inequality(NamedTuple):
    """It compares the left side less the right side with zero."""

    difference: Pair | AngleForm
    sign: str


class FiniteProblem(NamedTuple):
    """``kept`` numbers the unknowns that stay. The ``ties`` among angles are zero, and the ``unequal`` are not."""

    unknowns: list[Unknown]
    kept: list[int]
    width: int
    equations: list[Polynomial]
    nonzero: list[Polynomial]
    algebraic: list[Algebraic]
    ties: list[AngleForm]
    unequal: list[AngleForm]
    inequalities: list[Inequality]

    def _variables_of(self, numbers: Sequence[int]) -> list[int]:
        return [i for k in numbers for i in (self.unknowns[k].variable, self.unknowns[k].sine) if i is not None]

    def kept_variables(self) -> list[int]:
        return self._variables_of(self.kept)

    def needed_variables(self) -> list[int]:
        """Those that stay, and those that decide whether a point counts."""
        values = [*self.ties, *self.unequal, *(rule.difference for rule in self.inequalities)]
        polynomials = [f for value in values if not isinstance(value, AngleForm) for f in value]
        polynomials += [f for number in self.algebraic for f in (number.equation, *(number.radicand or ()))]
        angles = [k for value in values if isinstance(value, AngleForm) for k in value.weights]
        angles += [k for k, unknown in enumerate(self.unknowns) if unknown.parts > 1]
        occurring = {i for f in polynomials for key in f for i, e in enumerate(key) if e}
        return sorted(occurring.union(self._variables_of([*self.kept, *angles])))


def _linear_terms(relations: Relations, item: Relation) -> dict[str, Fraction] | None:
    """If the item is linear in the names: their coefficients, and under the empty name its constant."""
    top, below = relations.difference(item)
    if below or any(min(key) < 0 or sum(key) > 1 or any(key[len(relations.names) :]) for key in top):
        return None
    return {relations.names[key.index(1)] if any(key) else "": Fraction(c) for key, c in top.items()}


def _angles(relations: Relations, unknowns: Sequence[str]) -> set[str]:
    """The names inside sines, and those that a linear equation ties to them or to π."""
    angles = set(names_in_angles(relations))
    lines = [terms for item in relations.items if item.sign in ("=", "") and (terms := _linear_terms(relations, item))]
    while angles and (
        tied := {name for terms in lines if angles & terms.keys() for name in terms if name in unknowns} - angles
    ):
        angles |= tied
    return angles


def _as_turn(terms: dict[str, Fraction], place: int) -> list[Node]:
    """The equations which say that this sum is a number of whole turns. Its angles get whole coefficients."""
    scale = cleared([[c for name, c in terms.items() if name not in PI]])[1]
    total = Sum(tuple(product(Numeral(c * scale, place), Name(name, place)) for name, c in terms.items()), place)
    return [
        Equality(Function(f, (total,), place), "=", Numeral(value, place), place)
        for f, value in (("cos", 1), ("sin", 0))
    ]


def _unknown_names(script: Script) -> list[str]:
    if script.is_differential:
        raise InputError("this input has derivatives; `equation` takes differential equations")
    if constants := [name for name in script.names if name in (*script.roles.constants, *script.parameters)]:
        raise InputError(
            f"{constants[0]} is a constant, and a solution needs its value: give one, as in `--set {constants[0]}=2`; "
            "`degree` counts the solutions for general values"
        )
    return [
        name
        for name in in_text_order(script)
        if name not in PI or name in (*script.listed, *script.ring, *script.roles.keep)
    ]


def _staying(script: Script, unknowns: list[str]) -> list[str]:
    eliminate, keep = script.roles.eliminate, script.roles.keep
    staying = [
        name for name in dict.fromkeys([*keep, *(unknowns if eliminate or not keep else [])]) if name not in eliminate
    ]
    if not staying:
        raise InputError("every name is eliminated, so none is left to solve for; name some with --keep")
    return staying


def _check_algebraic(relations: Relations, unknowns: Sequence[str], angles: set[str]) -> None:
    """An angle and π may stand only inside sines."""
    script, calls = relations.script, relations.algebra.calls
    for call in calls:
        if call.function not in (*CIRCULAR, "root"):
            remedy = "call it u, solve for u, and take the logarithm"
            raise script.error(call.place, f"{call.function} has infinitely many complex solutions or none; {remedy}")
    values = [(side, item.place) for item in relations.items for side in (item.left, item.right)]
    for value, place in [*values, *((call.argument, call.place) for call in calls if call.function == "root")]:
        for name, column in zip(relations.names, zip(*(key for f in value for key in f or ()))):
            if any(column) and name not in unknowns:
                raise script.error(
                    place, f"{name} is no algebraic number, so it may stand only in angles; write a decimal"
                )
            if any(column) and name in angles:
                cause = f"{name} is an angle and also stands outside its sines, so the solutions are not algebraic"
                raise script.error(place, f"{cause}; only sums of angles and of multiples of pi may be compared")


def finite_problem(script: Script) -> FiniteProblem:
    unknowns = _unknown_names(script)
    check_roles(typed := relations_with_inequalities(script))
    whole = typed.script
    staying, angles = _staying(script, unknowns), _angles(typed, unknowns)
    check_names(script, unknowns)
    going = [name for name in unknowns if name not in staying]
    note_as_read(script, {"eliminate": going, "keep": staying}, [], ", ".join(map(written, script.inequalities)))
    note_if_named_like_a_system(script, "unknowns")
    items, forms = list[Node](), list[tuple[str, AngleForm]]()
    for node, item in zip(whole.items, typed.items):
        terms = (_linear_terms(typed, item) if angles else None) or {}
        own = [name for name in terms if name in unknowns]
        if not own or not angles.issuperset(own) or (item.sign in ("=", "") and "" in terms):
            items.append(node)
            continue
        half_turns = sum((c for name, c in terms.items() if name and name not in own), Fraction(0))
        form = AngleForm({unknowns.index(name): terms[name] for name in own}, half_turns, terms.get("", Fraction(0)))
        forms.append((item.sign or "=", form))
        items += _as_turn(terms, item.place) if item.sign in ("=", "") else []
    relations = relations_of(whole._replace(items=tuple(items))) if forms else typed
    _check_algebraic(relations, unknowns, angles)
    if script.modulus and (relations.algebra.calls or script.inequalities):
        raise InputError("roots, angles and inequalities have no meaning with a modulus")
    return _rewritten(relations, unknowns, staying, [name for name in unknowns if name in angles], forms)


def _rewritten(
    relations: Relations, unknowns: list[str], staying: list[str], angles: list[str], forms: list[tuple[str, AngleForm]]
) -> FiniteProblem:
    rewriting, modulus = Rewriting(relations, unknowns, as_map=False, own_angles=angles), relations.script.modulus
    values = [(item, rewriting.quotient(relations.difference(item))) for item in relations.items]
    for item, (_, below) in values:
        if modulus and not Ring(modulus).reduced(below):
            raise relations.script.error(item.place, f"this equation divides by zero modulo {modulus}")
    for_numbers = equations_for_numbers(rewriting)
    circles = [rewriting.own_angles.get(name, (None, 1)) for name in unknowns]
    places = [relations.names.index(name) for name in unknowns]
    order = [*[rewriting.width] * bool(for_numbers), *(number.variable for number in rewriting.algebraic)]
    order += [i for place, (sine, _) in zip(places, circles) for i in (sine, place) if i is not None]

    def moved(f: Polynomial) -> Polynomial:
        return {restrict((*key, 0), order): c for key, c in f.items()}

    def moved_pair(pair: Pair) -> Pair:
        return moved(pair[0]), moved(pair[1])

    equations = [*rewriting.equations, *for_numbers, *(top for item, (top, _) in values if item.sign in ("=", ""))]
    nonzero = [*rewriting.nonzero, *(top for item, (top, _) in values if item.sign == "!=")]
    nonzero = [g for g in nonzero if not g or any(map(any, g))] + [{}] * any(
        modulus and item.sign == "!=" and not Ring(modulus).reduced(top) for item, (top, _) in values
    )
    if not all(nonzero):
        equations, nonzero = [{(0,) * rewriting.width: 1}], []
    inequalities = [Inequality(moved_pair(pair), item.sign) for item, pair in values if item.sign in INEQUALITIES]
    return FiniteProblem(
        [
            Unknown(name, order.index(place), None if sine is None else order.index(sine), parts)
            for name, place, (sine, parts) in zip(unknowns, places, circles)
        ],
        list(map(unknowns.index, staying)),
        len(order),
        list(map(moved, filter(None, equations))),
        list(map(moved, nonzero)),
        [
            n._replace(
                variable=order.index(n.variable),
                equation=moved(n.equation),
                radicand=n.radicand and moved_pair(n.radicand),
            )
            for n in rewriting.algebraic
        ],
        [form for sign, form in forms if sign == "="],
        [form for sign, form in forms if sign == "!="],
        inequalities + [Inequality(form, sign) for sign, form in forms if sign in INEQUALITIES],
    )
