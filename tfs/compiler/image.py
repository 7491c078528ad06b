"""A linked grammar as flat data: all that the kernel and the parser need, and what is cached."""

import json
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tfs.errors import Diagnostic
from tfs.hierarchy import Hierarchy
from tfs.project import EntryPoint, Settings, settings_from_json, settings_to_json

AffixPattern = tuple[str, Sequence[Sequence[str]]]  # "prefix" or "suffix", and the pairs


@dataclass
class Image:
    """The byte fields are as `native.make_kernel` and `Kernel.validate` describe them."""

    entry: EntryPoint
    root: Path
    encoding: str | None
    inputs: dict[Path, str | None]
    settings: Settings
    diagnostics: list[Diagnostic]
    letter_sets: dict[str, str]
    wild_cards: dict[str, str]
    features: list[str]  # sorted, so that equal structures of two grammars have one layout
    feature_ranks: list[int]  # the order in which they first occur in the source
    roles: dict[str, tuple[int, int]]  # the range of each role's instances
    affixes: dict[int, AffixPattern]
    hierarchy: Hierarchy
    code: bytes
    segments: bytes
    inference: bytes
    literals: bytes
    instance_names: bytes
    models: bytes = b""
    spellings: bytes = b""
    meanings: bytes = b""


_ARRAYS = (
    *("code", "segments", "inference", "literals", "instance_names"),
    *("models", "spellings", "meanings"),
)
_PLAIN = ("encoding", "letter_sets", "wild_cards", "features", "feature_ranks")


def pack_names(names: Iterable[str]) -> bytes:
    return "".join([name.replace("\0", "\ufffd") + "\0" for name in names]).encode(errors="replace")


def unpack_names(data: bytes | memoryview) -> list[str]:
    return str(data, "utf-8").split("\0")[:-1]


def unpack_lists(data: bytes) -> list[Sequence[int]]:
    """Each is stored as its length and then its members."""
    words = array("I", data)
    found: list[Sequence[int]] = []
    at = 0
    while at < len(words):
        found.append(words[at + 1 : at + 1 + words[at]])
        at += 1 + words[at]
    return found


def hierarchy_to_sections(hierarchy: Hierarchy) -> list[bytes]:
    return [pack_names(hierarchy.names), hierarchy.links, hierarchy.glb_flags]


def hierarchy_from_sections(sections: Sequence[memoryview]) -> Hierarchy:
    names, links, glb_flags = sections
    return Hierarchy(unpack_names(names), bytes(links), bytes(glb_flags))


def image_to_sections(image: Image) -> list[bytes]:
    inputs = {str(path): digest for path, digest in image.inputs.items()}
    facts = {
        **{name: getattr(image, name) for name in _PLAIN},
        "root": str(image.root),
        "settings": settings_to_json(image.settings),
        "diagnostics": [diagnostic.to_json() for diagnostic in image.diagnostics],
        "roles": image.roles,
        "affixes": list(image.affixes.items()),
    }
    return [
        json.dumps(inputs).encode(),
        json.dumps(facts).encode(),
        *hierarchy_to_sections(image.hierarchy),
        *(getattr(image, name) for name in _ARRAYS),
    ]


def inputs_from_sections(sections: Sequence[memoryview]) -> dict[Path, str | None]:
    return {Path(name): digest for name, digest in json.loads(bytes(sections[0])).items()}


def image_from_sections(entry: EntryPoint, sections: Sequence[memoryview]) -> Image:
    facts = json.loads(bytes(sections[1]))
    fields = {name: facts[name] for name in _PLAIN}
    fields.update(zip(_ARRAYS, map(bytes, sections[5:]), strict=True))
    return Image(
        entry=entry,
        root=Path(facts["root"]),
        inputs=inputs_from_sections(sections),
        settings=settings_from_json(facts["settings"]),
        diagnostics=[Diagnostic.from_json(item) for item in facts["diagnostics"]],
        roles={role: (start, end) for role, (start, end) in facts["roles"].items()},
        affixes={number: (kind, pairs) for number, (kind, pairs) in facts["affixes"]},
        hierarchy=hierarchy_from_sections(sections[2:5]),
        **fields,
    )
