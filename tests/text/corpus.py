"""Every text in the tests, the examples and the docs that is a problem in plain text or LaTeX, or a matrix."""

import ast
import re
import warnings
from functools import cache

from helpers import EXAMPLES, ROOT
from trim_bridge import InputError
from trim_bridge._text.marks import with_form
from trim_bridge._text.matrices import parse_matrix
from trim_bridge._text.reader import read_script
from trim_bridge._text.source import from_text
from trim_bridge._text.unparsing import written


def all_texts():
    found = [path.read_text() for path in sorted(EXAMPLES.iterdir()) if path.is_file()]
    for path in sorted((ROOT / "tests").rglob("*.py")):
        nodes = ast.walk(ast.parse(path.read_text()))
        found += [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        found += [
            a or b or c for a, b, c in re.findall(r"""echo '([^']*)'|`([^`\n]+)`|\("([^"\n]*)\"""", page.read_text())
        ]
    return [text for text in dict.fromkeys(found) if len(text) < 600 and re.search(r"[=^*+]|\d\s+\d", text)]


def reading(text):
    """What is read, or None for a refusal; and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            source = with_form(from_text(text))
            if source.syntax == "net":
                return ("matrix", parse_matrix(source).rows), caught
            script = read_script(source)
        except InputError:
            return None, caught
    trees = [*script.items, *script.inequalities, *script.definitions.values()]
    names = script.names, tuple(script.definitions), script.roles, dict(script.domains), script.time
    return (source.syntax, list(map(written, trees)), names, script.modulus), caught


@cache
def readable_texts():
    pairs = ((text, reading(text)[0]) for text in all_texts())
    return [(text, read) for text, read in pairs if read and read[0] in ("plain", "latex", "matrix")]
