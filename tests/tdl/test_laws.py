"""The printer, the tree and the code are written separately, and must agree."""

from delphin import tdl as oracle
from hypothesis import given, settings
from hypothesis import strategies as st

from tfs.tdl import (
    Affix,
    Avm,
    Conjunction,
    ConsList,
    DiffList,
    Pair,
    Regex,
    String,
    Tag,
    TypeName,
    code,
    flatten,
    format_definition,
    parse_tdl,
)

names = st.sampled_from(["a", "+", "-", "3sg", "*top*", "né", "a-very-long-name-" * 3]).map(
    TypeName
)
leaves = st.one_of(
    names,
    st.text("a ;\".\\#|é^$'", max_size=4).map(String),
    st.sampled_from(["a+", r'[";\$]']).map(Regex),
    st.sampled_from("xyz").map(Tag),
)
paths = st.lists(st.sampled_from(["A", "--B", "LONG-FEATURE" * 2]), min_size=1, max_size=3)


def several(elements, least=0):
    return st.lists(elements, min_size=least, max_size=3).map(tuple)


def structures(terms):
    values = several(terms, 1).map(Conjunction)
    return st.one_of(
        several(st.builds(Pair, paths.map(tuple), values)).map(Avm),
        st.builds(ConsList, several(values), st.none(), st.booleans()),
        st.builds(ConsList, several(values, 1), values),
        several(values).map(DiffList),
    )


bodies = st.builds(
    lambda parents, rest: Conjunction((*parents, rest)),
    several(names, 1),
    structures(st.recursive(leaves, structures, max_leaves=8)),
)


def numbered_tags(statements):
    numbers = {}
    return [
        (path, numbers.setdefault(term, len(numbers)) if isinstance(term, Tag) else term)
        for path, term in statements
    ]


def run_code(file):
    types = ["list", "cons", "null", "diff-list", *file.types[code.PLACEHOLDERS :]]
    features = ["FIRST", "REST", "LIST", "LAST", *file.features[code.PLACEHOLDERS :]]
    terms = {
        code.TYPE: lambda n: TypeName(types[n]),
        code.STRING: lambda n: String(file.strings[n]),
        code.REGEX: lambda n: Regex(file.regexes[n]),
        code.TAG: Tag,
    }
    path = ()
    for word in file.code:
        operand, operation = divmod(word, 8)
        if operation == code.ENTER:
            path += (features[operand],)
        elif operation == code.LEAVE:
            path = path[:-operand]
        else:
            yield path, terms[operation](operand)
    assert path == ()


@settings(derandomize=True, max_examples=80, deadline=None)
@given(bodies)
def test_printing_and_reading_agree(body):
    file = parse_tdl(format_definition("x", body))
    assert file.diagnostics == []
    (definition,) = file.definitions
    assert definition.body == body
    flat = [item[:2] for item in flatten(definition) if not isinstance(item.term, Avm)]
    assert numbered_tags(run_code(file)) == numbered_tags(flat)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"a:=.&[]<>!,#\"'^$;|%()\\ \n", "x := ", '"""']), max_size=25))
def test_any_text_gives_definitions_or_diagnostics(pieces):
    text = "".join(pieces)
    for definition in parse_tdl(text).definitions:
        assert text[definition.end - 1] == "."
        parents = [term.name for term in definition.body.terms if isinstance(term, TypeName)]
        assert tuple(parents) == definition.parents


def test_pydelphin_reads_what_is_printed(tmp_path):
    (rule,) = parse_tdl("r := [ A < #x, ... >, B.C <! [ D #x, E f ] !> ] & lr & other.").definitions
    affix = Affix("suffix", (("*", "s"), ("y", "ies")))
    text = format_definition("r", rule.body, affix=affix, docstring='Says "so".')
    (tmp_path / "r.tdl").write_text(text + "\n")
    ((_, theirs, _),) = oracle.iterparse(tmp_path / "r.tdl")
    assert [str(parent) for parent in theirs.supertypes] == ["lr", "other"]
    assert theirs.patterns == list(affix.pairs)
    assert parse_tdl(text).definitions[0].docstring == 'Says "so".'


def test_a_printed_docstring_hides_what_ace_would_act_on():
    docstring = "One #| and |#.\n%suffix, 5%"
    text = format_definition("a", Conjunction((TypeName("b"),)), docstring=docstring)
    assert not any(mark in text for mark in ("#|", "|#", " %"))
    assert parse_tdl(text).definitions[0].docstring == docstring
