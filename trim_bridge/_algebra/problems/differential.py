"""The least differential equation of an output is the implicit equation of the output and its derivatives."""

from trim_adapters import flint_polynomials

from ..._core.errors import InputError
from ..._core.vectors import unit
from ..._text.algebra import Quotient
from ..._text.relations import Relations
from ..systems.maps import Jacobian, RationalMap, as_integer_quotient
from ..systems.polynomials import Polynomial
from .functions import Rewriting


def _states_and_output(relations: Relations) -> tuple[dict[str, Quotient], str, Quotient]:
    states: dict[str, Quotient] = {}
    outputs = []
    for item in relations.items:
        if item.name is None or item.name in states:
            raise relations.error(item.place, "expected one line x' = ... for each state, and one output y = ...")
        if item.sign == "'":
            states[item.name] = item.right
        else:
            outputs.append((item.name, item.right))
    if len(outputs) != 1 or outputs[0][0] in states:
        raise InputError(f"differential equations need one output with a new name, such as y = {next(iter(states))}")
    if relations.roles.eliminate or relations.roles.keep:
        raise InputError("differential equations eliminate all their states, so leave out --eliminate and --keep")
    return states, *outputs[0]


def output_map(relations: Relations) -> tuple[list[str], RationalMap]:
    """The names y_0, y_1, ... and the constants, with the map to them from the states and the constants."""
    states, output, value = _states_and_output(relations)
    used = {name for item in relations.items for name in relations.names_in(item.right)}
    if output in used:
        raise InputError(f"the output {output} stands on a right side; write its formula there instead")
    if "t" in used - states.keys() - set(relations.roles.constants):
        raise InputError("t is ambiguous: if it is the time, add the line t' = 1; if not, pass --constants t")
    rewriting = Rewriting(relations, list(states), as_map=True)
    if rewriting.has_conjugates:
        raise InputError("differential equations take no roots: make the root a state, or a constant with a name")
    width, number = rewriting.width, {name: i for i, name in enumerate(relations.names)}
    one: Polynomial = {(0,) * width: 1}
    field = {number[name]: rewriting.quotient(rate) for name, rate in states.items()}
    for index, angle, rate in rewriting.rates:
        if any(angle[len(number) :]):
            raise InputError("in differential equations an angle cannot hold pi times a state; rescale that state")
        linear = Quotient({unit(i, width): c for i, c in enumerate(angle) if c})
        speed = flint_polynomials.derivative_along(as_integer_quotient(linear, width), field)
        field[index] = flint_polynomials.composed({(1, 1): 1}, {(0, 0): 1}, [as_integer_quotient(rate, width), speed])
    constants = [name for name in relations.names if name in used and name not in states]
    fixed = [({unit(number[name], width): 1}, one) for name in constants]
    derivatives = [rewriting.quotient(value)]
    if not all(below for _, below in [*derivatives, *field.values()]):
        raise InputError("a right side divides by zero")
    while Jacobian(g := RationalMap(derivatives + fixed, width), None).rank == len(g.quotients):
        derivatives.append(flint_polynomials.derivative_along(derivatives[-1], field))
    return [*(f"{output}_{k}" for k in range(len(derivatives))), *constants], g
