"""The `drifter` command: finds the function for a command, and turns input errors into exit 2."""

import atexit
import gc
import io
import math
import sys
from importlib import import_module

import typer

from drifter.cli import flags, interrupts
from drifter.cli.printing import printing_folder_warnings
from drifter.errors import InputError
from drifter.numerics import address_space
from drifter.numerics.machine import address_space_limit
from drifter.version import __version__

# Each is the function `command` of the module of the same name, imported only when it is asked for.
COMMANDS = (
    "run",
    "check",
    "inspect",
    "new",
    "connectivity",
    "report",
    "column eggs",
    "column forage",
    "stock recruit",
    "stock project",
    "stock collapse",
    "stock spict",
    "stock regimes",
    "stock reconstruct",
)
_GROUPS = {"column": "The 1-D water-column models.", "stock": "The stock models; they need no ocean."}


def _group(description: str) -> typer.Typer:
    group = typer.Typer(
        help=description,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    group.callback()(lambda: None)
    return group


def application(arguments: list[str] | None = None) -> typer.Typer:
    """The command that `arguments` name, or all of them."""
    app = _group("Drift of fish eggs and larvae, connectivity, recruitment and collapse risk. Try: run iceland-cod")
    groups = {name: _group(description) for name, description in _GROUPS.items()}
    asked = [name for name in COMMANDS if (arguments or [])[: len(name.split())] == name.split()]
    for name in asked or COMMANDS:
        group, _, last = name.rpartition(" ")
        groups.get(group, app).command(last)(import_module(f"drifter.cli.{name.replace(' ', '_')}").command)
    for name, members in groups.items():
        app.add_typer(members, name=name)
    return app


def _flags_of(app: typer.Typer, arguments: list[str]) -> set[str]:
    command = typer.main.get_command(app)
    for word in arguments[:2]:
        command = getattr(command, "commands", {}).get(word, command)
    return {flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)}


def _own_the_process() -> None:
    atexit.register(gc.freeze)  # or Python sweeps all that the libraries hold, several times, as it exits
    address_space.spare_address_space()
    interrupts.watch()
    if isinstance(sys.stdout, io.TextIOWrapper):  # as on standard error: what the locale cannot show is escaped
        sys.stdout.reconfigure(errors="backslashreplace")


def _refusal(error: Exception) -> InputError | None:
    """What to tell the user, if the fault is not drifter's."""
    unmapped = any(words in str(error) for words in ("failed to map segment", "can't start new thread"))
    if (unmapped or isinstance(error, MemoryError)) and math.isfinite(address_space_limit()):
        return address_space.too_little_address_space(None)
    match error:
        case InputError():
            return error
        case MemoryError():
            return InputError("there is too little memory", "Free some, or ask for less work at once.")
        case RuntimeError() if "home directory" in str(error):  # pathlib's, for any path that begins ~name
            remedy = "Write ~/ for your own home, or ./~ for a file whose name begins so."
            return InputError("a path begins with ~ and names no user's home", remedy)
        case UnicodeEncodeError():
            text = error.object[max(error.start - 60, 0) : error.end + 60]
            remedy = "Rename the file or folder in UTF-8 or plain ASCII; if it is UTF-8 already, set PYTHONUTF8=1."
            return InputError(f"{text!a} cannot be written in {error.encoding}", remedy)
        case OSError():
            place = f": {error.filename}" if error.filename else ""
            remedy = "Check the path, its permissions and the free space on the disk, then try again."
            return InputError(f"{error.strerror or error}{place}", remedy)
    return None


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        _own_the_process()
    if arguments == ["--version"]:
        print(f"drifter {__version__}")
        return
    before = flags.offered.set(())
    try:
        address_space.refuse_too_little_to_start()
        app = application(arguments)
        flags.offered.set(_flags_of(app, arguments))
        if meant := [name for name in COMMANDS if name.split()[1:] == arguments[:1] != []]:
            raise InputError(f'there is no command "{arguments[0]}"', f"Did you mean `drifter {meant[0]}`?")
        with printing_folder_warnings():
            app(arguments, prog_name="drifter")
    except KeyboardInterrupt:
        raise SystemExit(interrupts.STOPPED) from None
    except Exception as error:
        if not (refusal := _refusal(error)):
            raise
        print(f"error: {flags.as_flags(str(refusal))}", file=sys.stderr)
        raise SystemExit(2) from None
    finally:
        flags.offered.reset(before)
