"""Following an LKB script: which files it loads, and which parameters it sets.

A script is a program, but it is only ever matched against the few shapes that scripts have. A
value is known if it is built from constants, lists, paths and known parameters.
"""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from tfs.errors import InputError, Location, Severity
from tfs.project.discovery import absolute
from tfs.project.engines.lkb.ledger import ASSIGNERS, DEFINERS, Ledger
from tfs.project.engines.lkb.lisp import (
    Character,
    Datum,
    Form,
    Symbol,
    read_forms,
    strings_in,
    written,
)
from tfs.project.engines.lkb.names import LISP_LOADERS, RESOURCE_READERS, TDL_ROLES
from tfs.project.loader import Loader
from tfs.project.model import TRANSFER_ROLES
from tfs.text import SourceText
from tfs.text.encodings import codec_named

# Those of a current LKB that bear on what a script loads.
_FEATURES = ("lkb", "lkb-fos", "mrs", "mt", "tsdb", "ics", "sbcl", "unix", "linux", "common-lisp")

_SEQUENCES = ("progn", "time", "ignore-errors")
_SEQUENCES_AFTER_ONE = ("eval-when", "with-package", "handler-bind", "let", "let*")
_LEVELS_UP = {
    "this-directory": 0,
    "parent-directory": 1,
    "grandparent-directory": 2,
    "great-grandparent-directory": 3,
}
_ROLES_OF_TASKS = {":idiom": "idiom-rule", ":trigger": "trigger-rule", ":fixup": "fixup-rule"}
_MOST_ITEMS = 100_000  # a parameter that is appended to itself doubles each time


class _Unknown:
    """A value that only running the script would tell."""


UNKNOWN = _Unknown()


class Resource(NamedTuple):
    reader: str
    path: Path
    arguments: list[Any]
    location: Location


