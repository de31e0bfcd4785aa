"""An equation or an ideal that stands in a problem."""

import re
from typing import Any

from .._algebra.results.equation import Equation
from .._algebra.results.others import Equations, Ideal
from .._core.errors import InputError
from .inputs import source_of

_RESULTS = (Equation, Equations, Ideal)


def with_results_written_out(given: Any) -> Any:
    """A result, its JSON, or a list of results and texts becomes one text. Beside SymPy's expressions it becomes those.

    Any other input is given back as it is.
    """
    from .._formats.polynomial_files import polynomials_in

    if (source := source_of(given)) and re.match(r'\s*+\{\s*+"type"\s*+:\s*+"(equations?|ideal)"', source.text):
        from .._formats.readers import read

        given = read(source)
    entries = [given] if isinstance(given, _RESULTS) else given
    if not isinstance(entries, list | tuple) or not (
        results := [entry for entry in entries if isinstance(entry, _RESULTS)]
    ):
        return source or given
    owners = [owner for entry in results for owner in (entry if isinstance(entry, Equations) else [entry])]
    polynomials = [f for entry in results for f in polynomials_in(entry)]
    others = [entry for entry in entries if not isinstance(entry, _RESULTS)]
    if len(moduli := {owner.modulus for owner in owners}) > 1:
        raise InputError("these equations have different moduli")
    (modulus,) = moduli
    if not all(isinstance(entry, str) for entry in others):
        if modulus or any(isinstance(entry, str) for entry in others):
            raise InputError("beside SymPy's expressions, a problem can hold no text and no equation with a modulus")
        import sympy

        return [*(sympy.Eq(f.to_sympy(), 0, evaluate=False) for f in polynomials), *others]
    variables = dict.fromkeys(name for owner in owners for name in owner.variables)
    # The first line is zero, and puts the variables in their order.
    lines = [" + ".join(f"0*{name}" for name in variables) + " = 0", *(f"{f} = 0" for f in polynomials), *others]
    return "\n".join([*([f"modulus {modulus}"] if modulus else []), *lines])
