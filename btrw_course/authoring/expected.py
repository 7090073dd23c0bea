"""The expected values that a test writes out, and what they should become."""

import ast
import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.special import bdtr, bdtrc

# A stated chance stands unless the pooled count is in a tail this thin: 4 errors out.
_TAIL = 3e-5


@dataclass
class Site:
    """An expected value that is written out in a test, and what the model gave."""

    node: ast.expr
    is_chance: bool
    hint: str
    # The expression that it is compared with, and what the test's variables came from.
    got: ast.expr
    origins: dict[str, set[str]]
    results: list[Any] = field(default_factory=list)
    agrees: Callable[[Any, Any], bool] = lambda got, want: bool(got == want)

    def names_behind(self, part: ast.expr) -> set[str]:
        """The names that this part of the value is a result of, such as a function."""
        got = self.got
        if isinstance(got, ast.List) and isinstance(self.node, ast.List):
            pairs = zip(got.elts, self.node.elts, strict=False)
            got = next((g for g, want in pairs if part in ast.walk(want)), got)
        return _names(got, self.origins)


def _names(node: ast.AST, origins: dict[str, set[str]]) -> set[str]:
    names = {n.id for n in ast.walk(node) if isinstance(n, ast.Name)}
    return names.union(*(origins.get(name, ()) for name in names))


def is_checker(function: ast.FunctionDef) -> bool:
    """Does this function compare an answer with an expected value?"""
    names = [argument.arg for argument in function.args.args]
    return "want" in names[1:] or function.name == "check_chance"


def _is_constant(node: ast.expr) -> bool:
    return _names(node, {}) <= {"math", "np", "numpy", "float"}


class RecordingTest(ast.NodeTransformer):
    """A test cell in which each comparison with a constant records, and never fails."""

    def __init__(self, source: str, checkers: dict[str, list[str]]) -> None:
        self.source, self.checkers = source, checkers
        self.sites: list[Site] = []
        self.origins: dict[str, set[str]] = {}
        tree = ast.fix_missing_locations(self.visit(ast.parse(source)))
        self.code = compile(tree, "<test>", "exec")

    def _site(
        self, got: ast.expr, want: ast.expr, is_chance: bool, hint: ast.AST | None
    ) -> ast.expr:
        text = hint.value if isinstance(hint, ast.Constant) else ""
        self.sites.append(Site(want, is_chance, str(text), got, dict(self.origins)))
        return ast.Constant(len(self.sites) - 1)

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        sources = _names(node.value, self.origins)
        for target in node.targets:
            self.origins |= dict.fromkeys(_names(target, {}), sources)
        return self.generic_visit(node)

    def visit_Call(self, call: ast.Call) -> ast.Call:
        names = self.checkers.get(ast.unparse(call.func), [])
        given = dict(zip(names, call.args, strict=False))
        given |= {k.arg: k.value for k in call.keywords if k.arg}
        key = "chance" if "chance" in names else "want"
        if not (names and key in given and _is_constant(given[key])):
            return call
        # In the checker's own order, since what the model gave must come first.
        ordered = {name: given[name] for name in names if name in given} | given
        got = next(iter(ordered.values()))
        site = self._site(got, given[key], key == "chance", given.get("hint"))
        named = [ast.keyword(name, value) for name, value in ordered.items()]
        return ast.Call(ast.Name("_record", ast.Load()), [site, call.func], named)

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        match node.test:
            case ast.Compare(got, [ast.Eq()], [want]) if _is_constant(want):
                # In a helper or a loop it states a rule, as in path[0] == 0.
                if node.col_offset == 0:
                    site = self._site(got, want, False, node.msg)
                    name = ast.Name("_record", ast.Load())
                    return ast.Expr(ast.Call(name, [site], [ast.keyword("got", got)]))
        return node

    def run(self, namespace: dict[str, Any], turn: int) -> None:
        """Run it. After turn 0 only the chances are kept, and every seed is new."""

        def record(index: int, check: Any = None, /, **given: Any) -> None:
            site, (got, *_) = self.sites[index], given.values()
            if site.is_chance:
                site.results.append((int(np.sum(got)), int(np.size(got))))
            elif turn == 0:
                site.results.append(np.array(got) if hasattr(got, "shape") else got)
                if check:
                    first = next(iter(given))
                    site.agrees = lambda got, want: _passes(
                        check, given | {first: got, "want": want}
                    )

        seeded = np.random.default_rng
        if turn:
            np.random.default_rng = lambda seed=None: seeded(
                [turn, int(seeded(seed).integers(2**62))]
            )
        try:
            namespace["_record"] = record
            exec(self.code, namespace)
        finally:
            np.random.default_rng = seeded


def _passes(check: Callable[..., object], arguments: dict[str, Any]) -> bool:
    try:
        check(**arguments)
    except (AssertionError, TypeError, ValueError):
        return False
    return True


def _value(node: ast.expr) -> Any:
    return eval(ast.unparse(node), {"math": math, "np": np, "numpy": np})


def _literal(value: Any, exact: bool) -> str:
    """The value as a lecturer would type it: 1 / 6, or nine figures."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if exact:
        with contextlib.suppress(ValueError, SyntaxError):
            if ast.literal_eval(repr(value)) == value:
                return repr(value)
    if isinstance(value, list | tuple):
        items = [_literal(item, exact) for item in value]
        if exact and isinstance(value, tuple):
            return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"
        return f"[{', '.join(items)}]"
    if isinstance(value, int):
        return repr(value)
    if not isinstance(value, float | Fraction) or math.isnan(value):
        raise ValueError(f"the model gives {value!r:.60}, which is no number")
    if math.isinf(value):
        return f'float("{value}")'
    simple = Fraction(value).limit_denominator(1000)
    if abs(simple.numerator) < 10_000 and math.isclose(simple, value, rel_tol=1e-13):
        return str(simple).replace("/", " / ")
    return f"{float(value):.9g}"


def new_values(site: Site, node: ast.expr, got: Any) -> Iterator[tuple[ast.expr, str]]:
    """The parts of an expected value that the model no longer gives."""
    with contextlib.suppress(ValueError):
        if site.agrees(got, _value(node)):
            return
    is_sequence = isinstance(got, list | tuple) or getattr(got, "ndim", 0) > 0
    if isinstance(node, ast.List) and is_sequence and len(got) == len(node.elts):
        parts = [
            change
            for element, item in zip(node.elts, got, strict=True)
            for change in new_values(site, element, item)
        ]
        if parts:
            yield from parts
            return
    if got is None:
        raise ValueError("the model gives None; is a return statement missing?")
    try:
        text = _literal(got, exact=False)
        if site.agrees(got, _value(ast.parse(text, mode="eval").body)):
            yield node, text
            return
    except ValueError:
        pass
    yield node, _literal(got, exact=True)


def new_chance(site: Site) -> str | None:
    """A new chance, if the model's samples rule out the stated one."""
    count, size = map(sum, zip(*site.results, strict=True))
    stated = _value(site.node)
    if stated is not ...:
        tail = min(bdtr(count, size, stated), bdtrc(count - 1, size, stated))
        if tail >= _TAIL:
            return None
    return f"{count / size:.6g}"
