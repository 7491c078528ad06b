"""Suites of glossed items, as Ling 567 keeps them: some `Key: value` lines, then the tiers."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from tfs.errors import Diagnostic, InputError, Location
from tfs.profiles.judgements import JUDGEMENTS, without_star
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item, ListedSuite, phenomena_in

Fit = Callable[[list[str]], float]  # from 0 to 1

_KEY = re.compile(r"(source|vetted|judge?ments?|phenom(?:ena|enon)?|id)\s*:\s*(.*)", re.IGNORECASE)
_HEADER = re.compile(r"(language(?: code)?|lines|authors?|date|source +\S+)\s*:(.*)", re.IGNORECASE)
_USUAL_TIERS = {
    1: "orth",
    2: "orth translat",
    3: "orth gloss translat",
    4: "orth orth-seg gloss translat",
    5: "orth translit translit-seg gloss translat",
}
_SAMPLE = 40
_CLEAR_LEAD = 0.15  # less than this may be chance, or a slip in the grammar


@dataclass
class _Record:
    line: int
    keys: dict[str, tuple[str, int]] = field(default_factory=dict)
    tiers: list[tuple[str, int]] = field(default_factory=list)


def is_glossed(lines: Iterable[str]) -> bool:
    keys = (_KEY.match(line.strip()) for line in lines)
    names = {key[1].lower()[:4] for key in keys if key}
    return "judg" in names or len(names) > 1


def read_glossed(
    path: Path, lines: Iterable[str], wanted: str | None, fit: Fit | None
) -> ListedSuite:
    file = str(path)
    declared: list[str] = []
    records = list(_records(file, lines, declared))
    if not records:
        raise InputError("the test suite has no items", Location(file))
    size = len(declared) or Counter(len(each.tiers) for each in records).most_common(1)[0][0]
    names = declared or _USUAL_TIERS.get(size, "").split() or [str(n + 1) for n in range(size)]
    for record in records:
        if len(record.tiers) != size:
            expected = f"`Lines:` names {size}" if declared else f"the others have {size}"
            message = f"this item has {len(record.tiers)} lines of text, but {expected}"
            advice = "start a comment with `#`, and an item with `Source:`"
            raise InputError(
                f"{message} ({' '.join(names)}); {advice}", Location(file, record.line)
            )
    warnings: list[Diagnostic] = []
    judgements = [_judgement(file, record, warnings) for record in records]
    if wanted is None:
        good = [r for r, j in zip(records, judgements, strict=True) if j == GRAMMATICAL] or records
        tier = _likeliest_tier(names, good[:: len(good) // _SAMPLE + 1], fit)
        if _rivals(names, records, tier):
            message = f"each item's `{names[tier]}` line is parsed"
            fix = f"for another, give --input with one of {', '.join(_inputs(names).values())}"
            warnings.insert(0, Diagnostic("input-chosen", "note", message, Location(file), fix))
    elif wanted.lower() in names or wanted in map(str, range(1, size + 1)):
        tier = names.index(wanted.lower()) if wanted.lower() in names else int(wanted) - 1
    else:
        raise InputError(
            f"no line is called `{wanted}`; they are {', '.join(names)}", Location(file)
        )

    def text_of(record: _Record, name: str) -> str:
        return record.tiers[names.index(name)][0] if name in names else ""

    items = [
        Item(
            number,
            without_star(record.tiers[tier][0])[0],
            judgement,
            file,
            record.tiers[tier][1],
            text_of(record, "gloss"),
            text_of(record, "translat"),
            phenomena_in(record.keys.get("phen", ("", 0))[0]),
        )
        for number, (record, judgement) in enumerate(zip(records, judgements, strict=True), 1)
    ]
    return ListedSuite(path, items, warnings)


def _records(file: str, lines: Iterable[str], declared: list[str]) -> Iterator[_Record]:
    """`declared` gets the names of the tiers, if the header has them."""
    record, has_items = None, False
    for number, line in enumerate(lines, 1):
        text = line.lstrip("\ufeff").strip()
        if not text or text[0] in "#;":
            continue
        if key := _KEY.fullmatch(text):
            name = key[1].lower()[:4]
            if record and (record.tiers or (name in record.keys and "judg" in record.keys)):
                yield record
                record = None
            record = record or _Record(number)
            record.keys[name] = key[2], number
            has_items = has_items or name != "sour"  # the header may have a `Source:` too
        elif not has_items and (header := _HEADER.fullmatch(text)):
            if header[1].lower() == "lines":
                declared[:] = header[2].lower().replace(",", " ").split()
        elif record:
            record.tiers.append((text, number))
    if record:
        yield record


def _judgement(file: str, record: _Record, warnings: list[Diagnostic]) -> int:
    word, line = record.keys.get("judg", ("", record.line))
    is_starred = any(without_star(text)[1] for text, _ in record.tiers[:-1] or record.tiers)
    judgement = JUDGEMENTS.get(word.lower())
    if judgement is None:
        judgement = UNGRAMMATICAL if word or is_starred else GRAMMATICAL
        doubt = f"the judgement `{word}` is neither g nor u" if word else "there is no judgement"
    elif judgement == GRAMMATICAL and is_starred:
        doubt = "the item has a `*`, but is judged grammatical"
    else:
        return judgement
    message = f"{doubt}; it counts as {'' if judgement == GRAMMATICAL else 'un'}grammatical"
    warnings.append(Diagnostic("unclear-judgement", "warning", message, Location(file, line)))
    return judgement


def _inputs(names: list[str]) -> dict[int, str]:
    return {n: name for n, name in enumerate(names) if name not in ("gloss", "translat")} or {
        0: names[0]
    }


def _likeliest_tier(names: list[str], sample: list[_Record], fit: Fit | None) -> int:
    """With a segmented line, the grammar is usually not written for the orthography."""
    tiers = list(_inputs(names))
    usual = tiers[1] if tiers[1:] and any(name.endswith("-seg") for name in names) else tiers[0]
    if fit is None or not _rivals(names, sample, usual):
        return usual
    scores = {n: fit([without_star(record.tiers[n][0])[0] for record in sample]) for n in tiers}
    return max(tiers, key=lambda n: scores[n] + _CLEAR_LEAD * (n == usual))


def _rivals(names: list[str], records: list[_Record], tier: int) -> bool:
    """Whether another line could be the input, and differs."""
    return any(
        record.tiers[other][0].split() != record.tiers[tier][0].split()
        for record in records
        for other in _inputs(names)
    )
