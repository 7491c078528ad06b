"""A comparison as callers get it: the data, with its views."""

from typing import Any

from tfs.comparison.json_view import comparison_json
from tfs.comparison.tally import Tally
from tfs.comparison.text_view import comparison_text


class Comparison(Tally):
    """`before` is None if only judgements were checked, or if the gold is a treebank."""

    def to_text(self, *, everything: bool = False) -> str:
        """A summary and the largest groups of differences, or with `everything` all of them."""
        return comparison_text(self, everything)

    def to_json(self) -> dict[str, Any]:
        return comparison_json(self)
