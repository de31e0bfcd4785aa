"""Maple: eq1 := x = t^2: eq2 := y = t^3: eliminate({eq1, eq2}, t);"""

from .. import limits, operators
from ..numbers import DECIMAL
from ..operators import CALL, POWER, RANGE, RELATION, RULE, SUM
from ..parser import Grammar, Operator, Parser
from ..spelling import NAME
from ..tokens import LAYOUT, Scanner
from ..tree import Equality, Name, Node, Operation, Quoted, without_parentheses
from . import calls, forms, rings
from .program import Program, Transcript
from .session import Session
from .statements import restart, sequence, unpack
from .values import Call, Ideal, Listing, Procedure, Value

_PACKAGES = ("PolynomialIdeals", "Groebner", "LinearAlgebra", "linalg")
_OPTIONS = ("characteristic", "variables", "method")
_ORDERS = ("plex", "tdeg", "grlex", "lexdeg")


def _angle_brackets(parser: Parser, least: int) -> Node:
    """<f, g> is an ideal. An option such as characteristic = 7 may stand in it."""
    opening, entries = parser.enter(), list[Node]()
    while not entries or parser.takes(","):
        entries.append(parser.expression(RELATION))
        if parser.takes("="):
            entries[-1] = Equality(entries[-1], "=", parser.expression(RELATION), entries[-1].place)
    parser.leave()
    return Operation("(", (Name("PolynomialIdeal", opening.position), *entries), opening.position)


def _application(session: Session, node: Operation) -> Value:
    """Groebner[Basis] and Groebner:-Basis are Basis. An option has the form of an equation."""
    head, *arguments = node.operands
    if isinstance(head, Operation) and getattr(head.operands[0], "text", "") in _PACKAGES and len(head.operands) == 2:
        head = head.operands[1]
    for k, argument in enumerate(arguments):
        if isinstance(argument, Equality) and getattr(argument.left, "text", "") in _OPTIONS:
            arguments[k] = Operation("option", (argument.left, argument.right), argument.place)
    return forms.application(session, node._replace(operands=(head, *arguments)))


def _arrow(session: Session, node: Operation) -> Value:
    return Procedure(tuple(rings.declared_names(session, node.operands[0])), node.operands[1], node.place)


def _repeated(session: Session, node: Operation) -> Value:
    """t$2 is t, t."""
    value, times = map(session.value, node.operands)
    if not isinstance(times, int) or not 0 < times <= limits.DERIVATIVES:
        raise session.error(node.place, f"expected a count from 1 to the limit of {limits.DERIVATIVES} after $")
    return Listing((value,) * times, node.place)


def _with_options(session: Session, call: Call, ideal: Ideal) -> Ideal:
    call.options.pop("method", None)
    if option := call.options.pop("characteristic", None):
        ideal = ideal._replace(modulus=session.as_integer(session.value(option.value), option.place))
    if option := call.options.pop("variables", None):
        ideal = ideal._replace(unknowns=session.as_variables(session.value(option.value), option.place))
    return ideal


def _ideal(session: Session, call: Call) -> Value:
    return _with_options(session, call, session.ideal(call.arguments, call.place))


def _elimination_ideal(session: Session, call: Call) -> Value:
    system, names = calls.arguments(session, call, 2)
    return calls.asked(session, call, system, "keep", names)


def _order(session: Session, call: Call) -> Value:
    return Listing(tuple(call.arguments), call.place)


def _basis(session: Session, call: Call) -> Value:
    """The order names the variables, and all other names are parameters."""
    system, order = calls.arguments(session, call, 2)
    return _with_options(session, call, calls.asked(session, call, system, "unknowns", order))


def _solve(session: Session, call: Call) -> Value:
    system, *names = calls.arguments(session, call, 1, 2)
    return calls.solve(session, call._replace(arguments=[Listing((system,), call.place), *names]))


def _assignment(session: Session, parser: Parser) -> None:
    """a := 'a' takes the value away."""
    name, _ = parser.take(), parser.take()
    node = without_parentheses(sequence(session, parser))
    if isinstance(node, Quoted) and node.text == name.text:
        session.forget(name.text)
    else:
        unpack(session, Name(name.text, name.position), session.value(node))


def _unassign(session: Session, call: Call) -> Value:
    for name in call.arguments:
        if not isinstance(name, Quoted):
            raise session.error(call.place, "expected names in quotes, as in unassign('a')")
        session.forget(name.text)
    return None


def _with(session: Session, parser: Parser) -> None:
    parser.take()
    if parser.next.kind != "(" or getattr(parser.row().entries[0], "text", "") == "RealDomain":
        raise parser.error(
            parser.ahead(-1), "expected a package that computes with complex numbers, as in with(Groebner)"
        )


def _line_ends_statement(parser: Parser) -> bool:
    """The program wants ; or : there, but a worksheet leaves them out."""
    return parser.next.kind == "name"


PROGRAM = Program(
    "Maple",
    Grammar(
        rules=(
            *LAYOUT,
            (r"#[^\n]*|\(\*(?s:.*?)(?:\*\)|\Z)", Scanner.comment),
            (r"^>", Scanner.skip),
            (rf"\d+(?=\.\.)|{DECIMAL}", Scanner.number),
            (NAME, Scanner.name),
            (r""""[^"\n]*"|'[^'\n]*'""", Scanner.string),
            (r"\*\*|\.\.|:=|:-(?=[A-Z])|->|<>|[=<>]=|.", Scanner.sign),
        ),
        spellings={"**": "^", ":=": "assign", "==": "=", "<>": "!="},
        operands={"number": operators.number, "name": operators.name, "string": operators.string}
        | {"(": operators.group, "[": operators.listing, "{": operators.listing, "<": _angle_brackets}
        | operators.signs(SUM),
        operators=operators.ARITHMETIC
        | operators.RELATIONS
        | {"^": Operator(POWER, operators.raise_once), "->": Operator(RULE, operators.binary)}
        | {"$": Operator(RANGE, operators.binary), ":-": Operator(CALL + 1, operators.binary)}
        | dict.fromkeys("([", Operator(CALL, operators.call)),
        side_by_side=operators.PRODUCT_WITHOUT_STAR,
    ),
    calls=calls.ELEMENTARY
    | {"eliminate": calls.eliminate, "EliminationIdeal": _elimination_ideal, "resultant": calls.resultant}
    | {"PolynomialIdeal": _ideal, "Basis": _basis, "diff": calls.derivative, "surd": calls.real_root}
    | {"unassign": _unassign, "assume": calls.assume}
    | calls.named(_solve, "solve fsolve")
    | calls.named(_order, _ORDERS)
    | calls.named(calls.determinant, "det Determinant")
    | calls.named(calls.about_zeros, "HilbertDimension NumberOfSolutions Generators")
    | calls.named(calls.same, "expand simplify factor normal print Matrix matrix")
    | calls.named(calls.of_result, "op nops evalf allvalues"),
    operations={"(": _application, "[": forms.index, "->": _arrow, "$": _repeated, "option": forms.option},
    commands={"restart": restart, "with": _with, "NAMEassign": _assignment},
    constants={"I": calls.imaginary},
    reserved=("infinity", "Catalan", "true", "false", "mod", "and", "or", "not", "union", "minus", "end"),
    protected=("Pi", "I"),
    ends=(";", ":"),
    line_ends_statement=_line_ends_statement,
    transcript=Transcript(r"^[ \t]*+(?<![-+*/,(\[{]\n)>", silencers=(":",)),
    binds_late=True,
    has_sets=True,
    has_whole_names=False,
)
