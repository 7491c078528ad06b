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
from tfs.project.engines.lkb.lisp import Character, Datum, Form, Symbol, read_forms
from tfs.project.loader import Loader
from tfs.text.encodings import codec_named

# Those of a current LKB that bear on what a script loads.
_FEATURES = ("lkb", "lkb-fos", "mrs", "mt", "tsdb", "ics", "sbcl", "unix", "linux", "common-lisp")

_TDL_ROLES = {
    "read-tdl-type-files-aux": "type",
    "read-tdl-type-file-aux": "type",
    "read-tdl-leaf-type-file-aux": "type",
    "read-cached-leaf-types-if-available": "type",
    "read-tdl-lex-file-aux": "lex-entry",
    "read-cached-lex-if-available": "lex-entry",
    "read-cached-sublex-if-available": "lex-entry",
    "read-tdl-grammar-file-aux": "rule",
    "read-tdl-lex-rule-file-aux": "lex-rule",
    "read-morph-file-aux": "lex-rule",
    "read-tdl-psort-file-aux": "instance",
    "read-tdl-start-file-aux": "instance",
    "read-tdl-parse-node-file-aux": "label",
    "read-tdl-idioms-file-aux": "other",
    "read-token-mapping-file-aux": "token-mapping-rule",
    "read-lexical-filtering-file-aux": "lexical-filtering-rule",
    "read-post-generation-mapping-file-aux": "post-generation-mapping-rule",
    "read-transfer-rules": "transfer-rule",
}
_RESOURCE_READERS = (
    "load-irregular-spellings",
    "read-vpm",
    "read-semi",
    "read-repp",
    "read-preprocessor",
)
_LISP_LOADERS = ("lkb-load-lisp", "load-lkb-preferences", "load")
_DEFINERS = ("defparameter", "def-lkb-parameter", "defvar", "defconstant")
_SEQUENCES = ("progn", "time", "ignore-errors")
_SEQUENCES_AFTER_ONE = ("eval-when", "with-package", "handler-bind", "let", "let*")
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

    def follow(self, path: Path, named_at: Location | None, if_missing: Severity | None) -> None:
        loader = self._loader
        source = loader.text(path, named_at, if_missing)
        if source is None or not loader.enter(path, named_at):
            return
        loader.mentions.add_file(path)
        outer, self._folder = self._folder, path.parent
        try:
            for form in read_forms(source, self._features):
                for step in self._steps(form):
                    self._take(step, source.location(step.offset))
        except InputError as error:
            place = error.location or Location(str(path))
            loader.report("bad-lisp", "error", error.message, place)
        finally:
            self._folder = outer
            loader.leave()

    def _steps(self, form: Datum) -> Iterator[Form]:
        """The calls that a form makes in turn. A test that cannot be decided counts as true."""
        if not isinstance(form, Form):
            return
        head, body = form.head, form.items[1:]
        if head in ("if", "when", "unless") and body:
            holds = bool(self.value(body[0]))
            if head == "if":
                body = body[1:2] if holds else body[2:3]
            else:
                body = body[1:] if holds == (head == "when") else ()
        elif head == "cond":
            clauses = (item.items for item in body if isinstance(item, Form) and item.items)
            body = next((clause[1:] for clause in clauses if self.value(clause[0])), ())
        elif head in _SEQUENCES_AFTER_ONE:
            if head.startswith("let") and body and isinstance(body[0], Form):
                for binding in body[0].items:
                    if isinstance(binding, Form) and not binding.head.startswith("*"):
                        self._assign(binding.items)
            body = body[1:]
        elif head not in _SEQUENCES:
            yield form
            return
        for inner in body:
            yield from self._steps(inner)

    def _take(self, call: Form, place: Location) -> None:
        head, operands = call.head, call.items[1:]
        if head in ("setf", "setq"):
            self._assign(operands)
        elif head in _DEFINERS:
            self._assign(operands[:2])
        elif head in ("push", "pushnew") and operands[1:2] == ("*features*",):
            self._features.add(str(operands[0]).lstrip(":"))
        elif head in ("set-coding-system", "grammar-encoding") and operands:
            name = operands[0] if isinstance(operands[0], str) else self.value(operands[0])
            if isinstance(name, str) and (codec := codec_named(name.lstrip(":"))) != "utf-8":
                self._loader.usual_encoding = codec
        elif head in _LISP_LOADERS:
            self._load_lisp(head, [self.value(operand) for operand in operands], place)
        elif head in _TDL_ROLES or head in _RESOURCE_READERS:
            self._read_files(head, [self.value(operand) for operand in operands], place)
        elif head not in ("defun", "defmacro", "defmethod", "quote") and _loads_tdl(call):
            message = f"cannot tell which files `({head} ...)` loads, as scripts are never run"
            self._loader.report("unclear-script", "error", message, place, "name each file")

    def _assign(self, operands: Sequence[Datum]) -> None:
        for name, form in zip(operands[::2], operands[1::2], strict=False):
            if isinstance(name, Symbol):
                self.parameters[name] = self.value(form)

    def _load_lisp(self, head: str, arguments: list[Any], place: Location) -> None:
        path = self._path(arguments[:1] if head == "load" else arguments[:2])
        if path is None or head == "load-lkb-preferences":  # display settings, saved by the LKB
            return
        # Files of functions could not be used anyway, so their absence is no news.
        is_optional = any(arguments[2:3]) or "globals" not in path.name
        self.follow(path, place, None if is_optional else "warning")

    def _read_files(self, head: str, arguments: list[Any], place: Location) -> None:
        if head == "read-cached-sublex-if-available":
            arguments = arguments[1:]
        files = arguments[0] if arguments else UNKNOWN
        role = _TDL_ROLES.get(head)
        if role == "transfer-rule" and ":idiom" in arguments:
            role = "idiom-rule"
        for file in files if isinstance(files, list) else [files]:
            path = self._path([file])
            if path is None:
                message = f"cannot tell which file {head} is given, as scripts are never run"
                fix = 'write (lkb-pathname (parent-directory) "name")'
                severity: Severity = "error" if role else "warning"
                self._loader.report("unclear-script", severity, message, place, fix)
            elif role:
                is_extra = role in ("transfer-rule", "idiom-rule", "label")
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
            case "this-directory" | "parent-directory", _:
                folder = self._folder if head == "this-directory" else self._folder / ".."
                return self._path([folder, *values]) or UNKNOWN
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


def _is_constant(symbol: str) -> bool:
    return symbol in ("t", "nil") or (symbol.isascii() and symbol.isdigit() and len(symbol) < 10)


def _constant(symbol: str) -> Any:
    return [] if symbol == "nil" else symbol == "t" or int(symbol)


def _loads_tdl(form: Form) -> bool:
    inner = (item for item in form.items if isinstance(item, Form))
    return form.head in _TDL_ROLES or any(map(_loads_tdl, inner))
