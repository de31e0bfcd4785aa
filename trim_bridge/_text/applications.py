"""What a name before brackets means: a function, a name with its arguments or an index, or a product."""

import re

from .._jobs.report import doubt
from .script import Script
from .statements import defined_name
from .tree import CIRCULAR, HYPERBOLIC, Applied, Function, Name, Node, Numeral, Row, Sum, nodes_in, root

_KNOWN = (*CIRCULAR, *HYPERBOLIC, "sqrt", "cbrt", "root", "diff", "det")
_NOT_ALGEBRAIC = re.compile(r"(?i)log\d*|ln|abs|sign|floor|min|max|gamma|erf|(?:a|arc)(?:sin|cos|tan|cot)[h2]?")
_HIGHEST_ORDER = 100


def _whole_number(node: Node) -> int | None:
    return node.value if isinstance(node, Numeral) and isinstance(node.value, int) and node.value >= 0 else None


class Applications:
    """It is told all nodes of the script, since the other uses of a name decide."""

    def __init__(self, script: Script, nodes: list[Node]) -> None:
        self._script = script
        self._plain = {node.text.rstrip("'") for node in nodes if isinstance(node, Name)}
        applied = [node for node in nodes if isinstance(node, Applied)]
        self._with_formulas = {node.name for node in applied if _whole_number(node.arguments[-1]) is None}
        derivatives = [node for node in applied if node.name.endswith("'") or self._is_state_derivative(node)]
        self._is_differential = bool(derivatives) or any(isinstance(n, Name) and n.text.endswith("'") for n in nodes)
        self._times: dict[str, None] = {}
        for node in derivatives:
            variables = node.arguments[1:2] if node.name == "diff" else node.arguments
            self._times |= {variable.text.rstrip("_"): None for variable in variables if isinstance(variable, Name)}
        if self._is_differential:
            lefts = (names for name, names in script.arguments.items() if script.meaning_of(name) is None)
            self._times |= {name: None for names in lefts for name in names}
        self._functions_of_time: dict[str, None] = {}
        self._has_doubted: set[str] = set()

    def _is_state_derivative(self, node: Applied) -> bool:
        """Whether this is diff(x, t) or diff(x(t), t), where no formula is known for x."""
        if node.name != "diff" or len(node.arguments) < 2 or not isinstance(variable := node.arguments[1], Name):
            return False
        head = defined_name(node.arguments[0])
        return bool(head and head[0] != variable.text and self._script.meaning_of(head[0]) is None)

    def meaning(self, node: Applied, is_declared: bool) -> list[Node]:
        """The factors that it stands for. ``is_declared`` says that its name is a variable, or a product of some."""
        script, name, head = self._script, node.name.rstrip("'"), defined_name(node)
        if node.bracket == ".":
            raise script.error(node.place, f"the method call .{name}() is not read; write out its result")
        if head and head[1] == script.arguments.get(name):  # x(t) on a right side is x
            return [Name(node.name, node.place)]
        if head and self._is_differential and len(head[1]) == 1 and head[1][0] in (self._times or ["t"]):
            is_function = name.lower() in _KNOWN or _NOT_ALGEBRAIC.fullmatch(name)
            if name != head[1][0] and not is_function and name not in script.roles.constants:
                self._times[head[1][0]] = self._functions_of_time[name] = None
                return [Name(node.name, node.place)]
        is_variable = is_declared or name in self._plain or name in script.arguments
        if name.lower() in _KNOWN and (not is_variable or len(node.arguments) > 1):
            return [self._known_function(node)]
        is_at_a_time = self._is_differential and _whole_number(node.arguments[0]) is not None and not is_declared
        if is_at_a_time and (is_variable or name in self._with_formulas):
            raise script.error(node.place, "an initial value does not change the equation: leave it out")
        indices = [_whole_number(argument) for argument in node.arguments]
        if None not in indices and not is_variable and name not in self._with_formulas:
            return [self._indexed(node, indices)]
        return self._product(node, is_declared)

    def _known_function(self, node: Applied) -> Node:
        name, arguments, place = node.name.lower(), node.arguments, node.place
        last = _whole_number(arguments[-1])
        if name == "cbrt" and len(arguments) == 1:
            return Sum((root(Sum(arguments, place), 3, place),), place)
        if name == "root" and len(arguments) == 2 and last:
            return Sum((root(Sum(arguments[:1], place), last, place),), place)
        if name == "det" and len(arguments) == 1 and isinstance(matrix := arguments[0], Row):
            size = len(matrix.entries)
            if all(isinstance(row, Row) and len(row.entries) == size for row in matrix.entries):
                return Function("det", matrix.entries, place)
        if name == "diff" and len(arguments) > 1:
            return self._derivative(node)
        forms = {"root": "root(x, 5)", "det": "a square matrix, as in det([[a, b], [c, d]])", "diff": "diff(F, x)"}
        raise self._script.error(place, f"expected {forms.get(name, f'{name}(x)')}")

    def _derivative(self, node: Applied) -> Node:
        """diff(F, x), diff(F, x, 2) or diff(F, x, y)."""
        variables: list[Name] = []
        for argument in node.arguments[1:]:
            order = _whole_number(argument)
            if isinstance(argument, Name):
                variables.append(argument)
            elif variables and order and len(variables) + order <= _HIGHEST_ORDER:
                variables += [variables[-1]] * (order - 1)
            else:
                cause = f"expected a variable, or after it an order from 1 to the limit of {_HIGHEST_ORDER - 1}"
                raise self._script.error(argument.place, cause)
        head = defined_name(node.arguments[0])
        if head and self._is_state_derivative(node):
            self._times |= {variable.text: None for variable in variables}
            return Name(head[0] + "'" * len(variables), node.place)
        if self._is_differential and any(variable.text in (self._times or ["t"]) for variable in variables):
            raise self._script.error(node.place, "by the time, only a state or an input can be differentiated")
        return Function("diff", (node.arguments[0], *variables), node.place)

    def _indexed(self, node: Applied, indices: list[int | None]) -> Name:
        stem = node.name.rstrip("'")
        name = "_".join([stem, *map(str, indices)])
        closing = ")" if node.bracket == "(" else "]"
        typed = f"{stem}{node.bracket}{','.join(map(str, indices))}{closing}"
        if _NOT_ALGEBRAIC.fullmatch(stem):
            raise self._script.error(node.place, f"{typed} is not algebraic; give this number a name")
        if name in self._plain:
            raise self._script.error(node.place, f"{typed} is ambiguous, since {name} occurs too: use one spelling")
        self._doubt_once(stem, f"{typed} was read as the name {name}; for a product write *")
        return Name(name + node.name[len(stem) :], node.place)

    def _product(self, node: Applied, is_declared: bool) -> list[Node]:
        script, name = self._script, node.name
        factors: list[Node] = [Name(name, node.place), Sum(node.arguments, node.arguments[0].place)]
        is_one_factor = node.bracket == "(" and len(node.arguments) == 1
        may_be_a_constant = script.listed and name not in script.arguments and not _NOT_ALGEBRAIC.fullmatch(name)
        if is_one_factor and (is_declared or may_be_a_constant):
            return factors
        if _NOT_ALGEBRAIC.fullmatch(name) and name not in script.roles.all_names:
            remedy = "solve for its argument instead, as in t = exp(y) for y = log(t)"
            raise script.error(node.place, f"{name} is not one of {', '.join(_KNOWN)}; {remedy}")
        for function in _KNOWN[:-4]:
            if name.lower().endswith(function):
                raise script.error(node.place, f"{name} is ambiguous: write {name[: -len(function)]}*{function}")
        if not is_one_factor:
            raise script.error(node.place, f"{name} is no function that is known here; those are {', '.join(_KNOWN)}")
        has_sum = any(isinstance(part, Sum) and len(part.terms) > 1 for part in nodes_in(*node.arguments))
        is_used_alone = name in self._plain or name in script.roles.all_names or name in script.values
        if name in script.arguments or name.endswith("'") or not (has_sum or is_used_alone):
            remedy = f"for a product write {name}*(...); if it is a function, write out its formula"
            raise script.error(node.place, f"{name}(...) is ambiguous: {remedy}")
        if not (has_sum and is_used_alone):
            self._doubt_once(name, f"{name}(...) was read as {name} times the bracket, not as a function")
        return factors

    def _doubt_once(self, name: str, message: str) -> None:
        if name not in self._has_doubted:
            self._has_doubted.add(name)
            doubt(message)

    def settle_time(self) -> None:
        """For differential equations: the independent variable, and the inputs that were typed as u(t)."""
        script = self._script
        if len(self._times) > 1:
            raise script.error(-1, f"expected one independent variable, found {', '.join(self._times)}")
        script.time = next(iter(self._times), None)
        script.functions_of_time = tuple(self._functions_of_time)
