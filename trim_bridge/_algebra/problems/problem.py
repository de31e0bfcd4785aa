"""From typed relations to a problem: which names go, and whether the rest is a map or a general system."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._core.errors import InputError, counted
from ..._core.vectors import restrict, unit
from ..._jobs.report import note
from ..._text.algebra import Quotient
from ..._text.relations import Relations
from ..systems.maps import RationalMap, map_of_quotients
from ..systems.polynomials import Polynomial
from ..systems.projection import Projection, projection_of
from .differential import output_map
from .functions import PI, Rewriting


class Problem(NamedTuple):
    """A map or a system, and the names of its image's coordinates. The last ``n_constants`` were typed as constants.

    ``identity`` ties a checkpoint to the problem. ``is_transcendental`` says that it had sines or exponentials.
    """

    names: list[str]
    variety: RationalMap | Projection
    identity: object
    n_constants: int = 0
    places: Sequence[int] = ()
    is_transcendental: bool = False


def identity_of(variety: RationalMap | Projection) -> object:
    if isinstance(variety, Projection):
        return [[sorted(f.items()) for f in variety.equations], variety.n_kept]
    return [[sorted(f.items()) for f in pair] for pair in variety.quotients]


def _is_bare_map(relations: Relations) -> bool:
    """Whether the input is [parameters] [coordinates]."""
    roles = relations.roles
    return bool(relations.declared) and not (roles.eliminate or roles.keep or any(i.sign for i in relations.items))


def _eliminated(relations: Relations) -> list[str]:
    eliminate, keep, constants = relations.roles
    names, items = relations.names, relations.items
    if not names:
        raise InputError("the input has no variables")
    for name in (name for name in (*eliminate, *keep, *constants) if name not in names):
        raise InputError(f"{name} does not occur in the input; its names are {', '.join(names)}")
    for name in (name for name in eliminate if name in keep + constants):
        raise InputError(f"{name} cannot both be eliminated and stay")
    staying = {*keep, *constants, *(name for name in PI if name not in relations.declared)}
    if eliminate or keep:
        return [name for name in names if (name in eliminate if eliminate else name not in staying)]
    lefts = [item.name for item in items]
    for item in (item for item in items if not item.sign and not _is_bare_map(relations)):
        parameters = ",".join(name for name in names if name not in staying and name not in lefts)
        raise relations.error(
            item.place,
            f"this item has no =. For a map, put its parameters in front, as in [{parameters}] [..., ...]; "
            "for polynomials that are zero, name what goes with --eliminate",
        )
    if (
        relations.declared
        and not set(lefts) & set(relations.declared)
        and len(relations.declared) < len(names) + _is_bare_map(relations)
    ):
        return [name for name in relations.declared if name not in staying]
    inner = [name for name in names if name not in staying and name not in lefts]
    if None in lefts or len(inner) >= len(items):
        example = ",".join(inner[-max(1, len(items) - 1) :] if None in lefts else _likely_parameters(relations, inner))
        raise InputError(
            f"say which names go: the input has {counted(len(items), 'equation')} in {', '.join(names)}; "
            f"add, for example, --eliminate {example}, or name those that stay with --keep"
        )
    return inner


def _likely_parameters(relations: Relations, names: list[str]) -> list[str]:
    usual = "tuvsθφwr"
    ranked = sorted(names, key=lambda name: usual.index(name[0]) if name[0] in usual else len(usual))
    return ranked[: max(1, len(relations.items) - 1)]


def _is_explicit(relations: Relations, eliminated: Sequence[str]) -> bool:
    """Whether each equation gives a new name that stays, in terms of other names."""
    lefts = [item.name for item in relations.items if item.sign == "="]
    others = {name for item in relations.items for name in relations.names_in(item.right)}
    others |= {name for item in relations.items if item.sign != "=" for name in relations.names_in(item.left)}
    distinct = None not in lefts and len(set(lefts)) == len(lefts) and all(item.sign for item in relations.items)
    return distinct and bool(lefts) and not others.union(eliminated).intersection(lefts)


def _difference(relations: Relations, rewriting: Rewriting, left: Quotient, right: Quotient) -> Polynomial:
    return rewriting.quotient(relations.algebra.sum([left, relations.algebra.negative(right)]))[0]


def _outside_calls(relations: Relations) -> list[str]:
    """The names that stand anywhere but in an angle."""
    sides = (f for item in relations.items for side in (item.left, item.right) for f in side)
    roots = (f for call in relations.algebra.calls if call.function == "root" for f in call.argument)
    columns = zip(*(key for f in (*sides, *roots) for key in f or ()))
    return [name for name, column in zip(relations.names, columns) if any(column)]


def _in_angles(relations: Relations) -> set[str]:
    angles = (call.argument for call in relations.algebra.calls if call.function != "root")
    return {name for angle in angles for name in relations.names_in(angle)}.difference(PI)


def _staying(relations: Relations, eliminated: Sequence[str]) -> list[str]:
    """In the order of --keep; otherwise the left sides first. A pi that stands only in angles is no variable."""
    lefts = [] if relations.declared and not relations.roles.constants else [i.name for i in relations.items if i.name]
    idle = set(PI).difference(_outside_calls(relations), relations.declared, relations.roles.keep)
    ordered = [*relations.roles.keep, *lefts, *(n for n in relations.names if n not in relations.roles.constants)]
    return [n for n in dict.fromkeys([*ordered, *relations.roles.constants]) if n not in eliminated and n not in idle]


def _as_map(
    relations: Relations, rewriting: Rewriting, staying: list[str], defined: dict[str, Quotient]
) -> RationalMap:
    conditions = [_difference(relations, rewriting, i.left, i.right) for i in relations.items if i.sign == "!="]
    if not all(rewriting.nonzero + conditions):
        raise InputError("the system has no solution: it divides by zero, or a condition != never holds")
    width, entries = rewriting.width, []
    for name in staying:
        if name in defined:
            top, below = rewriting.quotient(defined[name])
            entries.append(Quotient(dict(top), dict(below)))
        else:
            entries.append(Quotient({unit(relations.names.index(name), width): 1}))
    used = sorted({i for entry in entries for f in entry for key in f or () for i, e in enumerate(key) if e}) or [0]
    entries = [Quotient(*(f and {restrict(key, used): c for key, c in f.items()} for f in entry)) for entry in entries]  # type: ignore[arg-type]
    return map_of_quotients(entries, len(used))


def _as_system(
    relations: Relations, rewriting: Rewriting, staying: list[str], defined: dict[str, Quotient]
) -> Projection:
    """``defined`` holds the coordinates of a bare map, which are new variables after all others."""
    equations, nonzero, width = rewriting.equations[:], rewriting.nonzero[:], rewriting.width
    for item in [] if defined else relations.items:
        (nonzero if item.sign == "!=" else equations).append(_difference(relations, rewriting, item.left, item.right))
    padding = (0,) * len(defined)
    equations, nonzero = ([{key + padding: c for key, c in f.items()} for f in fs] for fs in (equations, nonzero))
    for k, (top, below) in enumerate(map(rewriting.quotient, defined.values())):
        equations.append({key + padding: -c for key, c in top.items()})
        equations[-1] |= {key + unit(k, len(defined)): c for key, c in below.items()}
    if not all(nonzero):
        raise InputError("the system has no solution: it divides by zero, or a condition != never holds")
    kept = [width + list(defined).index(name) if name in defined else relations.names.index(name) for name in staying]
    used = {i for f in equations + nonzero for key in f for i, e in enumerate(key) if e}
    order = kept + sorted(used.difference(kept))
    equations, nonzero = (
        [{restrict(key, order): c for key, c in f.items()} for f in fs] for fs in (equations, nonzero)
    )
    return projection_of(equations, nonzero, len(kept), len(order))


def problem_of(relations: Relations) -> Problem:
    if any(item.sign == "'" for item in relations.items):
        names, g = output_map(relations)
        return Problem(names, g, identity_of(g))
    eliminated, items, is_bare = _eliminated(relations), relations.items, _is_bare_map(relations)
    staying, is_map = _staying(relations, eliminated), is_bare or _is_explicit(relations, eliminated)
    defined = {
        f"y{k + 1}" if is_bare else str(i.name): i.right for k, i in enumerate(items) if is_map and i.sign != "!="
    }
    n_constants = sum(name not in defined for name in staying) if is_map else 0
    if is_bare:
        for name in defined.keys() & set(staying):
            raise InputError(f"the constant {name} has the name of a coordinate; call it something else")
        staying = [*defined, *staying]
    if not staying:
        raise InputError("every name is eliminated, so none is left for an equation; name some with --keep")
    rewriting = Rewriting(relations, eliminated, is_map)
    variety: RationalMap | Projection
    if is_map and not rewriting.has_conjugates:
        variety = _as_map(relations, rewriting, staying, defined)
    else:
        if rewriting.has_conjugates:
            note(
                "a root or a fixed angle is an algebraic number or function here: the answer covers its conjugates too"
            )
        variety = _as_system(relations, rewriting, staying, defined if is_bare else {})
    if relations.algebra.calls and (outside := sorted(_in_angles(relations).intersection(_outside_calls(relations)))):
        note(
            f"{outside[0]} is independent of its sines and exponentials, so the answer may hold on more than the image"
        )
    identity = identity_of(variety)
    if is_bare and not relations.algebra.calls and not n_constants:  # as released checkpoints have it
        d = len(relations.names)
        identity = [[sorted((key[:d], c) for key, c in (f or {}).items()) for f in item.right] for item in items]
    places = [item.place for item in items] if is_bare else ()
    is_transcendental = any(call.function != "root" for call in relations.algebra.calls)
    return Problem(staying, variety, identity, n_constants, places, is_transcendental)
