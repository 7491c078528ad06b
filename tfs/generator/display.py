"""What generation and translation give, as text and as JSON."""

from collections.abc import Iterable, Iterator
from typing import Any

from tfs.generator.results import GenerationResult, Realisation
from tfs.generator.translation import Translation
from tfs.parser.display import formatted_mrs, tree_lines, tree_to_json
from tfs.text.wording import counted


def realisation_lines(realisations: Iterable[Realisation], *, mrs: bool = False) -> Iterator[str]:
    """A line for each string, followed by its tree if it has one."""
    for each in realisations:
        yield each.text
        if each.tree:
            yield from tree_lines(each.tree, "    ", "    ")
        if mrs:
            yield from (f"    {line}" for line in formatted_mrs(each.mrs, "").split("\n"))


def remarks(result: GenerationResult) -> list[str]:
    """What its strings do not show."""
    if result.undecided:
        found = counted(len(result.realisations), "string")
        return [f"undecided, with {found} so far; {result.undecided}"]
    if not result.realisations:
        return ["no strings" + f"; {result.error}" * bool(result.error)]
    return repeat_remarks([result])


def repeat_remarks(results: Iterable[GenerationResult]) -> list[str]:
    rules = dict.fromkeys(rule for result in results for rule in result.repeating_rules)
    return [
        f"`{rule}` could add a word without meaning again and again; as in ACE, that is left out"
        for rule in rules
    ]


def result_to_json(result: GenerationResult) -> dict[str, Any]:
    realisations = [
        {**each._asdict(), "tree": each.tree and tree_to_json(each.tree)}
        for each in result.realisations
    ]
    return {"strings": result.strings, **result._asdict(), "realisations": realisations}


def translation_lines(sentence: str, found: Translation, *, mrs: bool = False) -> Iterator[str]:
    stages = [counted(len(found.parsed.readings), "reading")]
    if found.transferred:
        stages.append(f"{counted(len(found.generated), 'MRS')} after transfer")
    if found.generated:
        stages.append(counted(len(found.strings), "string"))
    verdict = f"; lost in {found.lost_at}" if found.lost_at and not found.undecided else ""
    if found.undecided:
        verdict = f"; undecided {found.undecided}"
    yield f"{sentence}: {', '.join(stages)}{verdict}" + "".join(
        f"; {each}" for each in found.causes
    )
    every = [each for result in found.generated.values() for each in result.realisations]
    distinct: dict[object, Realisation] = {}
    for each in every:
        distinct.setdefault((each.text, each.tree, each.mrs if mrs else ""), each)
    yield from (f"  {line}" for line in realisation_lines(distinct.values(), mrs=mrs))


def translation_to_json(sentence: str, found: Translation) -> dict[str, Any]:
    return {
        "sentence": sentence,
        "strings": found.strings,
        "lost_at": found.lost_at,
        "error": "; ".join(found.causes),
        "undecided": found.undecided,
        "readings": len(found.parsed.readings),
        "transferred": [
            {"input": mrs, **each._asdict()} for mrs, each in found.transferred.items()
        ],
        "generated": [
            {"input": mrs, **result_to_json(each)} for mrs, each in found.generated.items()
        ],
    }
