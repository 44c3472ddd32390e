"""Spells as flags the arguments that the library's messages name. `drifter.errors` says how those are written."""

import ast
import re
import shlex
from collections.abc import Collection
from contextvars import ContextVar

offered: ContextVar[Collection[str]] = ContextVar("offered", default=())  # the flags of the command that is running

# The arguments whose flag is not simply their name with hyphens.
_RENAMED = {
    "advice_rule.b_trigger": "advice-rule BTRIGGER",
    "advice_rule.f_target": "advice-rule F",
    "changes": "set",
    "client": "scheduler",
    "columns": "column",
    "covariates": "covariate",
    "definitions": "definition",
    "fixed": "fix",
    "index_times": "index-time",
    "indices": "abundance-index",
    "priors": "prior",
    "recruitment_age": "age",
    "regime_starts": "regime-start",
}


def as_flags(message: str) -> str:
    """The message, with each argument for which the running command has a flag spelt as that flag."""
    return re.sub(r"`([a-z_.]+)(?:=([^`]+))?`", _spelt, message)


def _spelt(mention: re.Match[str]) -> str:
    name, value = mention.groups()
    prefix = "--no-" if value == "False" else "--"
    flags = [prefix + word for word in (name.replace("_", "-"), _RENAMED.get(name, name))]
    flag = next((flag for flag in flags if flag.split()[0] in offered.get()), None)
    if flag is None:
        return mention[0]
    if value in (None, "True", "False"):
        return flag
    try:
        node = ast.parse(value, mode="eval").body
    except (SyntaxError, ValueError):
        return f"{flag} {value}"
    if isinstance(node, ast.Dict):
        return " ".join(f"{flag} {_word(key)}={_word(item)}" for key, item in zip(node.keys, node.values, strict=True))
    return f"{flag} {_word(node)}"


def _word(node: ast.expr | None) -> str:
    if isinstance(node, ast.Tuple | ast.List):
        return ",".join(map(_word, node.elts))
    if isinstance(node, ast.Constant):
        return shlex.quote(node.value) if isinstance(node.value, str) else str(node.value).lower()
    return ast.unparse(node) if node else ""
