"""Laws written as text, so that a notebook's parameter can be any law."""

import ast
from collections.abc import Callable
from typing import Any

from scipy import stats

import relnb
from relnb._laws import Law, as_law
from relnb._validate import one_of

_OURS = """weibull frechet inverse_lindley truncated marshall_olkin scaled mixture
    series parallel k_out_of_n consecutive cold_standby"""


def _makers() -> dict[str, Callable[..., Any]]:
    scipy = {name: law for name, law in vars(stats).items() if isinstance(law, stats.rv_continuous)}
    return {name: getattr(relnb, name) for name in _OURS.split()} | scipy


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            makers = _makers()
            make = makers[one_of("continuous law", name, makers)]
            keywords = {str(word.arg): _value(word.value) for word in node.keywords}
            try:
                return make(*map(_value, node.args), **keywords)
            except TypeError as error:
                if not isinstance(make, stats.rv_continuous):
                    raise
                names = ", ".join(filter(None, [make.shapes, "loc, scale"]))
                raise TypeError(f"{name} takes {names}; got {ast.unparse(node)}") from error
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return [_value(item) for item in items]
    try:
        return ast.literal_eval(node)
    except ValueError:
        raise ValueError(
            f"cannot read {ast.unparse(node)!r}; write a number, or a law such as norm(10, 2)"
        ) from None


def parse_law(text: str) -> Law:
    """Return the law that `text` describes, without running it as code.

    Parameters
    ----------
    text
        A call of a continuous ``scipy.stats`` law, or of one of relnb's laws or systems. Its
        arguments are numbers, lists and further such calls.

    Examples
    --------
    >>> float(parse_law("parallel([uniform(0, 4), uniform(scale=2)])").cdf(1))
    0.125
    """
    try:
        call = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, AttributeError):
        call = None
    if not isinstance(call, ast.Call):
        raise ValueError(f"cannot read {text!r}; write a law with its parameters, as norm(10, 2)")
    return as_law(_value(call))
