"""Analysing a whole treebank or text. One bad sentence does not stop the rest."""

from collections.abc import Iterable, Iterator

from tfs.errors import InputError, Location
from tfs.lfg.analysis import annotate
from tfs.lfg.model import MAX_LENGTH, LfgModel
from tfs.lfg.principles import Principles, principles_for
from tfs.lfg.tokenising import cut_as_english, cut_at_spaces
from tfs.lfg.views.sentences import Result
from tfs.progress import track
from tfs.trees.reading import Treebank


def annotate_treebank(
    treebank: Treebank, *, principles: Principles | None = None, model: LfgModel | None = None
) -> Iterator[Result]:
    """By a model, by the given principles, or by the supplied ones that suit the trees."""
    if principles and model:
        raise InputError("a model has its own principles; give --principles or --model, not both")
    principles = model.principles if model else principles or principles_for(treebank.trees)
    for place, tree, error in track(treebank.entries, "Annotating", len(treebank.entries)):
        if tree is None:
            yield Result(place, (), error)
        else:
            yield Result(place, [model.annotate(tree) if model else annotate(tree, principles)])


def parse_text(
    model: LfgModel,
    lines: Iterable[str],
    *,
    file: str = "<text>",
    tokenised: bool = False,
    n: int = 1,
    max_length: int = MAX_LENGTH,
    competition: str | None = None,
) -> Iterator[Result]:
    """`tokenised` lines are a sentence each, with spaces between the words."""
    model.check_options(n, max_length, competition)
    for line, words in cut_at_spaces(lines) if tokenised else cut_as_english(lines, model.knows):
        place = Location(file, line)
        try:
            yield Result(
                place,
                model.parse(words, n, max_length=max_length, competition=competition)
                if words
                else (),
            )
        except InputError as error:
            yield Result(place, (), error)
