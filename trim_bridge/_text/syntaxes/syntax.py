"""What the syntaxes share: a ring, named polynomials and equations, one ideal or list, and one call that eliminates."""

import re
from collections.abc import Iterable, Iterator

from ..._core.errors import LimitError
from ..._jobs.report import doubt
from .. import limits
from ..code import Code
from ..grammar import Parser
from ..script import Script
from ..statements import Lines, role_name
from ..tokens import NAME, Token, tokens
from ..tree import Applied, Equality, Name, Node, Numeral, Product, Row, nodes_in, rewritten
from ..unparsing import written

_CONTROL = r"(?:^|(?<=[;:]))[ \t]*+(for|while|if|proc|def|function|do|For|Do|While|Table|apply|scan)\b(?![ \t]*+[=:*^])"


class Syntax:
    """A subclass says where its program differs. Nothing is ever run."""

    name = ""
    assignments: tuple[str, ...] = ("=",)  # the signs that give something a name
    lines_end_items = True
    list_makers: tuple[str, ...] = ()  # calls whose value has the same zeros as their arguments
    # For each call that eliminates: the places of its system and of its names, and the role of those names.
    eliminators: dict[str, tuple[int, int, str]] = {}

    def take_declarations(self, code: Code, script: Script) -> None:
        """Take the comments, the ring, and whatever only sets the program up out of the code."""

    def tokens(self, code: Code, start: int) -> Iterable[Token]:
        return tokens(code.text, start)

    def meaning(self, node: Node, script: Script) -> Node:
        """What this program means by one node, whose children have been given their meaning already."""
        return node

    def eliminated_by(self, call: Applied, lists: dict[str, Node]) -> tuple[Node, Node, str] | None:
        """The system, the names and their role. None if the call has another form."""
        system, names, role = self.eliminators[call.name]
        if len(call.arguments) != max(system, names) + 1:
            return None
        return call.arguments[system], call.arguments[names], role

    def read_items(self, parser: Parser, script: Script) -> None:
        lines = Lines(parser, script, self.assignments)
        if not self.lines_end_items:
            parser.line_ends_item = lambda: False
        _Program(self, script).read(lines.items(), lines.assigned)


def refuse_control_flow(code: Code) -> None:
    if found := re.search(_CONTROL, code.text, re.MULTILINE):
        cause = f"{found[1]} is not read, since nothing is run; write out the polynomials that it makes"
        raise code.source.error(found.start(1), cause)


def set_ring(script: Script, names: Iterable[str], characteristic: str | None, place: int) -> None:
    if script.ring:
        raise script.error(place, "expected one ring, and this is a second")
    script.ring = tuple(role_name(name.strip()) for name in names)
    if len(set(script.ring)) < len(script.ring) or not all(re.fullmatch(NAME, name) for name in script.ring):
        raise script.error(place, "expected the ring's variables by name, each once")
    if len(script.ring) > limits.VARIABLES or len(characteristic or "") > 400:
        raise script.error(place, f"this ring is past the limit of {limits.VARIABLES} variables", LimitError)
    script.modulus = int(characteristic or 0) or None
    script.has_whole_names = True


def index_range(first: str, last: str) -> range:
    """From first to last, as in x(1..3). A long range is cut just past the limit, so that the ring is refused."""
    return range(int(first), min(int(last), int(first) + limits.VARIABLES) + 1)


