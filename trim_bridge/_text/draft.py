"""What is known of a problem while it is being read. Only the reader sees it; the others get its frozen Script."""

import re
from collections.abc import Collection, Iterable
from types import MappingProxyType

from .._core.errors import InputError, LimitError
from . import limits
from .script import LooseName, Roles, Script, Tropical, placed_error
from .source import Source
from .spelling import FUNCTIONS, cuttings, role_name
from .tokens import Token, role_line
from .tree import INEQUALITIES, Equality, Name, Node, Row, left_names, names_in, names_through

STARTS_WITH_SIGN = "with a line that starts with a sign"  # a remark
_MULTIPLE_ANGLE = re.compile(rf"(?:{'|'.join(FUNCTIONS)})\d+(\D.*)")


class Draft:
    """The fields are those of a Script, unless a comment says otherwise."""

    def __init__(self, source: Source | None, roles: Roles, values: dict[str, Node] | None = None) -> None:
        self.source, self.roles = source, roles
        self.given_values = values or {}  # from --set, which comes before a line set
        self.values = dict(self.given_values)
        self.definitions: dict[str, Node] = {}  # without the values
        self.arguments: dict[str, tuple[str, ...]] = {}  # for each x(u,v) on a left side
        self.items: list[Node] = []
        self.inequalities: list[Node] = []
        self.listed: tuple[str, ...] = ()
        self.ring: tuple[str, ...] = ()
        self.parameters: tuple[str, ...] = ()
        self.modulus: int | None = None
        self.loose: dict[str, LooseName] = {}
        self.symbols: dict[str, object] = {}
        self.times: dict[str, None] = {}  # every name that is used as the independent variable
        self.functions_of_time: dict[str, None] = {}
        self.remarks: dict[str, None] = {}
        self.domains: dict[str, str] = {}
        self.declared: tuple[str, ...] = ()  # another program's variables in their order, used or not
        self.tropical = Tropical()
        self.eliminates_arguments = True  # whether x(t) = ... says that t goes

    def error(self, place: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        return placed_error(self.source, place, cause, kind)

    def define(self, name: str, node: Node, *, is_value: bool = False) -> None:
        if name in self.given_values:
            return
        if self.meaning_of(name) is not None:
            raise self.error(node.place, f"{name} is defined twice; give each expression a name of its own")
        (self.values if is_value else self.definitions)[name] = node

    def meaning_of(self, name: str) -> Node | None:
        """The tree that a name stands for, or None if it is a variable."""
        return self.definitions.get(name, self.values.get(name))

    def add_item(self, node: Node) -> None:
        """Relations that && joins are items of their own, and inequalities are kept apart."""
        if isinstance(node, Row) and node.bracket == "&&":
            for entry in node.entries:
                self.add_item(entry)
        elif isinstance(node, Equality) and node.sign == "∈":
            if not isinstance(node.left, Name) or not isinstance(node.right, Name):
                raise self.error(node.place, "only a name can be assumed to be real")
            self.domains[node.left.text] = node.right.text
        else:
            is_inequality = isinstance(node, Equality) and node.sign in INEQUALITIES
            (self.inequalities if is_inequality else self.items).append(node)

    def set_modulus(self, modulus: int | None, place: int) -> None:
        if modulus and self.modulus not in (None, modulus):
            raise self.error(place, f"the input gives two moduli, {self.modulus} and {modulus}")
        self.modulus = modulus or self.modulus

    def take_role_lines(self, tokens: Iterable[Token]) -> list[Token]:
        """Act on the lines such as ``eliminate t``, and give back all other tokens."""
        others = []
        for token in tokens:
            if token.kind != "role":
                others.append(token)
                continue
            role, names = role_line(token)
            if role == "modulus":
                self.set_modulus(int(names[0]), token.position)
            else:
                self.roles = self.roles.adding(role, tuple(map(role_name, names)))
        return others

    def note_loose_name(self, node: Name, known: Collection[str], *, has_stars: bool) -> None:
        """Record a name that nothing declares. ``known`` has the other names and the functions: uv may be u times v."""
        name = node.text
        if name in self.loose or name.lower() == "pi" or name.endswith("'"):
            return
        if len(self.loose) > limits.VARIABLES:
            raise self.error(node.place, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        multiple_angle = _MULTIPLE_ANGLE.fullmatch(name)
        if cuttings(name, known) or (multiple_angle and multiple_angle[1] in known):
            raise self.error(
                node.place,
                f"{name} is ambiguous: if it is a product or a function, write * or parentheses; "
                f"if it is one name, list it in --eliminate, --keep or --constants",
            )
        self.loose[name] = LooseName(node.place, not has_stars)

    def used_names(self) -> dict[str, None]:
        return names_through(self.items, self.meaning_of)

    def _names_in_order(self, used: Iterable[str], lefts: list[str], arguments: tuple[str, ...]) -> list[str]:
        """The variables, with repeats: first those that the text declares or has on a left side, and then the rest."""
        occurring = dict.fromkeys([*(name.rstrip("'") for name in used), *arguments])
        of_other_program = [name for name in self.declared if name in occurring]
        declared = [*self.listed, *self.ring, *of_other_program, *lefts, *arguments, *self.roles.all_names]
        if not self.listed and not self.ring:
            declared = [name for name in declared if name in occurring]
        return [name for name in [*declared, *occurring] if self.meaning_of(name) is None or name in lefts]

    def frozen(self, names: Iterable[str] | None = None) -> Script:
        """The script of the finished draft, whose trees must be resolved.

        ``names`` gives the variables another order than that of the text.
        """
        used = self.used_names()
        for name in self.values:
            if name not in used and name not in names_in(*self.inequalities):
                raise self.error(-1, f"{name} is given a value, and does not occur in the input")
        lefts = [name.rstrip("'") for name in left_names(self.items)]
        lefts = [name for name in lefts if self.meaning_of(name) is None or name in self.roles.keep]
        arguments = tuple(name for left in lefts for name in self.arguments.get(left, ()))
        variables = dict.fromkeys(self._names_in_order(used, lefts, arguments) if names is None else names)
        if len(variables) > limits.VARIABLES:
            raise self.error(0, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        is_differential = any(name.endswith("'") for name in used)
        if is_differential and len(self.times) > 1:
            raise self.error(-1, f"expected one independent variable, found {', '.join(self.times)}")
        roles = self.roles
        if self.eliminates_arguments and not is_differential:
            roles = roles.adding("eliminate", arguments)
        parameters = tuple(name for name in self.parameters if name in variables and name not in roles.eliminate)
        loose = {name: doubt for name, doubt in self.loose.items() if name in variables}
        domains = {name: domain for name, domain in self.domains.items() if name in variables}
        time = next(iter(self.times), None) if is_differential else None
        return Script(
            source=self.source,
            roles=roles,
            names=tuple(variables),
            items=tuple(self.items),
            definitions=MappingProxyType(self.definitions | self.values),
            inequalities=tuple(self.inequalities),
            listed=self.listed,
            ring=self.ring,
            parameters=parameters,
            modulus=self.modulus,
            loose=MappingProxyType(loose),
            symbols=MappingProxyType(self.symbols),
            is_differential=is_differential,
            time=time,
            functions_of_time=tuple(self.functions_of_time),
            remarks=tuple(self.remarks),
            domains=MappingProxyType(domains),
            is_in_declared_order=bool(self.declared),
            tropical=self.tropical,
        )
