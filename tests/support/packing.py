"""Random grammars whose forests hold trees that do not unify."""

VALUES = ["v", "p", "q", "r", "pq", "qr", "#1", "#1", "#2", "#2"]
TYPES = """
sign := *top* & [ STEM list, ARGS list, A v, B v, LEVEL level ].
v := *top*.
pq := v.
qr := v.
p := pq.
q := pq & qr.
r := qr.
level := *top*.
l0 := level.
l1 := level.
l2 := level.
"""


def random_parts(chance):
    def sign(level, values=VALUES):
        return f"A {chance.choice(values)}, B {chance.choice(values)}, LEVEL {level}"

    lexicon = "".join(
        f'e{n} := sign & [ STEM < "{"ab"[n % 2]}" >, {sign("l0", VALUES[:7])} ].\n'
        for n in range(3)
    )
    rules = ""
    for number, arity in enumerate([1, 1, 2, 2, 3]):
        # A unary rule raises the level, so the set of trees is finite.
        below, above = (f"l{number}", f"l{number + 1}") if arity == 1 else ("level", "l0")
        daughters = ", ".join(f"[ {sign(below)} ]" for _ in range(arity))
        rules += f"r{number} := sign & [ {sign(above)}, ARGS < {daughters} > ].\n"
    return {"lexicon": lexicon, "rules": rules, "roots": f"root := sign & [ {sign('level')} ].\n"}
