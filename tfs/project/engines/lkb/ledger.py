"""Accounting for what a script does besides loading the files that tfs can tell."""

import os

from tfs.errors import Location
from tfs.project.accounting import Account, Treatment
from tfs.project.engines.lkb.lisp import Datum, Form, forms_in, strings_in, written
from tfs.project.engines.lkb.names import CALLS, LISP_LOADERS, PARAMETERS, TDL_ROLES, UNSEEN_LOADERS
from tfs.project.loader import Loader

ASSIGNERS = ("setf", "setq")
DEFINERS = ("defparameter", "def-lkb-parameter", "defvar", "defconstant")
_LOADING_CALLS = {*TDL_ROLES, *UNSEEN_LOADERS}
_CODE = ("defun", "defmacro", "defmethod", "defgeneric")


class Ledger:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._functions: dict[str, Form] = {}
        self._function_places: dict[str, list[Location]] = {}  # by file
        self._assignments: dict[str, tuple[Datum, str | None, Location]] = {}

    def assignment(self, name: str, form: Datum, value: str | None, place: Location) -> None:
        """`value` is None if only running the script would tell."""
        self._assignments[name] = form, value, place

    def call(self, call: Form, place: Location) -> None:
        """One that the script's reader does nothing about."""
        head, subject = call.head, f"the call of `{call.head or '...'}`"
        account = CALLS.get(head)
        if head in _CODE and len(call.items) > 1:
            name = written(call.items[1])
            self._functions[name] = call
            self._function_places.setdefault(place.file, []).append(place)
            self._loader.carry(f"the Lisp function `{name}`", written(call), place)
        elif head != "quote" and self._loads_definitions(call):
            message = f"cannot tell which files `({head} ...)` loads, as scripts are never run"
            self._loader.report("unclear-script", "error", message, place, "name each file")
            self._loader.mentions.add_all_definitions()
        elif account and account.treatment is Treatment.COMPARED:
            files = self._loader.files_among(strings_in(call), place)
            self._loader.carry(subject, written(call), place, files)
            for path in files if account.reason != "ranking" else ():
                self._loader.mentions.add_file(path)
        elif self._matters(call):
            self._not_understood(subject, call, place, f"tfs does not run {subject}")

    def doubt(self, form: Form, place: Location) -> None:
        """A choice whose test only running the script would decide."""
        if any(self._matters(branch) for branch in form.items[2 - (form.head == "cond") :]):
            why = f"tfs cannot tell which way this `{form.head}` goes, and takes its test for true"
            self._not_understood(f"the `{form.head}` form", form, place, why)

    def close(self) -> None:
        for name, (form, value, place) in self._assignments.items():
            self._account_for(name, form, value, place)
        for file, places in self._function_places.items():
            count = f"the {len(places)} Lisp functions" if places[1:] else "the Lisp function"
            message = (
                f"tfs does not run {count} of {os.path.basename(file)}, and assumes the usual "
                "behaviour for those that the LKB calls"
            )
            self._loader.report("not-understood", "note", message, places[0])

    def _account_for(self, name: str, form: Datum, value: str | None, place: Location) -> None:
        subject, account = f"the parameter `{name}`", _account_of(name)
        if account is None:
            self._not_understood(subject, form, place, f"tfs does not know {subject}")
        elif account.treatment is Treatment.COMPARED:
            self._loader.carry(subject, value or written(form), place)
        elif account.treatment is Treatment.NOT_APPLIED and value != "[]":
            why = f"tfs does not apply {subject}: {account.reason}"
            self._not_understood(subject, form, place, why)
        elif account.treatment is Treatment.MODELLED and value is None:
            why = f"tfs cannot tell the value of {subject}, as scripts are never run"
            self._not_understood(subject, form, place, why)

    def _not_understood(self, subject: str, form: Datum, place: Location, why: str) -> None:
        self._loader.not_understood(subject, written(form), place, strings_in(form), why)

    def _loads_definitions(self, call: Form) -> bool:
        pending, seen = [call], set[str]()
        while pending:
            for form in forms_in(pending.pop()):
                names = {item for item in form.items[:2] if isinstance(item, str)}
                if form.head in LISP_LOADERS or not _LOADING_CALLS.isdisjoint(names):
                    return True
                pending += (self._functions[n] for n in (names & self._functions.keys()) - seen)
                seen |= names
        return False

    def _matters(self, form: Datum) -> bool:
        """Whether running it could change a result."""
        if not isinstance(form, Form) or not form.items:
            return False
        head, operands = form.head, form.items[1:]
        if head in (*ASSIGNERS, *DEFINERS, "push", "pushnew"):
            targets = operands[::2] if head in ASSIGNERS else operands[head not in DEFINERS :][:1]
            return not all(_is_inert(_account_of(written(target))) for target in targets)
        if head in ("progn", "when", "unless", "if", ""):
            return any(map(self._matters, operands[head not in ("progn", "") :]))
        return not _is_inert(CALLS.get(head))


def _account_of(parameter: str) -> Account | None:
    return PARAMETERS.get(parameter.strip("*%")) if parameter[:1] in "*%" else None


def _is_inert(account: Account | None) -> bool:
    return account is not None and account.treatment is Treatment.INERT
