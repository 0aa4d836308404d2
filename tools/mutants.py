"""Small faults to put into a module: a wrong sign, a wrong factor, a lost term, a wrong test."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

_OPERATORS: dict[type[ast.AST], type[ast.operator]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
}
_COMPARISONS: dict[type[ast.AST], type[ast.cmpop]] = {
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
_OPPOSITES = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}


@dataclass(frozen=True)
class Mutant:
    """One fault: the code ``old``, at this place of a file, becomes ``new``."""

    path: Path
    function: str
    line: int
    column: int
    old: str
    new: str

    def __str__(self) -> str:
        place = f"{self.path.parent.name}/{self.path.name}:{self.line}:{self.column}"
        return f"{place} {self.function}: {self.old}  ->  {self.new}"

    def tree(self) -> ast.Module:
        """The whole module, with the fault in it."""
        tree = ast.parse(self.path.read_bytes())
        _Replacer(self).visit(tree)
        return tree


class _Replacer(ast.NodeTransformer):
    def __init__(self, mutant: Mutant) -> None:
        self.mutant = mutant

    def visit(self, node: ast.AST) -> ast.AST:
        place = getattr(node, "lineno", None), getattr(node, "col_offset", None)
        if place != (self.mutant.line, self.mutant.column):
            return self.generic_visit(node)
        if isinstance(node, ast.Expr) or ast.unparse(node) != self.mutant.old:
            return self.generic_visit(node)
        statement = ast.parse(self.mutant.new).body[0]
        new = statement.value if isinstance(statement, ast.Expr) else statement
        for part in ast.walk(new):
            ast.copy_location(part, node)
        return new


def mutants(path: Path) -> Iterator[Mutant]:
    """Every fault of these kinds in the bodies of the file's functions and methods."""
    for name, function in _functions(ast.parse(path.read_bytes())):
        for statement in function.body:
            for node in _working_parts(statement):
                for new in _faults(node):
                    old = ast.unparse(node)
                    yield Mutant(path, name, node.lineno, node.col_offset, old, ast.unparse(new))


def _functions(module: ast.Module) -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in module.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            for method in node.body:
                if isinstance(method, ast.FunctionDef):
                    yield f"{node.name}.{method.name}", method


def _working_parts(node: ast.AST) -> Iterator[ast.expr | ast.stmt]:
    """All but the wording of errors, and type annotations."""
    if isinstance(node, ast.Raise):
        return
    if isinstance(node, ast.expr | ast.stmt):
        yield node
    annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _working_parts(child)


def _faults(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            yield ast.BinOp(left, _OPERATORS[type(operator)](), right)
        case ast.AugAssign(target, operator, value) if type(operator) in _OPERATORS:
            yield ast.AugAssign(target, _OPERATORS[type(operator)](), value)
        case ast.UnaryOp(ast.USub() | ast.Invert(), operand):
            if not isinstance(operand, ast.Constant):
                yield operand
        case ast.Compare(left, [comparison], right) if type(comparison) in _COMPARISONS:
            yield ast.Compare(left, [_COMPARISONS[type(comparison)]()], right)
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            yield ast.Constant(2 * number or 1)
        case ast.Call(ast.Name(name), arguments, keywords) if name in _OPPOSITES:
            yield ast.Call(ast.Name(_OPPOSITES[name]), arguments, keywords)
        case ast.Call(ast.Attribute(owner, name), arguments, keywords) if name in _OPPOSITES:
            yield ast.Call(ast.Attribute(owner, _OPPOSITES[name]), arguments, keywords)
