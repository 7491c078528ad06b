"""Which model a parser ranks with."""

import os
from typing import Literal

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.ranking.model import RankingModel, load_ranking_model, named_model

# None stands for the one that the entry point names, and False for none.
ModelChoice = RankingModel | str | os.PathLike[str] | Literal[False] | None


def choose_model(
    grammar: Grammar, choice: ModelChoice, *, is_needed: bool
) -> tuple[RankingModel | None, list[Diagnostic]]:
    """A damaged model stops only those who asked for ranking."""
    source = named_model(grammar) if choice is None else choice
    if not source:
        return None, []
    if choice is None and not os.path.exists(str(source)):
        message = f"the ranking model {source} is missing, so readings come in no order"
        return None, [_warning(message, Location(str(grammar.path)))] * is_needed
    try:
        model = source if isinstance(source, RankingModel) else load_ranking_model(source)
        model.for_kernel(grammar)
    except InputError as error:
        if is_needed or choice is not None:
            raise
        place = error.location or Location(str(source))
        return None, [_warning(f"{error.message}; readings come in no order", place)]
    return model, model.warnings


def _warning(message: str, place: Location) -> Diagnostic:
    return Diagnostic("no-ranking", "warning", message, place, "give another with --model")
