"""Grammars whose words agree in CAT, and ways to see what a reduction did to them."""

import random
import shutil
from itertools import product

from support.grammars import write_grammar

from tfs.compiler import load_grammar
from tfs.errors import GrammarError
from tfs.parser import Parser
from tfs.tdl import apply_edits, read_tdl

AGREE = "agree := sign & [ CAT #c, ARGS < [ CAT #c ], [ CAT #c ] > ].\n"


def entries(**categories):
    return "".join(
        f'{word} := sign & [ STEM < "{word}" >, CAT {value} ].\n'
        for word, value in categories.items()
    )


def agreement_grammar(folder, types, words, **parts):
    return write_grammar(folder, types=types, lexicon=entries(**words), **{"rules": AGREE, **parts})


def analyses(path, *sentences):
    parser = Parser(load_grammar(path, use_cache=False))
    return [
        sorted(
            (_without_ids(reading.derivation), reading.mrs)
            for reading in parser.parse(text).readings
        )
        for text in sentences
    ]


def _without_ids(derivation):
    return " ".join(word for word in derivation.split() if not word[1:].isdigit())


def counts(path, *sentences):
    return [len(found) for found in analyses(path, *sentences)]


def naively_without(folder, *names, only_last=False):
    """A copy of the grammar from which these definitions are simply deleted."""
    copy = folder.with_name(f"{folder.name}-naive")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(folder, copy)
    file = read_tdl(copy / "types.tdl")
    gone = [part for part in file.definitions if part.name in names]
    assert gone
    edits = [(part.start, part.end, "") for part in (gone[-1:] if only_last else gone)]
    file.path.write_text(apply_edits(file.source.text, edits))
    return copy


def declared(path):
    return set(load_grammar(path, use_cache=False).definitions.types)


def tree(folder):
    """Every file's bytes, as a program that follows links would read them."""
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def grammar_files(folder):
    return {name: data for name, data in tree(folder).items() if "tfs-backups" not in name}


SENTENCES = [" ".join(words) for size in (1, 2, 3) for words in product("abcd", repeat=size)]


def random_grammar(folder, seed):
    """Tangled atoms, tangled records over them, and four words. It compiles."""
    chance = random.Random(seed)
    while True:
        atoms, records = ["atom"], ["record"]
        lines = ["atom := *top*.", "record := *top* & [ F atom, G atom ]."]
        for number in range(9):
            lines.append(f"a{number} := {_parents(chance, atoms)}.")
            atoms.append(f"a{number}")
        for number in range(11):
            lines.append(f"r{number} := {_parents(chance, records)}{_body(chance, atoms, number)}.")
            records.append(f"r{number}")
        lines += [f"{chance.choice(records)} :+ [ G {chance.choice(atoms[:4])} ]."]
        words = {
            word: " & ".join(chance.sample(records[:8], chance.choice((1, 1, 2))))
            + _body(chance, atoms, None)
            for word in "abcd"
        }
        agreement_grammar(folder, "\n".join(lines) + "\n", words)
        try:
            load_grammar(folder, use_cache=False)
        except GrammarError:
            continue
        return folder


def _parents(chance, earlier):
    pool = earlier[1:] if len(earlier) > 3 else earlier[:1]
    return " & ".join(chance.sample(pool, min(len(pool), chance.choice((1, 2, 2, 3)))))


def _body(chance, atoms, number):
    value = chance.choice(atoms[:7])
    bodies = [f"F {value}", f"G {value}", "F #same, G #same", f"F {value}, G atom", "", ""]
    if number is not None:
        bodies += [f"H{number} {value}", f"H{number} #h, F #h", f"H{number} < {value}, ... >"]
    body = chance.choice(bodies)
    return f" & [ {body} ]" if body else ""
