"""The parts of a small grammar with token mapping."""

from support.grammars import PRELUDE

MAPPING = (
    PRELUDE
    + """
token := *top* & [ +FORM string, +FROM string, +TO string, +ID diff-list, +TAGS list, +PRBS list ].
sign := *top* & [ STEM list, ARGS list, CAT *top*, TOKENS list, FINAL token ].
map := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].
"""
)
CONFIG = """
token-mapping := enabled.
lexicon-tokens-path := TOKENS.
lexicon-last-token-path := FINAL.
token-form-path := +FORM.
token-from-path := +FROM.
token-to-path := +TO.
token-id-path := +ID.
token-postags-path := +TAGS.
token-posprobs-path := +PRBS.
"""
LEXICON = "".join(
    f'{w} := sign & [ STEM < "{w}" >, CAT "known" ].\n' for w in ("ice", "cream", "icecream")
)


def map_rule(name, inputs, contexts, outputs, position, extra=""):
    return (
        f"{name} := map & [ +INPUT < {inputs} >, +CONTEXT < {contexts} >,\n"
        f'  +OUTPUT < {outputs} >, +POSITION "{position}"{extra} ].\n'
    )
