import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.grammars import make_grammar, write_grammar
from support.naive import Cell, Naive, NoResultError, canonical

from tfs.compiler import Alignment, Clash, compile_project
from tfs.project import load_project

# Each layer's values come from the layers before it, so no type contains itself.
LAYERS = {"a": (), "b": ("P", "Q", "R"), "c": ("X", "Y", "Z")}
INTRODUCERS = {"P": "b", "Q": "b", "R": "b0", "X": "c", "Y": "c", "Z": "c0"}


def random_statements(chance, features, names, count):
    def path():
        first = chance.choice(features)
        return (
            (first, chance.choice("PQR")) if first in "XYZ" and chance.random() < 0.5 else (first,)
        )

    def statement():
        place = path()
        if chance.random() < 0.35:
            return place, next(
                (p for p in (path() for _ in range(5)) if len(p) == len(place)), place
            )
        return place, chance.choice(names["b" if place[-1] in "XYZ" else "a"])

    return [statement() for _ in range(count if features else 0)]


def as_tdl(name, parents, statements):
    parts = [
        f"{'.'.join(path)} {value}"
        if isinstance(value, str)
        else f"{'.'.join(path)} #t{number}, {'.'.join(value)} #t{number}"
        for number, (path, value) in enumerate(statements)
    ]
    return f"{name} := {' & '.join(parents)}" + (
        f" & [ {' ] & [ '.join(parts)} ].\n" if parts else ".\n"
    )


def random_grammar(chance):
    names, bodies, text = {}, {}, ""
    for layer, features in LAYERS.items():
        names[layer] = []
        for name in [layer, *(f"{layer}{number}" for number in range(7))]:
            earlier = names[layer]
            parents = chance.sample(earlier, min(len(earlier), chance.randint(1, 3))) or ["*top*"]
            value = "a" if layer == "b" else "b"
            bodies[name] = [((f,), value) for f in features if INTRODUCERS[f] == name]
            if len(earlier) > 1:
                own = random_statements(chance, features[:2], names, chance.randint(0, 1))
                bodies[name] += [
                    s for s in own if not isinstance(s[1], str) or chance.random() < 0.6
                ]
            text += as_tdl(name, parents, bodies[name])
            earlier.append(name)
    return names, bodies, text


def outcome(build):
    try:
        return canonical(build())
    except NoResultError:
        return None


@settings(max_examples=120)
@given(st.integers(0, 10**6))
def test_the_kernel_agrees_with_a_naive_unifier(tmp_path_factory, seed):
    chance = random.Random(seed)
    names, bodies, text = random_grammar(chance)
    instances = {
        f"i{number}": (chance.choice(names["c"]), random_statements(chance, "XYZ", names, 2))
        for number in range(4)
    }
    roots = "".join(as_tdl(name, [parent], body) for name, (parent, body) in instances.items())
    folder = write_grammar(tmp_path_factory.mktemp("g"), types=text, roots=roots)
    grammar = compile_project(load_project(folder))
    naive = Naive(grammar.hierarchy, bodies, INTRODUCERS)

    for name in bodies:
        found = canonical(grammar.constraint(name).root) if grammar.is_sound(name) else None
        assert found == outcome(lambda name=name: naive.constraint(name))

    def together(*members):
        root = Cell("*top*")
        for name in members:
            parent, body = instances[name]
            naive.unify(root, naive.state(naive.constraint(parent), body))
        return root

    sound = {}
    for instance in grammar.instances_of("instance"):
        found = grammar.expand(instance, infer_everywhere=True)
        expected = outcome(lambda name=instance.name: together(name))
        assert (None if isinstance(found, Clash) else canonical(found.root)) == expected
        if expected:
            sound[instance.name] = found
    for left, a in sound.items():
        for right, b in sound.items():
            both = a.unify(b)
            expected = outcome(lambda pair=(left, right): together(*pair))
            assert (None if isinstance(both, Clash) else canonical(both.root)) == expected
            assert a.subsumes(b) == (both == b)


TYPES = """
v := *top*.
x := v.
y := v.
pair := *top* & [ L *top*, R *top* ].
"""


def structures(folder, **bodies):
    roots = "".join(f"{name} := pair & [ {body} ].\n" for name, body in bodies.items())
    grammar = make_grammar(folder, types=TYPES, roots=roots)
    return grammar, *map(grammar.structure, grammar.instances_of("instance"))


def test_a_clash_has_its_path_and_values(tmp_path):
    _, same, different = structures(tmp_path, a="L #1, R #1", b="L x, R y")
    clash = same.unify(different)
    assert clash.path == ("R",)
    assert {clash.left, clash.right} == {"x", "y"}


@pytest.mark.parametrize("cut", [(), ("L", "R")])
def test_a_cycle_fails_even_where_it_would_be_cut(tmp_path, cut):
    _, a, b = structures(tmp_path, a="L #1, R #1", b="L pair & [ L #1 ], R #1")
    assert a.unify_all([((), b)], cut=cut) == Clash((), "", "")


def test_strings_unify_with_string_and_themselves_only(tmp_path):
    _, a, b, any_string, other = structures(tmp_path, a='L "a"', b='L "A"', c="L string", d="L v")
    assert a.unify(any_string) == a == a.unify(a)
    assert isinstance(a.unify(b), Clash)
    assert isinstance(a.unify(other), Clash)


def test_alignment_pairs_types_and_sees_sharing_and_strings(tmp_path):
    left, a, shared, text = structures(tmp_path / "1", a="L x", b="L #1, R #1", c='L "a"')
    right, b, apart, other = structures(tmp_path / "2", a="L y", b="L *top*", c='L "b"')
    alignment = Alignment(left.vocabulary, right.vocabulary)
    assert alignment.add(a, b) == [("pair", "pair"), ("x", "y"), ("*top*", "*top*")]
    assert alignment.add(a, b) == []
    assert alignment.add(shared, apart) is None
    assert alignment.add(text, other) is None
