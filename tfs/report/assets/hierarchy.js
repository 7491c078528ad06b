// The drawing of the hierarchy around a type.

const hierarchyOptions = { above: 3, below: 2, showGlbs: false };
const OPENED_AT_ONCE = 60;
const SMALLEST_SCALE = 0.82;

function edgePath([first, ...others]) {
  let path = `M${first.x + first.width},${first.y}H${first.end}`;
  let from = first;
  for (const to of others) {
    const middle = (from.end + to.x) / 2;
    path += `C${middle},${from.y} ${middle},${to.y} ${to.x},${to.y}`;
    if (to.isWaypoint) path += `H${to.end}`;
    from = to;
  }
  return path;
}

function drawNode(node, isCentre, openMore) {
  const { x, y, width } = node;
  const top = y - NODE_HEIGHT / 2;
  const shape = [
    svg("rect", { x, y: top, width, height: NODE_HEIGHT, rx: isGlb(node.id) ? 12 : 5 }),
    svg("text", { x: x + width / 2, y }, node.label),
  ];
  if (node.hidden) {
    const onclick = (event) => {
      event.preventDefault();
      openMore(node.owner);
    };
    return svg("a", { class: "node stub", href: "#", tabindex: -1, onclick }, shape);
  }
  const attributes = {
    class: `node ${classesOf(node.id).replace(".", " ")}${isCentre ? " centre" : ""}`,
    href: addressOf(node.id),
    tabindex: isCentre ? 0 : -1,
    "aria-label": `${node.label}: ${describe(node.id)}`,
  };
  const onward = (start) => svg("path", { class: "onward", d: `M${start},${y}h12` });
  return svg(
    "a",
    attributes,
    svg("title", {}, describe(node.id)),
    node.moreAbove && onward(x - 14),
    node.moreBelow && onward(x + width + 2),
    shape,
  );
}

function nodeTowards(key, node, nodes) {
  const nearest = (candidates) =>
    candidates.toSorted((a, b) => Math.abs(a.y - node.y) - Math.abs(b.y - node.y))[0];
  const column = nodes.filter((other) => other.column === node.column);
  return nearest(
    {
      ArrowLeft: node.up,
      ArrowRight: node.down,
      ArrowUp: column.filter((other) => other.y < node.y),
      ArrowDown: column.filter((other) => other.y > node.y),
    }[key] ?? [],
  );
}

function drawHierarchy(id, opened, openMore) {
  const nodes = neighbourhood(id, hierarchyOptions, opened);
  const centre = nodes.find((node) => node.id === id);
  for (const node of nodes) {
    node.label = node.hidden ? `${number(node.hidden)} more` : names[node.id];
    node.width = textWidth(node.label, 12) + 20;
  }
  const { edges, width, height } = layOut(nodes, centre);
  const paths = edges.map((edge) => svg("path", { class: "edge", d: edgePath(edge) }));
  const light = (node) =>
    edges.forEach((edge, n) => paths[n].classList.toggle("lit", edge.includes(node)));
  // It shrinks a little to fit, and beyond that it scrolls.
  const style = { width: `clamp(${width * SMALLEST_SCALE}px, 100%, ${width}px)` };
  const viewBox = `0 0 ${width} ${height}`;
  const drawing = svg("svg", { class: "hierarchy", viewBox, style }, paths);
  for (const node of nodes) {
    node.element = drawNode(node, node === centre, openMore);
    const onkeydown = (event) => {
      if (event.key.startsWith("Arrow") && !event.altKey) {
        event.preventDefault();
        nodeTowards(event.key, node, nodes)?.element.focus();
      }
    };
    const [onfocus, onblur] = [() => light(node), () => light(null)];
    const listeners = { onkeydown, onfocus, onblur, onpointerenter: onfocus, onpointerleave: onblur };
    drawing.append(fill(node.element, listeners, []));
  }
  return { drawing, nodes };
}

function hierarchyCard(id) {
  const area = el("div.scroller.drawing");
  const opened = new Map();

  function redraw(focused) {
    const { drawing, nodes } = drawHierarchy(id, opened, (owner) => {
      opened.set(owner, (opened.get(owner) ?? 0) + OPENED_AT_ONCE);
      redraw(owner);
    });
    replace(area, drawing);
    const middle = nodes.find((node) => node.id === (focused ?? id));
    if (focused !== undefined) middle.element.focus();
    requestAnimationFrame(() => {
      const scale = drawing.clientWidth / drawing.viewBox.baseVal.width;
      area.scrollLeft = (middle.x + middle.width / 2) * scale - area.clientWidth / 2;
      area.scrollTop = middle.y * scale - area.clientHeight / 2;
    });
  }

  const set = (option, convert) => (value) => {
    hierarchyOptions[option] = convert(value);
    redraw();
  };
  const levels = range(0, 5).map((n) => [n, String(n)]);
  const { above, below, showGlbs } = hierarchyOptions;
  const controls = el(
    "div.controls",
    chooser("Levels above", [...levels, [Infinity, "all"]], above, set("above", Number)),
    chooser("below", levels, below, set("below", Number)),
    checkbox("glb types", showGlbs, set("showGlbs", Boolean)),
  );
  redraw();
  return card("Hierarchy", controls, area, legend());
}
