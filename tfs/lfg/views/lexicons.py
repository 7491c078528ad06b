"""Frames and paths as tables, and frames as a lexicon in TDL."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from tfs.lfg.frames import Frame
from tfs.lfg.fstructure import GOVERNABLE
from tfs.lfg.resolver import LongPath

_FORMULA_START = ("=", "+", "-", "@", '"')
_FEATURES = (*GOVERNABLE, "PRT")
_BASIC_TYPES = f"""\
string := *top*.
list := *top*.
cons := list & [ FIRST *top*, REST list ].
null := list.

voice := *top*.
active := voice.
passive := voice.

function := *top*.
absent := function.
governed := function & [ FORM string ].

verb-lex := *top* &
  [ STEM list, PRED string, VOICE voice,
    {", ".join(f"{name} function" for name in _FEATURES)} ].
"""


def frames_tsv(frames: Sequence[Frame]) -> str:
    rows = ["lemma\tvoice\tframe\tcount\tprobability"]
    for lemma, voice, functions, uses, probability in frames:
        # A spreadsheet would take such a word for a formula.
        cell = f"'{lemma}" if lemma.startswith(_FORMULA_START) else lemma
        rows.append(f"{cell}\t{voice}\t{','.join(functions)}\t{uses}\t{probability:.4g}")
    return "\n".join(rows)


def paths_tsv(paths: Sequence[LongPath]) -> str:
    rows = (f"{kind}\t{path or 'none'}\t{n}\t{chance:.4g}" for kind, path, n, chance in paths)
    return "\n".join(["kind\tpath\tcount\tprobability", *rows])


def frames_tdl(frames: Sequence[Frame]) -> str:
    """One file with a type for each frame, and an entry for each lemma in each of its frames."""
    types = dict.fromkeys((frame.voice, _names(frame)) for frame in frames)
    return "\n".join(
        [
            "; Verbs and their frames, from `tfs lfg frames`.\n",
            ":begin :type.\n",
            _BASIC_TYPES,
            *(_type(*each) for each in sorted(types)),
            ":end :type.\n",
            ":begin :instance :status lex-entry.\n",
            *_entries(frames),
            ":end :instance.",
        ]
    )


def _names(frame: Frame) -> tuple[str, ...]:
    return tuple(function.partition(":")[0] for function in frame.functions)


def _type_name(voice: str, functions: tuple[str, ...]) -> str:
    return "_".join([voice, *functions, "lex"]).lower()


def _type(voice: str, functions: tuple[str, ...]) -> str:
    values = ", ".join(
        f"{name} {'governed' if name in functions else 'absent'}" for name in _FEATURES
    )
    return f"{_type_name(voice, functions)} := verb-lex &\n  [ VOICE {voice},\n    {values} ].\n"


def _entries(frames: Sequence[Frame]) -> Iterator[str]:
    taken: Counter[str] = Counter()
    for frame in frames:
        letters = unicodedata.normalize("NFKD", frame.lemma).encode("ascii", "ignore").decode()
        name = re.sub(r"[^a-z0-9]+", "-", letters.lower()).strip("-") or "verb"
        taken[name] += 1
        stem = ", ".join(map(_quoted, frame.lemma.split() or [frame.lemma]))
        forms = "".join(
            f", {function}.FORM {_quoted(form)}"
            for function, _, form in (each.partition(":") for each in frame.functions)
            if form
        )
        yield (
            f"; count {frame.uses}, probability {frame.probability:.4g}\n"
            f"{name}_v{taken[name]} := {_type_name(frame.voice, _names(frame))} &\n"
            f"  [ STEM < {stem} >, PRED {_quoted(frame.lemma)}{forms} ].\n"
        )


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
