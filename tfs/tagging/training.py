"""Training: the methods, the three regimes, and which options go with which."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tfs.errors import InputError
from tfs.tagging import factors
from tfs.tagging.brill_training import train_brill
from tfs.tagging.conllu import LAYERS, Sentence, check_layer
from tfs.tagging.dictionary import Corpus
from tfs.tagging.markov import LARGEST_PRIOR, PRIORS, SMALLEST_PRIOR, MarkovTagger, Priors
from tfs.tagging.tagger import Tagger
from tfs.tagging.weak import cut_off, train_from_dictionary

METHODS = ("hmm", "brill", "memm", "fhmm-a", "fhmm-b")
REGIMES = ("supervised", "dictionary", "cotrain")
_BACKOFF_ALPHA = 5.0
_SUPERVISED_ALPHA = 0.05
_DICTIONARY_ALPHA = 1.0
_BETA = 1.0
_MEMM_ITERATIONS = 40
_GIBBS_ITERATIONS = 200
_MOST_RULES = 10_000


@dataclass(frozen=True)
class _Options:
    method: str
    layer: str | None
    order: int | None
    prior: str | None
    alpha: float | None
    beta: float | None
    iterations: int | None

    @property
    def layers(self) -> tuple[str, ...]:
        return LAYERS if self.method.startswith("fhmm") else (self.layer or "xpos",)

    @property
    def prior_kind(self) -> str:
        # Backing off forgives fhmm-a a fine tag that does not fit the next coarse one, and none
        # of its other factors would notice.
        return self.prior or ("symmetric" if self.method == "fhmm-a" else "backoff")

    def priors(self, symmetric_alpha: float) -> Priors:
        kind = self.prior_kind
        alpha = self.alpha or (_BACKOFF_ALPHA if kind == "backoff" else symmetric_alpha)
        return Priors(kind, alpha, self.beta or _BETA)


def train(
    sentences: Sequence[Sentence],
    method: str,
    *,
    layer: str | None = None,
    regime: str = "supervised",
    raw: Sequence[Sentence] | None = None,
    order: int | None = None,
    prior: str | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    cutoff: float | None = None,
    rounds: int | None = None,
    iterations: int | None = None,
    seed: int = 0,
) -> Tagger:
    """Train a tagger. The options are those of `tfs tag train`; None means the default."""
    options = _Options(method, layer, order, prior, alpha, beta, iterations)
    _check(options, regime, raw is not None, cutoff, rounds)
    check_seed(seed)
    sentences = [sentence for sentence in sentences if sentence.words]
    unlabelled = [Sentence(sentence.words) for sentence in raw or () if sentence.words]
    if not sentences:
        raise InputError("there are no sentences to train on")
    if raw is not None and not unlabelled:
        raise InputError("the raw text has no sentences")
    if regime == "supervised":
        return _supervised(sentences, options)
    if regime == "cotrain":
        return _cotrain(sentences, unlabelled, options, rounds or 1)
    dictionary = cut_off(Corpus.of(sentences, options.layers).dictionary(), cutoff or 0)
    return train_from_dictionary(
        method,
        dictionary,
        [sentence.words for sentence in unlabelled or sentences],
        replace(options, prior="symmetric").priors(_DICTIONARY_ALPHA),
        iterations or _GIBBS_ITERATIONS,
        seed,
    )


def _supervised(sentences: Sequence[Sentence], options: _Options) -> Tagger:
    corpus = Corpus.of(sentences, options.layers)
    if options.method == "brill":
        return train_brill(corpus, options.iterations or _MOST_RULES)
    if options.method == "memm":
        from tfs.tagging.memm_training import train_memm  # SciPy is slow to import

        return train_memm(corpus, options.iterations or _MEMM_ITERATIONS)
    priors = options.priors(_SUPERVISED_ALPHA)
    order = options.order or (3 if options.method == "hmm" and priors.kind == "backoff" else 2)
    return MarkovTagger(options.method, corpus.dictionary(), *corpus.ngrams(order), priors)


def _cotrain(seeds: list[Sentence], raw: list[Sentence], options: _Options, rounds: int) -> Tagger:
    """In each round the other model labels the raw text, and the wanted one learns from that."""
    if options.method == "memm":
        teachers = [replace(options, method="fhmm-b")]
    else:
        teachers = [replace(options, method="memm", layer=layer) for layer in LAYERS]
    lessons: list[Sentence] = []
    for remaining in reversed(range(rounds)):
        labelled = raw
        for teacher in teachers:
            labelled = list(_supervised(seeds + lessons, teacher).apply(labelled))
        student = _supervised(seeds + labelled, options)
        if remaining:
            lessons = list(student.apply(labelled))
    return student


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**64:
        raise InputError("the seed must be between 0 and 2**64 - 1")


def _check(
    options: _Options, regime: str, has_raw: bool, cutoff: float | None, rounds: int | None
) -> None:
    """Refuse what is out of range, and any option that would silently do nothing."""
    method = options.method
    for name, value, choices in (
        ("method", method, METHODS),
        ("regime", regime, REGIMES),
        ("prior", options.prior, (None, *PRIORS)),
        ("order", options.order, (None, 2, 3)),
    ):
        if value not in choices:
            listed = ", ".join(str(choice) for choice in choices if choice)
            raise InputError(f"there is no {name} {value!r}; choose from {listed}")
    if options.layer is not None:
        check_layer(options.layer)
    for name, number, low, high in (
        ("alpha", options.alpha, SMALLEST_PRIOR, LARGEST_PRIOR),
        ("beta", options.beta, SMALLEST_PRIOR, LARGEST_PRIOR),
        ("cutoff", cutoff, 0, 1),
        ("rounds", rounds, 1, 1000),
        ("iterations", options.iterations, 1, 1e9),
    ):
        if number is not None and not low <= number <= high:
            raise InputError(f"{name} must be between {low:g} and {high:g}")

    generative = method in factors.METHODS
    sampled, cotrained = regime == "dictionary", regime == "cotrain"
    symmetric = sampled or options.prior_kind == "symmetric"
    has_priors = options.prior or options.alpha or options.beta
    conflicts = {
        "the dictionary regime is for hmm, fhmm-a and fhmm-b": sampled and not generative,
        "co-training is for fhmm-b and memm": cotrained and method not in ("fhmm-b", "memm"),
        "co-training needs raw text": cotrained and not has_raw,
        "raw text needs the regime dictionary or cotrain": has_raw and regime == "supervised",
        "a cutoff needs the dictionary regime": cutoff is not None and not sampled,
        "rounds need the cotrain regime": rounds and not cotrained,
        f"{method} learns both layers, so it takes no layer": options.layer
        and method.startswith("fhmm"),
        "order 3 is only for a supervised hmm with the backoff prior": options.order == 3
        and (method != "hmm" or symmetric),
        f"{method} has no order to choose": options.order and not generative,
        f"{method} has no Dirichlet priors": has_priors and not (generative or cotrained),
        "the dictionary regime has symmetric priors": sampled and options.prior == "backoff",
        "beta needs the symmetric prior": options.beta and not symmetric,
        f"supervised {method} only counts, so it has no iterations": options.iterations
        and generative
        and regime == "supervised",
    }
    for message, applies in conflicts.items():
        if applies:
            raise InputError(message)
