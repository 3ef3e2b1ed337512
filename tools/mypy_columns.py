"""A mypy plugin that checks column names which are given as strings, as in `tx.where_in(Weld, "hull", hulls)`."""

from collections.abc import Callable, Iterator

from mypy.nodes import Expression, ListExpr, RefExpr, StrExpr, TupleExpr, TypeInfo
from mypy.plugin import FunctionContext, MethodContext, Plugin
from mypy.types import Type

_METHODS = {
    f"qms.storage.{owner}.{method}"
    for owner in ("read.ReadTransaction", "write.WriteTransaction")
    for method in ("where_in", "values_where_in", "grouped")
}
_FUNCTIONS = {"qms.gate.judging.watch_via", "qms.gate.judging.watch_hull_standards", "qms.rows.make_row"}
_NAME_COLUMNS = ("column", "names", "take")
_KEYWORDS_ARE_COLUMNS = ("equal", "values")


def _strings(argument: Expression) -> Iterator[str]:
    if isinstance(argument, StrExpr):
        yield argument.value
    elif isinstance(argument, ListExpr | TupleExpr):
        for item in argument.items:
            yield from _strings(item)


def _check(call: FunctionContext | MethodContext) -> Type:
    """Only a table that is named in the call itself can be checked. It is always the first argument."""
    model = call.args[0][0] if call.args[0] else None
    if isinstance(model, RefExpr) and isinstance(table := model.node, TypeInfo):
        # mypy does not tell the names of positional-only parameters. The second of those is the column.
        parameters = [name or ("column" if index == 1 else "") for index, name in enumerate(call.callee_arg_names)]
        for parameter, arguments, keywords in zip(parameters, call.args, call.arg_names, strict=True):
            names = [name for each in arguments for name in _strings(each)] if parameter in _NAME_COLUMNS else []
            names += filter(None, keywords if parameter in _KEYWORDS_ARE_COLUMNS else ())
            for name in (name for name in names if table.get(name) is None):
                call.api.fail(f'"{table.name}" has no column "{name}"', call.context)
    return call.default_return_type


class ColumnsPlugin(Plugin):
    def get_method_hook(self, fullname: str) -> Callable[[MethodContext], Type] | None:
        return _check if fullname in _METHODS else None

    def get_function_hook(self, fullname: str) -> Callable[[FunctionContext], Type] | None:
        return _check if fullname in _FUNCTIONS else None


def plugin(_version: str) -> type[Plugin]:
    return ColumnsPlugin
