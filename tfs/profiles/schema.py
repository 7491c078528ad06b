"""The `relations` file, which names a profile's tables and their columns."""

from pathlib import Path

from tfs.errors import InputError, Location

Schema = dict[str, tuple[str, ...]]

# The schema that [incr tsdb()] has used since 2013; its tools expect all of it. A column is an
# integer unless marked `$` (string) or `%` (date); `!` marks a key and `~` a partial key.
_STANDARD = {
    "item": "i-id! i-origin$ i-register$ i-format$ i-difficulty i-category$ i-input$ i-tokens$"
    " i-gloss$ i-translation$ i-wf i-length i-comment$ i-author$ i-date%",
    "analysis": "i-id! a-position$ a-instance$ a-category$ a-function$ a-domain$ a-tag$ a-comment$",
    "phenomenon": "p-id! p-name$ p-supertypes$ p-presupposition$ p-interaction$ p-purpose$"
    " p-restrictions$ p-comment$ p-author$ p-date%",
    "parameter": "ip-id! position$ attribute$ value$ instance$ pa-comment$",
    "set": "s-id! p-id~ s-author$ s-date%",
    "item-phenomenon": "ip-id! i-id! p-id! ip-author$ ip-date%",
    "item-set": "i-id~ s-id! polarity",
    "run": "run-id! run-comment$ platform$ protocol tsdb$ application$ environment$ grammar$ avms"
    " sorts templates lexicon lrules rules user$ host$ os$ start% end% items status$",
    "parse": "parse-id! run-id! i-id! ninputs p-input$ ntokens p-tokens$ readings first total tcpu"
    " tgc treal words l-stasks p-ctasks p-ftasks p-etasks p-stasks aedges pedges raedges rpedges"
    " tedges eedges ledges sedges redges unifications copies conses symbols others gcs i-load"
    " a-load date% error$ comment$",
    "result": "parse-id! result-id time r-ctasks r-ftasks r-etasks r-stasks size r-aedges r-pedges"
    " derivation$ surface$ tree$ mrs$ flags$",
    "rule": "parse-id! rule$ filtered executed successes actives passives",
    "output": "i-id! o-application$ o-grammar$ o-ignore$ o-wf o-gc o-derivation$ o-surface$"
    " o-tree$ o-mrs$ o-edges o-user$ o-date%",
    "edge": "e-id! parse-id! e-label$ e-type e-status e-start e-end e-score$ e-daughters$"
    " e-parents$ e-alternates$",
    "tree": "parse-id! t-version t-active! t-confidence t-author$ t-start% t-end% t-comment$",
    "decision": "parse-id! t-version d-state d-type d-key$ d-value$ d-start d-end d-date%",
    "preference": "parse-id! t-version result-id",
    "update": "parse-id! t-version u-matches u-mismatches u-new u-gin u-gout u-pin u-pout u-in"
    " u-out",
    "fold": "f-id! f-train f-trains$ f-test f-tests$ f-events f-features f-environment$"
    " f-iterations f-etime f-estimation$ f-accuracy$ f-extras$ f-user$ f-host$ f-start% f-end%"
    " f-comment$",
    "score": "parse-id! result-id score-start score-end score-id learner$ rank score$",
}
_MARKS = {"$": ":string", "%": ":date", "!": ":integer :key", "~": ":integer :key :partial"}

STANDARD: Schema = {
    table: tuple(column.rstrip("".join(_MARKS)) for column in columns.split())
    for table, columns in _STANDARD.items()
}
# What a suite's author wrote about the items, as opposed to what an engine made of them.
ANNOTATION_TABLES = (
    "analysis",
    "phenomenon",
    "parameter",
    "set",
    "item-phenomenon",
    "item-set",
    "output",
)


def standard_relations() -> str:
    return "\n".join(
        "\n".join([f"{table}:", *_declarations(table).values(), ""]) for table in STANDARD
    )


def _declarations(table: str) -> dict[str, str]:
    return {
        name: f"  {name} {_MARKS.get(column[-1], ':integer')}"
        for name, column in zip(STANDARD[table], _STANDARD[table].split(), strict=True)
    }


def extended_relations(path: Path, needed: Schema) -> bytes:
    """A relations file as it is, with any of these standard columns that it lacks."""
    schema, data = read_schema(path), path.read_bytes().replace(b"\0", b"")
    lines = data.splitlines(keepends=True)
    for table, columns in needed.items():
        known = schema.get(table, ())
        added = "".join(f"{_declarations(table)[c]}\n" for c in columns if c not in known).encode()
        if added and not known:
            lines += [f"\n\n{table}:\n".encode(), added]
        elif added:
            words = [line.partition(b"#")[0].lower().split()[:1] for line in lines]
            last = words.index([known[-1].encode()], words.index([f"{table}:".encode()]))
            lines[last] = lines[last].rstrip(b"\r\n") + b"\n" + added
    return b"".join(lines)


def empty_row(table: str) -> dict[str, str]:
    """Every column of a standard table, with the value that stands for "not recorded"."""
    return {
        name: "" if column[-1] in "$%" else "-1"
        for name, column in zip(STANDARD[table], _STANDARD[table].split(), strict=True)
    }


def read_schema(path: Path) -> Schema:
    # Only comments hold anything but ASCII, so their encoding is nothing to stop for.
    data = path.read_bytes()
    text = data.replace(b"\0", b"").decode("ascii", errors="replace").replace("\ufffd", " ")
    columns: dict[str, list[str]] = {}
    current = None
    for number, line in enumerate(text.splitlines(), 1):
        words = line.partition("#")[0].lower().split()
        if len(words) == 1 and words[0].endswith(":"):
            current = columns.setdefault(words[0][:-1], [])
        elif len(words) > 1 and words[1].startswith(":") and current is not None:
            current.append(words[0])
        elif words:
            raise InputError(
                f"expected 'table:' or 'column :type', found {line.strip()!r}",
                Location(str(path), number),
            )
    return {table: tuple(names) for table, names in columns.items()}
