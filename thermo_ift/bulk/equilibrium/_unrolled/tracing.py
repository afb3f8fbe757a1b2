"""A tracer that unrolls a function of a few components into straight-line code, for floats and arrays alike.

For three components, loops and numpy's overhead cost ten times the arithmetic. The function is run once on symbols,
which record what is done to them. It must therefore not branch on its values.

For example, a function that divides two amounts by their sum becomes::

    def kernel(a0):
        a0_0, a0_1, = a0
        t1 = (a0_0 + a0_1)
        return [(a0_0 / t1), (a0_1 / t1)]
"""

import linecache
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count

from thermo_ift.numerics.arrays import Ops, Value

Kernel = Callable[..., list[Value]]

_MAX_NESTING = 40  # Python's parser limits the depth of parentheses, so a deeper expression gets a variable.
_serial_numbers = count(1)  # They give each kernel a file name of its own.


class _Symbol:
    """A node of an expression: a `template` of source code with a {} for each of its `operands`.

    Adding zero and multiplying by zero or one are simplified away.
    """

    def __init__(self, template: str, *operands: Value) -> None:
        self.template = template
        self.operands = operands

    def __add__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else _Symbol("({} + {})", self, other)

    def __sub__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else _Symbol("({} - {})", self, other)

    def __mul__(self, other: Value) -> Value:
        if _is_constant(other, 0):
            return 0.0
        return self if _is_constant(other, 1) else _Symbol("({} * {})", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Value) -> "_Symbol":
        return _Symbol("({} - {})", other, self)

    def __truediv__(self, other: Value) -> "_Symbol":
        return _Symbol("({} / {})", self, other)

    def __rtruediv__(self, other: Value) -> "_Symbol":
        return _Symbol("({} / {})", other, self)

    def __neg__(self) -> "_Symbol":
        return _Symbol("(-{})", self)

    def __abs__(self) -> "_Symbol":
        return _Symbol("abs({})", self)

    def __lt__(self, other: Value) -> "_Symbol":
        return _Symbol("({} < {})", self, other)

    def __gt__(self, other: Value) -> "_Symbol":
        return _Symbol("({} > {})", self, other)

    def __and__(self, other: Value) -> "_Symbol":
        return _Symbol("({} & {})", self, other)

    def __or__(self, other: Value) -> "_Symbol":
        return _Symbol("({} | {})", self, other)

    def __bool__(self) -> bool:
        raise TypeError("A traced function cannot branch on its values.")


def _is_constant(value: Value, number: int) -> bool:
    return not isinstance(value, _Symbol) and value == number


def _symbolic_function(name: str) -> Callable[..., _Symbol]:
    """Return a stand-in for one of the functions of `Ops`, which records its calls."""

    def record(*operands: Value) -> _Symbol:
        placeholders = ", ".join("{}" for _ in operands)
        return _Symbol(f"{name}({placeholders})", *operands)

    return record


def _in_evaluation_order(results: Sequence[Value]) -> tuple[list[_Symbol], Counter[_Symbol]]:
    """Return every symbol that the results depend on, each after its operands, and how often each is used.

    The search keeps its own stack, since a chain of operations may be deeper than Python's limit on recursion.
    """
    ordered: list[_Symbol] = []
    uses: Counter[_Symbol] = Counter()
    stack = [(value, False) for value in results]
    while stack:
        value, operands_done = stack.pop()
        if operands_done:
            ordered.append(value)
        elif isinstance(value, _Symbol):
            uses[value] += 1
            if uses[value] == 1:
                stack.append((value, True))
                stack.extend((operand, False) for operand in value.operands)
    return ordered, uses


def _source(inputs: Sequence[Sequence[_Symbol]], results: Sequence[Value]) -> str:
    """Return the source of a function `kernel`, which takes one sequence for each group of inputs."""
    arguments = [f"a{k}" for k in range(len(inputs))]
    body = []
    for argument, group in zip(arguments, inputs, strict=True):
        targets = "".join(f"{symbol.template}, " for symbol in group)
        body.append(f"{targets}= {argument}")

    expressions: dict[_Symbol, str] = {}
    nestings: dict[_Symbol, int] = {}

    def expression_of(value: Value) -> str:
        return expressions[value] if isinstance(value, _Symbol) else repr(float(value))

    ordered, uses = _in_evaluation_order(results)
    for symbol in ordered:
        expression = symbol.template.format(*map(expression_of, symbol.operands))
        nesting = 1 + max((nestings.get(operand, 0) for operand in symbol.operands), default=-1)
        if symbol.operands and (uses[symbol] > 1 or nesting > _MAX_NESTING):
            variable = f"t{len(body)}"
            body.append(f"{variable} = {expression}")
            expression = variable
            nesting = 0
        expressions[symbol] = expression
        nestings[symbol] = nesting
    body.append(f"return [{', '.join(map(expression_of, results))}]")
    return "\n    ".join([f"def kernel({', '.join(arguments)}):", *body]) + "\n"


def unrolled(function: Callable[..., Sequence[Value]], sizes: Sequence[int]) -> Callable[[Ops], Kernel]:
    """Return a function that takes `Ops`, for floats or for arrays, and gives the unrolled form of `function`.

    `function` takes `Ops` and sequences of these `sizes`, and returns one sequence. Its unrolled form takes only the
    sequences.
    """
    inputs = [[_Symbol(f"a{k}_{i}") for i in range(size)] for k, size in enumerate(sizes)]
    symbolic_ops = Ops(*map(_symbolic_function, Ops._fields))
    source = _source(inputs, function(symbolic_ops, *inputs))

    filename = f"<unrolled {function.__name__} #{next(_serial_numbers)}>"
    code = compile(source, filename, "exec")
    # Tracebacks and debuggers read the source from here. With no modification time, the entry is never found stale.
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)

    def bind(ops: Ops) -> Kernel:
        namespace = ops._asdict()
        exec(code, namespace)
        kernel: Kernel = namespace["kernel"]
        return kernel

    return bind
