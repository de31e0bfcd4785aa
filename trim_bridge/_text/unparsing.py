"""From a resolved script back to text, in a form that leaves nothing to guess."""

from .._core.numerals import numeral
from .script import Script
from .tree import Equality, Function, Name, Negative, Node, Numeral, Power, Product, Row, Sum


def _without_parentheses(node: Node) -> Node:
    while isinstance(node, Sum) and len(node.terms) == 1:
        node = node.terms[0]
    return node


def _operand(node: Node) -> str:
    """In parentheses, unless it is a name, a call or a whole number without a sign."""
    node = _without_parentheses(node)
    is_whole = isinstance(node, Numeral) and node.value.denominator == 1 and node.value >= 0
    return written(node) if is_whole or isinstance(node, Name | Function) else f"({written(node)})"


def _factor(node: Node) -> str:
    node = _without_parentheses(node)
    return written(node) if isinstance(node, Power) else _operand(node)


def written(node: Node) -> str:
    match node := _without_parentheses(node):
        case Numeral():
            return numeral(node.value)
        case Name():
            return node.text
        case Negative():
            return f"-{_factor(node.operand)}"
        case Sum():
            terms = [_operand(t) if isinstance(_without_parentheses(t), Sum) else written(t) for t in node.terms]
            return terms[0] + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in terms[1:])
        case Product():
            first, *others = node.factors
            start = written(first.operand) if isinstance(first.operand, Negative) else _factor(first.operand)
            return start + "".join(("/" if f.operator in ("/", "//") else "*") + _factor(f.operand) for f in others)
        case Power():
            return f"{_operand(node.base)}^{_operand(node.exponent)}"
        case Row():
            return f"[{', '.join(map(written, node.entries))}]"
        case Equality():
            return f"{written(node.left)} {node.sign} {written(node.right)}"
    assert isinstance(node, Function)
    arguments = ", ".join(map(written, node.arguments))
    return f"det([{arguments}])" if node.name == "det" else f"{node.name}({arguments})"


def as_read(script: Script, roles: dict[str, list[str]], coordinates: list[str]) -> str:
    """``roles`` gives the names for each line such as eliminate or keep. ``coordinates`` name a list's items."""
    lines = [f"{role} {', '.join(names)}" for role, names in roles.items() if names]
    if script.modulus:
        lines.append(f"modulus {script.modulus}")
    lines += [f"let {name} = {written(tree)}" for name, tree in (script.definitions | script.values).items()]
    for k, item in enumerate(script.items):
        if isinstance(item, Equality):
            lines.append(written(item))
        else:
            lines.append(f"{coordinates[k]} = {written(item)}" if coordinates else f"{written(item)} = 0")
    return "\n".join(lines)
