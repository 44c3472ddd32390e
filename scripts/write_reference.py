"""Write docs/scenario.md, docs/commands.md and docs/api.md from the declarations that the program itself uses."""

import inspect
import re
import types
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli_w
import typer
from pydantic import BaseModel, PlainSerializer
from pydantic.fields import FieldInfo

import drifter
from drifter.bundled import SCENARIOS
from drifter.cli.main import COMMANDS, application
from drifter.collapse.definitions import find_definitions
from drifter.column.eggs.settings import EggScenario
from drifter.column.foraging.settings import ForagingScenario
from drifter.display import Displayed
from drifter.kernels import BUILT_IN, built_in
from drifter.settings import format_duration
from drifter.settings.base import tables_in
from drifter.stock.analysis import Analysis

DOCS = Path(__file__).resolve().parents[1] / "docs"
_PARTS = ("kernels", "column", "connectivity", "stock", "collapse", "chain")
PACKAGES = (
    "drifter",
    "drifter.kernels",
    "drifter.column",
    "drifter.connectivity",
    "drifter.stock",
    "drifter.collapse",
    "drifter.chain",
)
NOTE = "<!-- Written by scripts/write_reference.py. Change the declarations, and run it. -->\n"
WORDS = {
    "float": "number",
    "int": "integer",
    "str": "text",
    "bool": "true or false",
    "datetime": "time",
    "Path": "path",
    "Snapshot": "path",
}
BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}

SCENARIO = """\
# Scenario keys

A scenario is a TOML file; `drifter new NAME` writes a first one. Paths are relative to the file. Times are UTC unless
they carry an offset. A duration is text, such as `"20 min"`, `"3 hours"` or `"120 days"`. Depth is in metres below the
surface. An unknown key is an error. A file may be up to 20 MB and nest 20 deep.

`--set KEY=VALUE` changes a key for one run, and a variant of an ensemble does so in the same way. `release.count`
reaches every release, and `release.NAME.count` the one of that name. `kernels.dvm=false` drops a kernel, and
`kernels.dvm=true` adds it; `connectivity`, `ensemble` and `stock` can be dropped likewise.

A kernel runs if it has a table. A table with `use = "file.py:Name"` runs [your own](tutorials/modeller.md), and is the
only key that runs code. Particles start as eggs if any kernel is for eggs, and otherwise as larvae.
"""
API = """\
# Python API

What is on this page is public, and keeps working in later releases. Everything else in the package is internal and may
change. Bad input raises `drifter.InputError`. The [tutorials](tutorials/modeller.md) show these calls in use.
"""
COMMAND_PAGE = """\
# Commands

Results go to standard output; progress and warnings go to standard error. The exit code is 0 when the work is done, 2
for input that you can mend, and 130 after Ctrl-C. No result is replaced without `--overwrite`.
"""


def kind_of(annotation: Any, metadata: Any = ()) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return kind_of(arguments[0], [*metadata, *arguments[1:]])
    if any(isinstance(note, PlainSerializer) and note.func is format_duration for note in metadata):
        return "duration"
    notes = [inner for note in metadata for inner in getattr(note, "metadata", [note])]
    bounds = [f"{sign} {getattr(n, key):g}" for n in notes for key, sign in BOUNDS.items() if hasattr(n, key)]
    if origin in (Union, types.UnionType):
        kind = " or ".join(dict.fromkeys(kind_of(one) for one in arguments if one is not type(None)))
    elif origin is Literal:
        kind = ", ".join(f'`"{choice}"`' for choice in arguments)
    elif origin is tuple:
        kind = "pair"
    elif origin is list:
        kind = "list"
    elif origin is dict or tables_in(annotation):
        kind = "table"
    else:
        kind = WORDS.get(getattr(annotation, "__name__", ""), "path or list")
    return f"{kind} {', '.join(bounds)}".strip()


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    return "" if field.default_factory or field.default in (None, {}, [], ()) else f"`{toml_of(field.default)}`"


def toml_of(value: Any) -> str:
    if isinstance(value, BaseModel):
        return toml_of(value.model_dump(exclude_unset=True))
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_of(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_of, value))}]"
    return tomli_w.dumps({"x": value})[4:].strip()


