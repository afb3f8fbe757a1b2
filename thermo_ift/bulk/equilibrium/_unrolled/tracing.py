"""A function of a few components, unrolled into straight-line code that serves floats and arrays alike.

For three components, loops and numpy's overhead cost ten times the arithmetic. The function is run once on symbols,
which record what is done to them; so it may not branch on its values.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from thermo_ift.numerics.arrays import Ops, Value

_DEEPEST = 40  # of nested parentheses


class _Symbol:
    """`form` has a {} for each of its `parts`."""

    def __init__(self, form: str, *parts: Value) -> None:
        self.form, self.parts = form, parts

    def __add__(self, other: Value) -> Value:
        return self if _equals(other, 0) else _Symbol("({} + {})", self, other)

    def __sub__(self, other: Value) -> Value:
        return self if _equals(other, 0) else _Symbol("({} - {})", self, other)

    def __mul__(self, other: Value) -> Value:
        return 0.0 if _equals(other, 0) else self if _equals(other, 1) else _Symbol("({} * {})", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Value) -> Value:
        return _Symbol("({} - {})", other, self)

    def __truediv__(self, other: Value) -> Value:
        return _Symbol("({} / {})", self, other)

    def __rtruediv__(self, other: Value) -> Value:
        return _Symbol("({} / {})", other, self)

    def __neg__(self) -> Value:
        return _Symbol("(-{})", self)

    def __abs__(self) -> Value:
        return _Symbol("abs({})", self)

    def __lt__(self, other: Value) -> Value:
        return _Symbol("({} < {})", self, other)

    def __gt__(self, other: Value) -> Value:
        return _Symbol("({} > {})", self, other)

    def __and__(self, other: Value) -> Value:
        return _Symbol("({} & {})", self, other)

    def __or__(self, other: Value) -> Value:
        return _Symbol("({} | {})", self, other)

    def __bool__(self) -> bool:
        raise TypeError("A traced function cannot branch on its values.")


def _equals(value: Value, number: int) -> bool:
    return not isinstance(value, _Symbol) and value == number


def _call(name: str) -> Callable[..., Value]:
    return lambda *parts: _Symbol(f"{name}({', '.join(['{}'] * len(parts))})", *parts)


def _in_order(results: Sequence[Value], uses: Counter[Any]) -> Iterator[_Symbol]:
    """Each symbol after its parts, without recursion. It also counts how often each is used."""
    stack = [(value, False) for value in results]
    while stack:
        value, complete = stack.pop()
        if complete:
            yield value
        elif isinstance(value, _Symbol):
            uses[value] += 1
            if uses[value] == 1:
                stack += [(value, True), *((part, False) for part in value.parts)]


def unrolled(function: Callable[..., Sequence[Value]], sizes: Sequence[int]) -> Callable[[Ops], Callable[..., Any]]:
    """`function` takes `Ops` and sequences of these sizes, and returns one sequence. The result binds real `Ops`."""
    inputs = [[_Symbol(f"a{k}_{i}") for i in range(size)] for k, size in enumerate(sizes)]
    results, uses = function(Ops(*map(_call, Ops._fields)), *inputs), Counter[Any]()
    lines = [f"{''.join(f'{symbol.form}, ' for symbol in group)}= a{k}" for k, group in enumerate(inputs)]
    texts: dict[Any, tuple[str, int]] = {}

    def text(value: Value) -> tuple[str, int]:
        """With its depth."""
        return texts[value] if isinstance(value, _Symbol) else (repr(float(value)), 0)

    for symbol in list(_in_order(results, uses)):
        parts = [text(part) for part in symbol.parts]
        texts[symbol] = symbol.form.format(*(part for part, _ in parts)), 1 + max((n for _, n in parts), default=-1)
        if parts and (uses[symbol] > 1 or texts[symbol][1] > _DEEPEST):
            lines.append(f"t{len(lines)} = {texts[symbol][0]}")
            texts[symbol] = f"t{len(lines) - 1}", 0
    lines.append(f"return [{', '.join(text(value)[0] for value in results)}]")
    arguments = ", ".join(f"a{k}" for k in range(len(sizes)))
    code = compile("\n    ".join([f"def kernel({arguments}):", *lines]), f"<unrolled {function.__name__}>", "exec")

    def bound(ops: Ops) -> Callable[..., Any]:
        names = ops._asdict()
        exec(code, names)
        kernel: Callable[..., Any] = names["kernel"]
        return kernel

    return bound
