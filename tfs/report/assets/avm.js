// Attribute-value matrices. tfs/report/structures.py describes how they are stored.

const avmOptions = { showAll: false };
const MOST_OPEN_NODES = 400;
const MOST_OPEN_DEPTH = 40;

function decodeStructure([codes, strings], shapes) {
  const nodes = [];
  const pending = [[{ arcs: [] }, -1]];
  let string = 0;
  for (const code of codes) {
    const [parent, feature] = pending.pop();
    if (code < 0) {
      nodes[~code].isShared = true;
      parent.arcs.push([feature, nodes[~code]]);
      continue;
    }
    const [type, ...features] = shapes.shapes[code];
    const node = { type, text: type < 0 ? strings[string++] : names[type], arcs: [] };
    nodes.push(node);
    parent.arcs.push([feature, node]);
    for (const inner of features.reverse()) pending.push([node, inner]);
  }
  // A value is worth showing if it says more than the type that introduces its feature does.
  for (const node of nodes.toReversed()) {
    node.arcs.sort(([a], [b]) => grammar.featureRanks[a] - grammar.featureRanks[b]);
    node.telling = node.arcs.filter(
      ([feature, value]) =>
        value.isShared || value.type !== shapes.defaults[feature] || value.telling.length,
    );
  }
  return nodes[0];
}

function drawStructure(root) {
  const tags = new Map();
  const { first, rest, empty } = grammar.lists;
  const valueOf = (node, wanted) => node.arcs.find(([feature]) => feature === wanted)?.[1];
  const isCell = (node) => node.arcs.length === 2 && valueOf(node, first) && valueOf(node, rest);
  const typeName = (node) =>
    node.type < 0
      ? el("span.tdl-string", node.text)
      : el("a.type", { href: addressOf(node.type) }, node.text);
  let budget = MOST_OPEN_NODES;

  function value(node, depth) {
    if (!node.isShared) return content(node, depth);
    const isNew = !tags.has(node);
    if (isNew) tags.set(node, tags.size + 1);
    const tag = el("span.tag", { "data-same": tags.get(node) }, tags.get(node));
    return el("span.value", tag, isNew && content(node, depth));
  }

  function list(node, depth) {
    const parts = [];
    let cell = node;
    do {
      parts.push(parts.length > 0 && el("span.mark", ","), value(valueOf(cell, first), depth + 1));
      cell = valueOf(cell, rest);
    } while (cell.type === node.type && isCell(cell) && !cell.isShared);
    if (cell.type !== empty || cell.isShared) parts.push(el("span.mark", "."), value(cell, depth + 1));
    return el("span.value", el("span.mark", "⟨"), parts, el("span.mark", "⟩"));
  }

  function content(node, depth) {
    if (node.type === empty && depth && !node.arcs.length) return el("span.mark", "⟨ ⟩");
    if (node.type === grammar.lists.cell && isCell(node) && depth && depth < MOST_OPEN_DEPTH) {
      return list(node, depth);
    }
    const arcs = avmOptions.showAll || node === root ? node.arcs : node.telling;
    if (!arcs.length) return typeName(node);
    const body = el("span.arcs");
    const toggle = el("button.toggle", { type: "button", "aria-label": `Features of ${node.text}` });
    const setOpen = (open, innerDepth) => {
      toggle.ariaExpanded = open;
      body.hidden = !open;
      if (!open || body.childElementCount) return;
      budget -= arcs.length;
      for (const [feature, inner] of arcs) {
        body.append(el("span.feature", grammar.features[feature]), value(inner, innerDepth));
      }
    };
    toggle.onclick = () => {
      budget = MOST_OPEN_NODES;
      setOpen(body.hidden, 1);
    };
    setOpen(budget > 0 && depth < MOST_OPEN_DEPTH, depth + 1);
    return el("span.matrix", el("span.heading", typeName(node), toggle), body);
  }

  return highlightingSame(el("div.avm", value(root, 0)));
}

/** Pointing at an element with `data-same` lights up all that have the same value. */
function highlightingSame(container) {
  container.onpointerover = container.onclick = ({ target }) => {
    for (const other of container.querySelectorAll("[data-same]")) {
      other.classList.toggle("lit", other.dataset.same === target.dataset.same);
    }
  };
  return container;
}

async function structureCard(id, stored) {
  const title = "Expanded structure";
  if (!stored) {
    const note = `Not in this report. \`tfs show GRAMMAR ${names[id]}\` prints it.`;
    return card(title, null, el("p.note", linked(note)));
  }
  const root = decodeStructure(stored, await block("shapes"));
  const area = scroller(title, drawStructure(root));
  const toggle = checkbox("Unconstrained features too", avmOptions.showAll, (checked) => {
    avmOptions.showAll = checked;
    replace(area, drawStructure(root));
  });
  return card(title, root.arcs.length > 0 && toggle, area);
}