def tables(model: type[BaseModel], name: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """Every table under a model, with its dotted name."""
    yield name, model
    for key, field in model.model_fields.items():
        if (model, key) == (drifter.Scenario, "kernels"):
            for kernel in BUILT_IN:
                yield from tables(built_in(kernel), f"kernels.{kernel}")
        else:
            for inner in dict.fromkeys(tables_in(field.annotation)):
                yield from tables(inner, f"{name}.{key}".lstrip("."))


def roots() -> dict[str, type[BaseModel]]:
    return {
        "drifter run": drifter.Scenario,
        "drifter column eggs": EggScenario,
        "drifter column forage": ForagingScenario,
    }


def cell(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def scenario_page() -> str:
    lines, seen = [NOTE, SCENARIO], {}
    for command, root in roots().items():
        repeated: list[str] = []
        for name, model in tables(root):
            if model in seen:
                keys = "{ " + ", ".join(model.model_fields) + " }," if len(model.model_fields) < 5 else "the same keys"
                if not any(name.startswith(f"{outer}.") for outer in repeated):
                    lines.append(f"`{name}` takes {keys} as `{seen[model]}` above.\n")
                repeated.append(name)
                continue
            seen[model] = name
            lines.append(f"### `{name}`\n\n{inspect.getdoc(model)}\n" if name else f"## For `{command}`\n")
            lines.append("| key | value | default | meaning |\n| --- | --- | --- | --- |")
            for key, field in model.model_fields.items():
                kind = kind_of(field.annotation, field.metadata)
                lines.append(f"| `{key}` | {kind} | {default_of(field)} | {cell(field.description)} |")
            lines.append("")
    return "\n".join(lines)


def commands() -> Iterator[tuple[str, Any]]:
    for name in COMMANDS:
        command: Any = typer.main.get_command(application(name.split()))
        for word in name.split():
            command = command.commands[word]
        yield name, command


def flags_of(parameter: Any) -> list[str]:
    return [flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("--")]


def commands_page() -> str:
    lines = [NOTE, COMMAND_PAGE]
    for name, command in commands():
        lines += [f"## `drifter {name}`\n\n{inspect.cleandoc(command.help)}\n", "| | |\n| --- | --- |"]
        for one in (one for one in command.params if not one.hidden):
            takes = "" if getattr(one, "is_flag", False) else one.name.upper()
            words = [" / ".join(flags_of(one)), one.metavar or takes]
            default = f" [default: {one.default}]" if one.default and one.default is not True else ""
            lines.append(f"| `{cell(' '.join(words))}` | {cell(one.help)}{default} |")
        lines.append("")
    return "\n".join(lines)


def public() -> Iterator[tuple[str, Any]]:
    """Every public name, with the members of each class that have a docstring."""
    for package in PACKAGES:
        module = import_module(package)
        for name in sorted(module.__all__):
            value = getattr(module, name)
            yield f"{package}.{name}", value
            if inspect.isclass(value):
                inherited = {"plot": Displayed.plot} if issubclass(value, Displayed) else {}
                described = {"tables": Analysis.tables} if issubclass(value, Analysis) else {}
                for member, inner in {**inherited, **vars(value), **described}.items():
                    inner = getattr(inner, "__func__", inner)
                    about = (
                        inner.__doc__ if hasattr(inner, "__get__") and not member.startswith(("_", "model_")) else ""
                    )
                    if about and not about.startswith(("Internal", "Alias for field")):
                        yield f"{package}.{name}.{member}", inner


def arguments_of(value: Any) -> list[inspect.Parameter] | None:
    value = getattr(value, "py_func", value)
    if not (inspect.isfunction(value) or value in (drifter.Variable, drifter.stock.Projection)):
        return None
    parameters = inspect.signature(value).parameters.values()
    return [one.replace(annotation=one.empty) for one in parameters if one.name not in ("self", "cls")]


def api_page() -> str:
    lines = [NOTE, API]
    for name, value in public():
        if isinstance(value, str):
            continue
        arguments, about = arguments_of(value), inspect.getdoc(value) or ""
        call = name.rpartition(".")[2] + ("" if arguments is None else str(inspect.Signature(arguments)))
        if name.rpartition(".")[0] in PACKAGES:
            lines.append(f"## `{name}`\n\n" + f"`{call}`\n\n" * (arguments is not None) + f"{about}\n")
        else:
            lines.append(f"- `{call}`: {' '.join(about.split())}\n")
    return re.sub(r"\n\n(?=- )", "\n", "\n".join(lines))


def attributes_of(value: Any) -> list[str]:
    """The plain attributes that a class's docstring names."""
    if not inspect.isclass(value) or issubclass(value, Exception):
        return []
    own = {*inspect.get_annotations(value), *re.findall(r"self\.(\w+)", inspect.getsource(value))}
    if issubclass(value, Analysis):
        own |= set(inspect.get_annotations(Analysis))
    return [word for word in re.findall(r"`(\w+)`", value.__doc__ or "") if word in own]


def choices_in(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices_in(inner)]


def surface() -> list[str]:
    """All that later releases must keep, a line each."""
    lines = []
    for name, value in public():
        lines += [f"python {name}", *(f"python {name}.{attribute}" for attribute in attributes_of(value))]
        for place, one in enumerate(arguments_of(value) or []):
            lines.append(f"python {name}({'*' if one.kind is one.KEYWORD_ONLY else place}, {one})")
    for name, command in commands():
        for one in (one for one in command.params if not one.hidden):
            default = "required" if one.required else "" if one.default is None else one.default
            lines += [f"command {name} {flag} {default}".strip() for flag in flags_of(one) or [one.name.upper()]]
    for command, root in roots().items():
        for name, model in tables(root):
            for key, field in model.model_fields.items():
                line = f"key {command.split()[-1]} {f'{name}.{key}'.lstrip('.')}"
                lines.append(f"{line} {default_of(field)}".strip())
                lines += [f"{line} may be {choice}" for choice in choices_in(field.annotation)]
    lines += [f"kernel {name}" for name in BUILT_IN]
    lines += [f"scenario {path.stem}" for path in SCENARIOS.glob("*.toml")]
    lines += [f"definition {one.id} {one.name}".strip() for one in find_definitions("published")]
    return sorted(set(lines))


PAGES = {"scenario.md": scenario_page, "commands.md": commands_page, "api.md": api_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        (DOCS / file).write_text(page(), encoding="utf-8")