class _Program:
    def __init__(self, syntax: Syntax, script: Script) -> None:
        self._syntax, self._script = syntax, script
        self._lists: dict[str, Node] = {}  # the named lists, ideals and equations
        self._formulas: dict[str, Equality] = {}  # the assignments of all else
        self._used: set[str] = set()

    def _is_list(self, node: Node) -> bool:
        return isinstance(node, Row) or (isinstance(node, Applied) and node.name in self._syntax.list_makers)

    def read(self, statements: list[Node], assigned: set[int]) -> None:
        script, unnamed, call, results = self._script, list[Node](), None, set[str]()
        for k, statement in enumerate(statements):
            name, value = None, statement
            if k in assigned and isinstance(statement, Equality) and isinstance(statement.left, Name):
                name, value = statement.left.text, statement.right
            if isinstance(value, Applied) and value.name in self._syntax.eliminators:
                if call:
                    raise script.error(value.place, "expected one call that eliminates, and this is a second")
                call = value
                results.add(name or "")
            elif name is None:
                if not (isinstance(value, Name) and (value.text in results or self._is_named(value.text))):
                    unnamed.append(value)  # a name alone only prints its value
            elif self._is_named(name):
                raise script.error(statement.place, f"{name} is defined twice; give each a name of its own")
            elif self._is_list(value) or isinstance(value, Equality):
                self._lists[name] = value
            else:
                self._formulas[name] = Equality(Name(name, statement.place), "=", value, statement.place)
        if call:
            self._read_call(call, unnamed)
        else:
            self._read_without_call(unnamed)

    def _is_named(self, name: str) -> bool:
        return name in self._lists or name in self._formulas

    def _read_call(self, call: Applied, unnamed: list[Node]) -> None:
        script = self._script
        if unnamed:
            raise script.error(unnamed[0].place, f"this is not read: it is no part of what {call.name} is given")
        if (parts := self._syntax.eliminated_by(call, self._lists)) is None:
            raise script.error(call.place, f"expected {call.name} with the equations and the variables alone")
        system, variables, role = parts
        script.items = [self._as_zero(item) for item in self._flattened(system)]
        script.roles = script.roles.adding(role, tuple(self._variables(variables)))
        self._define_formulas()

    def _read_without_call(self, unnamed: list[Node]) -> None:
        """An ideal or a list is the problem. Without one, each named equation and each assignment is a part of it."""
        script = self._script
        inner = {node.text for node in nodes_in(*self._lists.values(), *unnamed) if isinstance(node, Name)}
        outer = [Name(name, node.place) for name, node in self._lists.items() if name not in inner]
        lists = [node for node in (*(self._lists[name.text] for name in outer), *unnamed) if self._is_list(node)]
        if len(lists) > 1:
            raise script.error(lists[1].place, "expected one ideal or list, and this is a second")
        script.items = [item for node in (*outer, *unnamed) for item in self._flattened(node)]
        if script.ring or (lists and isinstance(lists[0], Applied)):
            if not script.items:  # named polynomials alone: those that no other one uses
                inner = {n.text for f in self._formulas.values() for n in nodes_in(f.right) if isinstance(n, Name)}
                script.items = [f.left for name, f in self._formulas.items() if name not in inner]
            script.items = [self._as_zero(item) for item in script.items]
        if lists or script.ring:
            self._define_formulas()
        else:
            script.items = sorted([*script.items, *self._formulas.values()], key=lambda item: item.place)

    def _flattened(self, node: Node) -> Iterator[Node]:
        if isinstance(node, Name) and node.text in self._lists:
            if node.text not in self._used:
                self._used.add(node.text)
                yield from self._flattened(self._lists[node.text])
        elif isinstance(node, Row | Applied) and self._is_list(node):
            for entry in node.entries if isinstance(node, Row) else node.arguments:
                yield from self._flattened(entry)
        else:
            yield node

    @staticmethod
    def _as_zero(item: Node) -> Node:
        return item if isinstance(item, Equality) else Equality(item, "=", Numeral(0, item.place), item.place)

    def _variables(self, node: Node) -> Iterator[str]:
        """From a name, a list of names, or a product of names."""
        for entry in self._flattened(node):
            meant = rewritten(entry, lambda part: self._syntax.meaning(part, self._script))
            for part in [f.operand for f in meant.factors] if isinstance(meant, Product) else [meant]:
                if isinstance(part, Name):
                    yield part.text
                elif isinstance(part, Applied) and all(isinstance(index, Numeral) for index in part.arguments):
                    yield "_".join([part.name, *(written(index) for index in part.arguments)])
                else:
                    raise self._script.error(part.place, "expected the names of variables")

    def _define_formulas(self) -> None:
        """The assignments that the items use are definitions. Whatever else was named is left out, with a note."""
        script, waiting = self._script, list(self._script.items)
        while waiting:
            names = [node for node in nodes_in(*waiting) if isinstance(node, Name)]
            waiting = []
            for name, place in names:
                if name in self._lists:
                    raise script.error(place, f"{name} is a list or an equation, and cannot stand in a formula")
                if name in self._formulas and name not in script.definitions:
                    script.define(name, self._formulas[name].right)
                    waiting.append(self._formulas[name].right)
        unused = [name for name in (*self._lists, *self._formulas) if name not in {*self._used, *script.definitions}]
        if unused:
            doubt(f"left out, since the system does not use them: {', '.join(unused[:10])}")
