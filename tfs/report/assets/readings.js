// A reading's tree and its MRS.

const LEVEL_HEIGHT = 54;

/** A tree is [label, instance, words, daughters]. */
function drawTree(tree) {
  function measure([label, id, words, daughters]) {
    const below = daughters.map(measure);
    const inner = below.reduce((sum, node) => sum + node.width, 0);
    const own = Math.max(textWidth(label, 13), textWidth(names[id], 11), textWidth(words, 13)) + 16;
    const depth = 1 + Math.max(0, ...below.map((node) => node.depth));
    return { label, id, words, below, inner, depth, width: Math.max(own, inner) };
  }

  const root = measure(tree);
  const baseline = root.depth * LEVEL_HEIGHT + 14;
  const drawing = svg("svg", { class: "tree", width: root.width, height: baseline + 14 });

  function draw(node, left, y) {
    let next = left + (node.width - node.inner) / 2;
    const ends = node.below.map((daughter) => {
      next += daughter.width;
      return draw(daughter, next - daughter.width, y + LEVEL_HEIGHT);
    });
    const x = ends.length ? (ends[0] + ends.at(-1)) / 2 : left + node.width / 2;
    const line = (kind, toX, toY) => svg("path", { class: kind, d: `M${x},${y + 23}L${toX},${toY}` });
    const name = svg("text", { class: "rule", x, y: y + (node.label ? 14 : 7) }, names[node.id]);
    fill(drawing, {}, [
      ends.map((end) => line("edge", end, y + LEVEL_HEIGHT - 10)),
      svg("text", { class: "label", x, y }, node.label),
      svg("a", { href: addressOf(node.id) }, name),
      !ends.length && line("onward", x, baseline - 12),
      !ends.length && svg("text", { class: "words", x, y: baseline }, node.words),
    ]);
    return x;
  }

  draw(root, 0, 14);
  return drawing;
}

/** From SimpleMRS as the parser writes it. */
function readMrs(text) {
  const tokens = text.match(/"(?:[^"\\]|\\.)*"\S*|\S+/g);
  const mrs = { heads: [], relations: [], constraints: [], properties: [] };
  let at = 1;
  const until = (end, step) => {
    const found = [];
    while (at < tokens.length && tokens[at] !== end) found.push(step());
    at++;
    return found;
  };
  const role = () => [tokens[at++].slice(0, -1), value()];
  function value() {
    const name = tokens[at++];
    if (tokens[at] === "[") {
      at += 2;
      const properties = until("]", role);
      if (properties.length) mrs.properties.push([name, properties]);
    }
    return name;
  }
  function relation() {
    const predicate = tokens[at + 1].replace(/<[^<>]*>$/, "").replace(/^"(.*)"$/, "$1");
    at += 2;
    return [predicate, until("]", role)];
  }
  until("]", () => {
    if (tokens[at + 1] !== "<") return mrs.heads.push(role());
    const section = tokens[at].slice(0, -1);
    at += 2;
    if (section === "RELS") return (mrs.relations = until(">", relation));
    return mrs.constraints.push([section, until(">", () => [value(), tokens[at++], value()])]);
  });
  return mrs;
}

function drawMrs(text) {
  const { heads, relations, constraints, properties } = readMrs(text);
  const variable = (name) =>
    /^\D+\d+$/.test(name)
      ? el("span.variable", { "data-same": name }, name)
      : el(name?.startsWith('"') ? "span.tdl-string" : "span", name);
  const roles = (pairs) =>
    pairs.map(([name, value]) => el("span.role", el("span.feature", name), variable(value)));
  const row = (heading, content) => [el("span.head", heading), el("span.roles", content)];
  const constraint = ([left, relation, right]) =>
    el("span.role", variable(left), el("span", relation), variable(right));
  const groups = [
    heads.map(([name, value]) => row(el("span.feature", name), variable(value))),
    relations.map(([predicate, pairs]) => row(el("strong", predicate), roles(pairs))),
    constraints
      .filter(([, found]) => found.length)
      .map(([name, found]) => row(el("span.feature", name), found.map(constraint))),
    properties.map(([name, pairs]) => row(variable(name), roles(pairs))),
  ];
  const sections = groups.filter((rows) => rows.length).map((rows) => el("div", rows));
  return highlightingSame(el("div.mrs", sections));
}
