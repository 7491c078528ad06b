"""A model file, ready to rank the readings of a grammar."""

import json
import os
from array import array
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import tfs.cache as cache
from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.kernel import native
from tfs.ranking.features import ABOVE_ROOT, Labelled, is_form
from tfs.ranking.fragments import FragmentGrammar
from tfs.ranking.mem_files import ROW, MemFile, read_mem
from tfs.text.source import decode, read_bytes

_NAMING_KEYS = ("`maxent-model`", "`sm`", "read-model", "read-mem")
_ABOVE_ROOT, _UNKNOWN = native.NONE - 1, native.NONE - 2


class RankingModel:
    """Weights for local trees. With `fragments`, the best by those weights are ranked again."""

    def __init__(self, path: Path, contents: MemFile) -> None:
        self.path = path
        self._contents = contents
        self._bound: WeakKeyDictionary[Grammar, native.Model] = WeakKeyDictionary()
        counts = dict(self._fragment(*each) for each in contents.fragments)
        self.fragments = FragmentGrammar(counts) if counts else None
        self.warnings = [
            Diagnostic(
                "model-line-skipped",
                "warning",
                f"a feature that does not end in `[0 0]` or the like is skipped, as by ACE"
                f" ({len(contents.skipped_lines):,} in all)",
                Location(str(path), line),
            )
            for line in contents.skipped_lines[:1]
        ]

    def _fragment(self, line: int, data: Any) -> tuple[Labelled, float]:
        def tree(node: Any) -> Labelled:
            label, daughters = node
            return str(label), tuple(map(tree, daughters))

        try:
            count, fragment = data[0], tree(data[1])
            if 0 < count < 1e30 and fragment[1]:
                return fragment, count
        except (TypeError, ValueError, LookupError, RecursionError):
            pass
        raise InputError(
            "damaged model: expected a count and a fragment", Location(str(self.path), line)
        )

    def for_kernel(self, grammar: Grammar) -> native.Model:
        if grammar not in self._bound:
            self._bound[grammar] = self._bind(grammar)
        return self._bound[grammar]

    def _bind(self, grammar: Grammar) -> native.Model:
        contents, types = self._contents, grammar.hierarchy.numbers
        rules = {
            rule.name: len(types) + rule.number
            for rule in grammar.instances_of("lex-rule") + grammar.instances_of("rule")
        }
        if rules.keys().isdisjoint(contents.names):
            place = Location(str(self.path), contents.first_line)
            raise InputError(f"the model names none of the rules of {grammar.path}", place)
        forms = [name for name in contents.names if is_form(name)]
        special = {"": native.NONE, ABOVE_ROOT: _ABOVE_ROOT} | rules
        special |= {form: at for at, form in enumerate(forms)}
        symbols = [special.get(name, types.get(name, _UNKNOWN)) for name in contents.names]
        rows = array("I", map(symbols.__getitem__, contents.rows))
        # ACE has room for a fourth ancestor only at an entry or its mother.
        for at, fourth in enumerate(rows[ROW - 1 :: ROW]):
            if fourth != native.NONE and min(rows[at * ROW : at * ROW + 3]) >= len(types):
                rows[at * ROW] = _UNKNOWN
        return native.Model(rows.tobytes(), contents.weights.tolist(), [form[1:] for form in forms])


def load_ranking_model(path: str | os.PathLike[str]) -> RankingModel:
    """Read a `.mem` file."""
    path = Path(path)
    data = read_bytes(path)
    key = cache.key("model", cache.digest(data))
    if sections := cache.read(key):
        contents = MemFile(**json.loads(bytes(sections[0])))
        contents.rows.frombytes(sections[1])
        contents.weights.frombytes(sections[2])
    else:
        contents = read_mem(decode(data, path, None).lf_text, str(path))
        rest = {k: value for k, value in vars(contents).items() if not isinstance(value, array)}
        arrays = contents.rows.tobytes(), contents.weights.tobytes()
        cache.write(key, [json.dumps(rest).encode(), *arrays])
    return RankingModel(path, contents)


def named_model(grammar: Grammar) -> Path | None:
    """The file that the entry point names, which need not exist."""
    for each in grammar.settings.carried:
        if each.files and any(key in each.subject for key in _NAMING_KEYS):
            return Path(each.files[0])
    return None
