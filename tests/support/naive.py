"""A plain unifier, as the reference for the kernel."""


class NoResultError(Exception):
    pass


class Cell:
    def __init__(self, type_name):
        self.type, self.features, self.forward = type_name, {}, None

    def find(self):
        return self.forward.find() if self.forward else self


class Naive:
    """`bodies` gives each declared type's statements: (path, type) or (path, path)."""

    def __init__(self, hierarchy, bodies, introducers):
        self.hierarchy, self.bodies, self.introducers = hierarchy, bodies, introducers

    def constraint(self, name):
        root = Cell(name)
        for supertype in [*self.hierarchy.ancestors(name), name]:
            self.state(root, self.bodies.get(supertype, ()))
        return root

    def state(self, root, statements):
        for path, value in statements:
            other = self.constraint(value) if isinstance(value, str) else self.at(root, value)
            self.unify(self.at(root, path), other)
        return root

    def at(self, cell, path):
        for feature in path:
            if not self.hierarchy.subsumes(self.introducers[feature], cell.find().type):
                self.unify(cell, self.constraint(self.introducers[feature]))
            cell = cell.find().features.setdefault(feature, Cell(self.hierarchy.top))
        return cell

    def unify(self, a, b):
        a, b = a.find(), b.find()
        if a is b:
            return
        meet = self.hierarchy.meet(a.type, b.type)
        if meet is None:
            raise NoResultError
        is_new = meet not in (a.type, b.type)
        a.type, b.forward = meet, a
        for feature, value in b.features.items():
            self.unify(a.find().features.setdefault(feature, value), value)
        if is_new:
            self.unify(a, self.constraint(meet))


def canonical(node, numbers=None, above=()):
    """Nested tuples for a Cell or a kernel Node; a node seen before is its number."""
    node = node.find() if isinstance(node, Cell) else node
    numbers = {} if numbers is None else numbers
    if node in above:
        raise NoResultError
    if node in numbers:
        return numbers[node]
    numbers[node] = len(numbers)
    arcs = sorted(node.features.items())
    return node.type, [(name, canonical(value, numbers, (*above, node))) for name, value in arcs]
