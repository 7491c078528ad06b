"""Reading a model of any method."""

import os

from tfs.errors import InputError, Location
from tfs.tagging.brill import BrillTagger
from tfs.tagging.dictionary import Dictionary
from tfs.tagging.markov import MarkovTagger
from tfs.tagging.memm import MemmTagger
from tfs.tagging.storage import Fields
from tfs.tagging.tagger import Tagger
from tfs.tagging.training import METHODS, check_seed


def load_model(
    path: str | os.PathLike[str],
    *,
    layer: str | None = None,
    decoder: str = "exact",
    seed: int = 0,
) -> Tagger:
    """Read a model.

    `layer` is the one that `tag` and `marginals` answer for, by default the finest.
    `decoder` may be `gibbs` for the generative models of first order.
    """
    fields = Fields(path)
    model = tagger_from_fields(fields)
    try:
        if decoder == "gibbs" and isinstance(model, MarkovTagger):
            check_seed(seed)
            model = model.sampling(seed)
        elif decoder != "exact":
            raise InputError(f"a {model.method} model has no {decoder} decoder")
        return model if layer is None else model.with_layer(layer)
    except InputError as error:
        raise InputError(error.message, Location(fields.file)) from None


def tagger_from_fields(fields: Fields) -> Tagger:
    method = fields.choice("method", METHODS)
    dictionary = Dictionary.from_fields(fields)
    fields.require("layers", len(dictionary.layers) == (2 if method.startswith("fhmm") else 1))
    if method == "brill":
        return BrillTagger.from_fields(dictionary, fields)
    if method == "memm":
        return MemmTagger.from_fields(dictionary, fields)
    return MarkovTagger.from_fields(method, dictionary, fields)
