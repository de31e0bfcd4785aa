"""Fields, rings, and the lists of names that declare their variables."""

from .. import limits
from ..spelling import indexed_name
from ..tree import Name, Node, Operation, Quoted, Row, without_parentheses
from .calls import arguments
from .session import Session
from .values import Call, Listing, Ring, Value

_EXPECTED_FIELD = "expected a ring over the rational numbers or a prime field"


def rationals(place: int) -> Value:
    return Ring()


def prime_field(session: Session, call: Call) -> Value:
    """Whether the modulus is prime is checked with the problem."""
    return field_modulo(session, arguments(session, call, 1)[0], call.place)


def field_modulo(session: Session, modulus: Value, place: int) -> Ring:
    if not isinstance(modulus, int) or modulus < 2:
        raise session.error(place, _EXPECTED_FIELD)
    return Ring(modulus=modulus)


def as_ring(session: Session, value: Value, place: int) -> Ring:
    if not isinstance(value, Ring):
        raise session.error(place, _EXPECTED_FIELD)
    return value


def fractions(session: Session, call: Call) -> Value:
    """The field of fractions of a ring, whose variables are then parameters."""
    ring = as_ring(session, arguments(session, call, 1)[0], call.place)
    return Ring((), ring.variables + ring.parameters, ring.modulus)


def generators(session: Session, call: Call) -> Value:
    """The generators of a ring, without those of its coefficients; or of an ideal."""
    (value,) = arguments(session, call, 1)
    if not isinstance(value, Ring):
        return session.ideal([value], call.place)
    inner = {key for ring in session.rings if set(ring.variables) < set(value.variables) for key in ring.variables}
    return Listing(tuple(Name(key, call.place) for key in value.variables if key not in inner), call.place)


def index_range(session: Session, node: Node) -> range:
    """For 2, 1..3 or 1:3. A long range is cut just past the limit, so that its ring is refused."""
    node = without_parentheses(node)
    ends = node.operands if isinstance(node, Operation) and node.operator == ".." else (node, node)
    first, last = (session.as_integer(session.value(end), end.place) for end in ends)
    return range(first, min(last, first + limits.VARIABLES) + 1)


def declared_names(session: Session, node: Node) -> list[str]:
    """For x, "x,y", x(1..3), x[1:3], and lists of these. The names are not looked up."""
    node = without_parentheses(node)
    if isinstance(node, Name):
        return [node.text]
    if isinstance(node, Quoted):
        return node.text.replace(",", " ").split()
    if isinstance(node, Row):
        return [name for entry in node.entries for name in declared_names(session, entry)]
    if isinstance(node, Operation) and node.operator in ("(", "[") and len(node.operands) > 1:
        names = declared_names(session, node.operands[0])
        for indices in node.operands[1:]:
            names = [
                indexed_name(name, [k]) for name in names[: limits.VARIABLES] for k in index_range(session, indices)
            ]
        return names
    raise session.error(node.place, "expected the ring's variables by name, each once")
