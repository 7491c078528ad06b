// Choosing the types around one, and placing them in columns with the most general on the left.

const NODE_HEIGHT = 24;
const NODE_GAP = 8;
const COLUMN_GAP = 44;
const MOST_IN_COLUMN = 12;

/** The nearest types along `links`, looking through glb types if those are hidden. */
function neighbours(id, links, showGlbs) {
  const found = new Set(links[id]);
  if (showGlbs) return [...found];
  for (const other of found) if (isGlb(other)) for (const next of links[other]) found.add(next);
  const declared = [...found].filter((other) => !isGlb(other));
  const further = new Set(declared.flatMap((other) => links[other]));
  for (const other of further) for (const next of links[other]) further.add(next);
  return declared.filter((other) => !further.has(other));
}

/** Nodes are {id, up, down}; one with `hidden` stands for subtypes that are left out. */
function neighbourhood(centre, { above, below, showGlbs }, opened) {
  const nodes = new Map([[centre, { id: centre, up: [], down: [] }]]);
  const stubs = [];
  const join = (parent, child) => {
    parent.down.push(child);
    child.up.push(parent);
  };
  for (const [links, levels] of [[grammar.parents, above], [subtypes, below]]) {
    const isUpward = links !== subtypes;
    const connect = (inner, outer) => (isUpward ? join(outer, inner) : join(inner, outer));
    let frontier = [nodes.get(centre)];
    for (let level = 0; level < levels && frontier.length; level++) {
      const next = [];
      const wanted = frontier.map((node) => neighbours(node.id, links, showGlbs).sort(byName));
      const allFit = isUpward || new Set(wanted.flat()).size <= MOST_IN_COLUMN + 2;
      // Below a crowded column, an arbitrary subtype or two each would only be clutter.
      const share = frontier.length > 4 ? 0 : Math.floor(MOST_IN_COLUMN / frontier.length) - 1;
      for (const [n, node] of frontier.entries()) {
        const found = wanted[n];
        let room = allFit ? Infinity : share + (opened.get(node.id) ?? 0);
        if (found.length === room + 1) room++;
        let hidden = 0;
        for (const id of found) {
          if (!nodes.has(id)) {
            if (room-- <= 0) {
              hidden++;
              continue;
            }
            nodes.set(id, { id, up: [], down: [] });
            next.push(nodes.get(id));
          }
          connect(node, nodes.get(id));
        }
        if (hidden) {
          stubs.push({ hidden, owner: node.id, up: [], down: [] });
          join(node, stubs.at(-1));
        }
      }
      frontier = next;
    }
    for (const node of frontier) {
      const beyond = neighbours(node.id, links, showGlbs);
      for (const id of beyond.filter((other) => nodes.has(other))) connect(node, nodes.get(id));
      node[isUpward ? "moreAbove" : "moreBelow"] = beyond.some((other) => !nodes.has(other));
    }
  }
  // Types are numbered with parents first, so this order is topological.
  return [...[...nodes.values()].sort((a, b) => a.id - b.id), ...stubs];
}

/** Gives each node a column, and returns the edges, each with a waypoint in every column passed. */
function assignColumns(nodes, centre) {
  const at = nodes.indexOf(centre);
  centre.column = 0;
  for (const node of nodes.slice(0, at).reverse()) {
    node.column = Math.min(...node.down.map((child) => child.column)) - 1;
  }
  for (const node of nodes.slice(at + 1)) {
    node.column = Math.max(...node.up.map((parent) => parent.column)) + 1;
  }
  return nodes.flatMap((parent) =>
    parent.down.map((child) => [
      parent,
      ...range(parent.column + 1, child.column).map((column) => ({ column, isWaypoint: true })),
      child,
    ]),
  );
}

/** Stacks a column as near as may be to where its members wish to stand, without overlap. */
function stack(column) {
  const heightOf = (node) => (node.isWaypoint ? 4 : NODE_HEIGHT) + NODE_GAP;
  const runs = [];
  for (const node of column) {
    let run = { members: [node], height: heightOf(node), top: node.wish - heightOf(node) / 2 };
    while (runs.length && runs.at(-1).top + runs.at(-1).height > run.top) {
      const last = runs.pop();
      const members = [...last.members, ...run.members];
      const pull = last.top * last.members.length + (run.top - last.height) * run.members.length;
      run = { members, height: last.height + run.height, top: pull / members.length };
    }
    runs.push(run);
  }
  for (let { members, top } of runs) {
    for (const node of members) {
      node.y = top + heightOf(node) / 2;
      top += heightOf(node);
    }
  }
}

/** Sets `x` and `y` of nodes that have a `width`, working outwards from the centre. */
function layOut(nodes, centre) {
  const edges = assignColumns(nodes, centre);
  const all = [...new Set([...nodes, ...edges.flat()])];
  for (const node of all) node.inward = [];
  for (const edge of edges) {
    edge.slice(1).forEach((right, n) => {
      if (right.column > 0) right.inward.push(edge[n]);
      else edge[n].inward.push(right);
    });
  }
  const columns = [...groupBy(all, (node) => node.column)].sort(([a], [b]) => a - b);
  for (const [, column] of columns.toSorted(([a], [b]) => Math.abs(a) - Math.abs(b))) {
    for (const node of column) {
      node.wish = node.inward.reduce((sum, other) => sum + other.y, 0) / (node.inward.length || 1);
    }
    const last = (node) => (node.id === undefined ? 1 : 0);
    stack(column.sort((a, b) => a.wish - b.wish || last(a) - last(b) || byName(a.id, b.id)));
  }
  const top = Math.min(...columns.map(([, column]) => column[0].y)) - NODE_HEIGHT;
  let x = NODE_HEIGHT;
  for (const [, column] of columns) {
    const width = Math.max(...column.map((node) => node.width ?? 0));
    for (const node of column) Object.assign(node, { x, y: node.y - top, end: x + width });
    x += width + COLUMN_GAP;
  }
  const height = Math.max(...columns.map(([, column]) => column.at(-1).y)) + NODE_HEIGHT;
  return { edges, width: x - COLUMN_GAP + NODE_HEIGHT, height };
}
