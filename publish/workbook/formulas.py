"""Works out the workbook's formulas, so that a viewer which does not calculate shows numbers too.

A formula is written as in a spreadsheet, with a row's key in place of a cell. `key.prev` and
`key.next` are the periods beside it, and `key.all` is the whole row. Text is NaN here.
"""

import ast
import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from model.finance.returns import internal_rates

REFERENCE = re.compile(r'"[^"]*"|\b([a-z]\w*)(?:\.(prev|next|all))?')
Lookup = Callable[[str, str | None], Any]


class Text(float):
    text: str


def _text(text: str) -> Text:
    value = Text("nan")
    value.text = text
    return value


def _numbers(*parts: Any) -> Any:
    values = np.hstack(parts)
    return values[~np.isnan(values)]


def _date(year: float, month: float, day: float) -> float:
    first = np.datetime64(int(12 * (year - 1970) + month - 1), "M")
    return float((first - np.datetime64("1899-12-30")).astype(int) + day - 1)


def _irr(flows: Any, guess: float, times: Any = None) -> float:
    return min(internal_rates(flows, times), key=lambda rate: abs(rate - guess), default=np.nan)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "IF": lambda test, yes, no: yes if test else no,
    "IFERROR": lambda value, other: value if np.isfinite(value) else other,
    "ISNUMBER": np.isfinite,
    "AND": lambda *tests: all(tests),
    "ABS": np.abs,
    "ROUND": lambda value, digits: np.round(value, digits) + 0.0,
    "DATE": _date,
    "COUNT": lambda *parts: len(_numbers(*parts)),
    "MIN": lambda *parts: min(_numbers(*parts), default=0.0),
    "MAX": lambda *parts: max(_numbers(*parts), default=0.0),
    "SUM": lambda *parts: _numbers(*parts).sum(),
    "SUMIF": lambda keys, key, values: values[keys == key].sum(),
    "SUMPRODUCT": lambda *rows: np.prod(rows, axis=0).sum(),
    "IRR": _irr,
    "XIRR": lambda flows, days, guess: _irr(flows, guess, days / 365),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: np.divide,
    ast.Pow: np.float_power,
    ast.USub: operator.neg,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


@lru_cache(maxsize=4096)
def _parsed(formula: str) -> ast.expr:
    python = re.sub(r"(?<![<>])=", "==", formula).replace("<>", "!=").replace("^", "**")
    return ast.parse(python, mode="eval").body


def result_of(formula: str, lookup: Lookup) -> float:
    # Both sides of an IF are worked out, and the one not taken may divide by zero.
    with np.errstate(all="ignore"):
        value = _value(_parsed(formula), lookup)
    return value if isinstance(value, Text) else float(value)


def _value(node: ast.expr, lookup: Lookup) -> Any:
    match node:
        case ast.Constant(value):
            return _text(value) if isinstance(value, str) else value
        case ast.Name(key):
            return lookup(key, None)
        case ast.Attribute(ast.Name(key), which):
            return lookup(key, which)
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, lookup))
        case ast.Compare(left, [ast.Eq()], [ast.Constant(str(text))]):
            return getattr(_value(left, lookup), "text", None) == text
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return 1.0 * _OPERATORS[type(sign)](_value(left, lookup), _value(right, lookup))
        case ast.Call(ast.Name(name), parts):
            return _FUNCTIONS[name](*(_value(part, lookup) for part in parts))
    raise ValueError(f"a formula cannot hold {ast.unparse(node)}")
