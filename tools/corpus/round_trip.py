"""Check that every TDL file under some directories is read without loss.

Each distinct file is rebuilt from its statements' spans and the gaps between them, and must come
out byte for byte. The gaps must hold only comments, and each definition, printed from its tree,
must read back as the same tree.
"""

import sys
from collections import Counter
from pathlib import Path

import click

from tfs import cache
from tfs.errors import InputError
from tfs.tdl import TdlFile, TypeName, apply_edits, format_definition, parse_tdl, read_tdl
from tfs.tdl.scanner import blank_comments


def read(path: Path, encoding: str | None) -> TdlFile:
    # Beside ACE's configs lies its quick-check file, which has their suffix but is not TDL.
    return read_tdl(path, encoding, is_config=path.parent.name == "ace")


def fault_in(file: TdlFile, data: bytes, sample: int) -> str | None:
    text = file.source.text
    spans = [(statement.start, statement.end) for statement in file.statements]
    if file.source.encode(apply_edits(text, [(a, b, text[a:b]) for a, b in spans])) != data:
        return "the bytes differ"
    gaps = apply_edits(file.source.lf_text, [(a, b, "") for a, b in spans])
    if blank_comments(gaps).strip() and not file.diagnostics:
        return "some text is in no statement and has no diagnostic"
    chosen = file.definitions[:: len(file.definitions) // sample + 1]
    printed = parse_tdl("\n".join(format_definition(d.name, d.body, affix=d.affix) for d in chosen))
    if len(printed.definitions) != len(chosen):
        return f"printed definitions do not read back: {printed.diagnostics[0].message}"
    for old, new in zip(chosen, printed.definitions, strict=True):
        parents_first = sorted(old.body.terms, key=lambda term: not isinstance(term, TypeName))
        if parents_first and (parents_first != list(new.body.terms) or old.affix != new.affix):
            return f"{old.name} changes when it is printed"
    return None


@click.command(help=__doc__)
@click.argument("directories", nargs=-1, required=True, type=click.Path(exists=True))
@click.option("--encoding", help="For files that declare none and are not UTF-8.")
@click.option("--sample", default=100, show_default=True, help="Definitions printed per file.")
def main(directories: tuple[str, ...], encoding: str | None, sample: int) -> None:
    faults: dict[str, str | None] = {}
    counts: Counter[str] = Counter()
    for path in sorted(path for folder in directories for path in Path(folder).rglob("*")):
        if path.suffix not in (".tdl", ".mtr") or not path.is_file():
            continue
        data = path.read_bytes()
        if (digest := cache.digest(data)) not in faults:
            try:
                faults[digest] = fault_in(read(path, encoding), data, sample)
            except InputError as error:
                faults[digest] = error.message
        counts["failed" if faults[digest] else "identical"] += 1
        if faults[digest]:
            click.echo(f"{path}: {faults[digest]}")
    click.echo(
        f"{counts['identical']} identical, {counts['failed']} failed; {len(faults)} distinct"
    )
    sys.exit(1 if counts["failed"] else 0)


if __name__ == "__main__":
    main()
