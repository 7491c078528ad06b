"""The formats of `tfs lfg annotate` and `tfs lfg parse`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from tfs.errors import InputError, Location
from tfs.lfg.analysis import Analysis
from tfs.lfg.annotation import instantiated
from tfs.lfg.equations import Equations
from tfs.lfg.nodes import Node
from tfs.lfg.views.matrix import attributes, matrix_text, nested, numbered, shared_ids
from tfs.memory import deep_recursion
from tfs.trees.tree import escaped

FORMATS = ("text", "json", "annotated", "plain", "html", "triples")
_MOST_FRAMES = 8_000
_UNGRAMMATICAL = "ungrammatical with respect to the corpus"


class Result(NamedTuple):
    """A sentence's `analyses`, the best first, or else the `error` that it gave."""

    location: Location
    analyses: Sequence[Analysis]
    error: InputError | None = None

    def warnings(self, checking: bool = True) -> list[str]:
        """About the best analysis; its f-structure is left aside unless `checking`."""
        if self.error:
            return [f"{self.error.location or self.location}: error: {self.error.message}"]
        found: list[object] = []
        for best in self.analyses[:1]:
            if best.is_fragments:
                found.append("no tree spans the sentence, so it is in pieces [fragments]")
            found += [f"{_UNGRAMMATICAL}; {each} [discard]" for each in best.relaxed]
            found += best.problems if checking else ()
        return [f"{self.location}: warning: {each}" for each in found]


def render(results: Iterable[Result], format: str = "text") -> Iterator[str]:
    """Text to print, as soon as each sentence is done. A failed one keeps its place."""
    if format not in FORMATS:
        raise InputError(f"there is no format {format!r}; there are {', '.join(FORMATS)}")
    for batch in [list(results)] if format == "html" else ([result] for result in results):
        with deep_recursion(_MOST_FRAMES):
            text = _page(batch) if format == "html" else _sentence(batch[0], format)
        yield text


def _sentence(result: Result, format: str) -> str:
    if format == "text":
        return _text(result)
    if format in ("json", "triples"):
        data = _sentence_json(result) if format == "json" else _triples_json(result)
        return json.dumps(data, ensure_ascii=False)
    trees = (
        annotated_brackets(a) if format == "annotated" else str(a.tree) for a in result.analyses
    )
    return "\n".join(trees) or "()"


def _equations(equations: Equations, node: Node) -> list[str]:
    return list(map(str, instantiated(equations, node)))


def annotated_brackets(analysis: Analysis) -> str:
    def bracket(node: Node) -> str:
        def noted(label: str, equations: Equations) -> str:
            stated = ",".join(_equations(equations, node))
            return escaped(f"{label}[{stated}]" if stated else label)

        if node.daughters:
            inside = " ".join(map(bracket, node.daughters))
        else:
            inside = noted(node.tree.word, node.lexical if node in linked else ())
        return f"({noted(node.tree.label, node.equations)} {inside})"

    linked = analysis.solution.phi
    return bracket(analysis.solution.root)


def _heading(analysis: Analysis, rank: int) -> str:
    if analysis.is_fragments:
        return "Fragments: no tree spans the sentence"
    if analysis.probability is None:
        return ""
    heading = f"Parse {rank}, probability {analysis.probability:.3g}"
    if analysis.relaxed:
        return "; ".join([heading, _UNGRAMMATICAL, *map(str, analysis.relaxed)])
    return heading


def _text(result: Result) -> str:
    if not result.analyses:
        return f"{result.location}: no analysis\n"
    lines = [f"{result.location}: {' '.join(result.analyses[0].tree.words())}"]
    for rank, analysis in enumerate(result.analyses, 1):
        if heading := _heading(analysis, rank):
            lines += [heading, str(analysis.tree)]
        lines += [matrix_text(analysis.fstructures), ""]
    return "\n".join(lines)


def analysis_json(analysis: Analysis) -> dict[str, Any]:
    numbers, phi = numbered(analysis.fstructures), analysis.solution.phi

    def convert(node: Node) -> dict[str, Any]:
        data: dict[str, Any] = {
            "label": node.tree.label,
            "equations": _equations(node.equations, node),
        }
        data["fstructure"] = numbers.get(phi[node]) if node in phi else None
        if node.daughters:
            return data | {"children": list(map(convert, node.daughters))}
        lexical = _equations(node.lexical, node) if node in phi else []
        return data | {"word": node.tree.word, "lexical": lexical}

    return {
        "probability": analysis.probability,
        "fragments": analysis.is_fragments,
        "connected": analysis.is_connected,
        "problems": [each._asdict() for each in analysis.problems],
        "relaxed": [each._asdict() for each in analysis.relaxed],
        "tree": convert(analysis.solution.root),
        "fstructures": nested(analysis.fstructures),
        "triples": analysis.triples,
    }


def _sentence_json(result: Result) -> dict[str, Any]:
    return {
        "file": result.location.file,
        "line": result.location.line,
        "tokens": result.analyses[0].tree.words() if result.analyses else [],
        "error": result.error.message if result.error else None,
        "analyses": list(map(analysis_json, result.analyses)),
    }


def _triples_json(result: Result) -> dict[str, Any]:
    if not result.analyses:
        return {"triples": [], "error": result.error.message if result.error else None}
    best = result.analyses[0]
    pieces = {"fragments": True} if best.is_fragments else {}
    return {"tokens": best.tree.words(), "triples": best.triples, **pieces}


def _page(results: list[Result]) -> str:
    from tfs.report.pages import render_page

    sentences = [
        {
            **_sentence_json(result),
            "headings": [_heading(each, rank) for rank, each in enumerate(result.analyses, 1)],
            "shared": [shared_ids(each.fstructures) for each in result.analyses],
        }
        for result in results
    ]
    return render_page(
        "lfg.html",
        styles=["base.css", "lfg.css"],
        scripts=["lfg.js"],
        title="Trees and f-structures",
        sentences=sentences,
        attributes=attributes,
    )