class Script:
    """Lisp's nil is the empty list here, and its t is True."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._features = set(_FEATURES)
        self._folder = loader.entry.path.parent
        self.parameters: dict[str, Any] = {"*lexdb-params*": []}
        self.resources: list[Resource] = []
        self.ledger = Ledger(loader)

    def follow(self, path: Path, named_at: Location | None, if_missing: Severity | None) -> None:
        loader = self._loader
        source = loader.text(path, named_at, if_missing)
        if source is None or not loader.enter(path, named_at):
            return
        loader.mentions.add_file(path)
        outer, self._folder = self._folder, path.parent
        try:
            for form in read_forms(source, self._features):
                for step in self._steps(form, source):
                    self._take(step, source.location(step.offset))
        except InputError as error:
            place = error.location or Location(str(path))
            loader.report("bad-lisp", "error", error.message, place)
        finally:
            self._folder = outer
            loader.leave()

    def _steps(self, form: Datum, source: SourceText) -> Iterator[Form]:
        """The calls that a form makes in turn. A test that cannot be decided counts as true."""
        if not isinstance(form, Form):
            return
        head, body = form.head, form.items[1:]
        if head in ("if", "when", "unless") and body:
            holds = self._holds(body[0], form, source)
            if head == "if":
                body = body[1:2] if holds else body[2:3]
            else:
                body = body[1:] if holds == (head == "when") else ()
        elif head == "cond":
            clauses = (item.items for item in body if isinstance(item, Form) and item.items)
            body = next(
                (clause[1:] for clause in clauses if self._holds(clause[0], form, source)), ()
            )
        elif head in _SEQUENCES_AFTER_ONE:
            if head.startswith("let") and body and isinstance(body[0], Form):
                for binding in body[0].items:
                    if isinstance(binding, Form) and not binding.head.startswith("*"):
                        self._assign(binding.items, None)
                    elif isinstance(binding, Form):  # it holds only while the body runs
                        setting = Form((Symbol("setf"), *binding.items), binding.offset)
                        self.ledger.call(setting, source.location(binding.offset))
            body = body[1:]
        elif head not in _SEQUENCES:
            yield form
            return
        for inner in body:
            yield from self._steps(inner, source)

    def _holds(self, test: Datum, choice: Form, source: SourceText) -> bool:
        if (value := self.value(test)) is UNKNOWN:
            self.ledger.doubt(choice, source.location(choice.offset))
        return bool(value)

    def _take(self, call: Form, place: Location) -> None:
        head, operands = call.head, call.items[1:]
        if head in (*ASSIGNERS, *DEFINERS):
            self._assign(operands[: 2 if head in DEFINERS else None], place)
        elif head in ("push", "pushnew") and operands[1:2] == ("*features*",):
            self._features.add(str(operands[0]).lstrip(":"))
        elif head in ("set-coding-system", "grammar-encoding") and operands:
            name = operands[0] if isinstance(operands[0], str) else self.value(operands[0])
            if isinstance(name, str) and (codec := codec_named(name.lstrip(":"))) != "utf-8":
                self._loader.usual_encoding = codec
        elif head in LISP_LOADERS:
            self._load_lisp(call, [self.value(operand) for operand in operands], place)
        elif head in TDL_ROLES or head in RESOURCE_READERS:
            self._read_files(call, [self.value(operand) for operand in operands], place)
        elif head in ("push", "pushnew") and len(operands) == 2 and operands[1] in self.parameters:
            longer = Form((Symbol("cons"), *operands), call.offset)
            self._assign((operands[1], longer), place)
        else:
            self.ledger.call(call, place)

    def _assign(self, operands: Sequence[Datum], place: Location | None) -> None:
        """Local variables have no `place`."""
        for name, form in zip(operands[::2], operands[1::2], strict=False):
            if isinstance(name, Symbol):
                self.parameters[name] = value = self.value(form)
                if place and name[:1] in "*%":
                    self.ledger.assignment(name, form, _spelt(value), place)
            elif place:
                self.ledger.call(Form((Symbol("setf"), name, form), 0), place)

    def _load_lisp(self, call: Form, arguments: list[Any], place: Location) -> None:
        head = call.head
        path = self._path(arguments[:1] if head == "load" else arguments[:2])
        if path is None:
            why = f"cannot tell which file {head} is given, as scripts are never run"
            self._loader.not_understood(f"`{head}`", written(call), place, strings_in(call), why)
            self._loader.mentions.add_all_definitions()
        elif head == "load-lkb-preferences" or (any(arguments[2:3]) and head != "load"):
            self.follow(path, place, None)  # the LKB does without it
        else:
            self.follow(path, place, "warning" if "globals" in path.name else "note")

    def _read_files(self, call: Form, arguments: list[Any], place: Location) -> None:
        head = call.head
        if head == "read-cached-sublex-if-available":
            arguments = arguments[1:]
        files = arguments[0] if arguments else UNKNOWN
        role = TDL_ROLES.get(head)
        if role == "transfer-rule":
            role = next((_ROLES_OF_TASKS[a] for a in _ROLES_OF_TASKS if a in arguments), role)
            self._loader.carry(
                f"the options of {head}", " ".join(map(written, call.items[3:])), place
            )
        elif role == "other":
            why = "tfs does not apply these idioms, so the LKB may drop readings that tfs keeps"
            self._loader.not_understood(f"`{head}`", "", place, strings_in(call), why)
        for file in files if isinstance(files, list) else [files]:
            path = self._path([file])
            if path is None:
                message = f"cannot tell which file {head} is given, as scripts are never run"
                fix = 'write (lkb-pathname (parent-directory) "name")'
                severity: Severity = "error" if role else "warning"
                self._loader.report("unclear-script", severity, message, place, fix)
                if role:
                    self._loader.mentions.add_all_definitions()
            elif role:
                is_extra = role in (*TRANSFER_ROLES, "label")
                self._loader.load_tdl(path, role, place, "warning" if is_extra else "error")
            else:
                self.resources.append(Resource(head, path, arguments[1:], place))

    def _path(self, parts: list[Any]) -> Path | None:
        if not parts or not all(isinstance(part, Path) or type(part) is str for part in parts):
            return None
        return absolute(os.path.join(self._folder, *parts))

    def value(self, form: Datum) -> Any:
        if isinstance(form, Symbol) and not form.startswith(":"):
            return _constant(form) if _is_constant(form) else self.parameters.get(form, UNKNOWN)
        if not isinstance(form, Form):
            return form
        head, operands = form.head, form.items[1:]
        if not form.items:
            return []
        if head in ("quote", "backquote") and operands:
            return self._quoted(operands[0])
        return self._built(head, [self.value(operand) for operand in operands])

    def _built(self, head: str, values: list[Any]) -> Any:
        match head, values:
            case "list", _:
                return values
            case "append" | "nconc", _ if all(isinstance(value, list) for value in values):
                items = [item for value in values for item in value]
                return items if len(items) <= _MOST_ITEMS else UNKNOWN
            case "cons", [first, list(rest)]:
                return [first, *rest]
            case "vsym" | "intern", [str(name), *_]:
                return Symbol(name.lower())
            case "code-char", [int(code)] if 0 < code < 0xD800:
                return Character(chr(code))
            case _ if head in _LEVELS_UP:
                return self._path([self._folder, *[".."] * _LEVELS_UP[head], *values]) or UNKNOWN
            case "lkb-pathname", [_, _]:
                return self._path(values) or UNKNOWN
            case "merge-pathnames", [name, folder]:
                return self._path([folder, name]) or UNKNOWN
            case "pathname" | "namestring", [path]:
                return path
            case "probe-file", [Path() as path]:
                return path if self._loader.exists(path) else []
            case "boundp", [Symbol() as name]:
                return name in self.parameters or []
            case "and", _ if not all(values):
                return []
            case "or", _:
                return next(filter(None, values), [])
            case "not" | "null", [value] if value is not UNKNOWN:
                return not value or []
        return UNKNOWN

    def _quoted(self, form: Datum) -> Any:
        if not isinstance(form, Form):
            return _constant(form) if isinstance(form, Symbol) and _is_constant(form) else form
        if form.head == "unquote" and len(form.items) == 2:
            return self.value(form.items[1])
        items: list[Any] = []
        for item in form.items:
            if isinstance(item, Form) and item.head == "splice":
                spliced = self.value(item.items[-1])
                if not isinstance(spliced, list) or len(items) > _MOST_ITEMS:
                    return UNKNOWN
                items += spliced
            else:
                items.append(self._quoted(item))
        return items


def _spelt(value: Any) -> str | None:
    """None if any part of it is unknown."""
    if isinstance(value, list):
        parts = [_spelt(item) for item in value]
        return None if None in parts else f"[{' '.join(map(str, parts))}]"
    return None if value is UNKNOWN else written(value) if isinstance(value, str) else str(value)


def _is_constant(symbol: str) -> bool:
    return symbol in ("t", "nil") or (symbol.isascii() and symbol.isdigit() and len(symbol) < 10)


def _constant(symbol: str) -> Any:
    return [] if symbol == "nil" else symbol == "t" or int(symbol)
