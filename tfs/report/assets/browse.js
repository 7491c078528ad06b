// The views of types and of instances.

/** A shortest path to a node of this type, in a subject's expanded structure. */
async function pathTo(type, holder) {
  const [, , stored] = await record("subjects", holder);
  const paths = new Map(stored ? [[decodeStructure(stored, await block("shapes")), []]] : []);
  for (const [node, path] of paths) {
    if (node.type === type) return path.join(".");
    for (const [feature, value] of node.arcs) {
      if (!paths.has(value)) paths.set(value, [...path, grammar.features[feature]]);
    }
  }
  return "";
}

/** The steps are described in tfs/report/statuses.py. Each is shown once; a fork indents. */
async function reasonChain(start) {
  const steps = await block("reasons");
  const seen = new Set();
  const pending = [[start, 0]];
  const lines = [];
  while (pending.length) {
    const [n, depth] = pending.pop();
    if (seen.has(n)) continue;
    seen.add(n);
    const [type, text, because, where, instance, holder] = steps[n];
    const path = holder !== null && (await pathTo(type, holder));
    const [, subject, predicate] = text.match(/^(`[^`]*`)([^]*)/);
    const sentence = [linked(subject), linked(predicate, instance === null ? [] : [instance])];
    lines.push(
      el(
        because.length === 1 && !seen.has(because[0]) ? "li.continued" : "li",
        { style: { marginLeft: `${Math.min(depth, 8) * 20}px` } },
        dot(type === null ? "instance" : statusOf(type)),
        el("span", sentence, path && [" at ", el("code", path)], ". ", el("span.place", where)),
      ),
    );
    const next = depth + (because.length > 1);
    pending.push(...because.map((earlier) => [earlier, next]).reverse());
  }
  const title = { dead: "Why it can go", idle: "Why it is there" }[statusOf(start)] ?? "Why it stays";
  return card(title, null, paged(el("ol.reasons"), lines, (line) => line, 8));
}

function chipCard(title, ids) {
  const count = el("span.count", number(ids.length));
  return ids.length > 0 && card([title, count], null, paged(el("div.chips"), ids, chip, 24));
}

function findingsCard(id) {
  const found = grammar.findings.filter((finding) => finding.subject === id);
  return found.length > 0 && card("Lint", null, found.map(findingElement));
}

async function subjectDetail(id, badges, ...sections) {
  const [docstring, sources, structure] = await record("subjects", id);
  return [
    el("div.title", el("h2", names[id]), badges),
    docstring && el("p.docstring", docstring),
    sections,
    findingsCard(id),
    el("div.pair", sourceCard(sources), await structureCard(id, structure)),
  ];
}

async function typeDetail(id) {
  const status = statusOf(id);
  const file = grammar.files[grammar.fileOf[id]];
  const badges = [
    el(`span.badge.${status}`, { title: STATUSES[status]?.[1] }, dot(status), statusName(id)),
    isGlb(id) && el("span.badge", "glb type, added by the compiler"),
    file && hasCore && el("span.badge", file.isCore ? "shared core" : "the language's own"),
  ];
  const detail = await subjectDetail(id, badges, await reasonChain(id), hierarchyCard(id));
  return [detail, chipCard("Instances", instancesOfType[id])];
}

function instanceDetail(id) {
  const uses = usesOf(id);
  const spelling = grammar.spellings[id - typeCount];
  const badges = [
    el("span.badge", roleOf(id)),
    spelling && el("span.badge", `“${spelling}”`),
    uses === 0 && el("span.badge.unused", dot("unused"), "No item uses it"),
    uses > 0 && el("span.badge.used", dot("used"), `Used by ${counted(uses, "item")}`),
  ];
  return subjectDetail(id, badges, chipCard("Types", grammar.parents[id]));
}

function typesView() {
  const hasStatus = (status) => (id) => statusOf(id) === status;
  const fileName = (id) => grammar.files[grammar.fileOf[id]]?.path ?? "";
  return new Finder({
    name: "types",
    noun: "types",
    ids: typeIds.toSorted((a, b) => isGlb(a) - isGlb(b) || (isGlb(a) ? a - b : byName(a, b))),
    first: 0,
    filters: [
      ...Object.entries(STATUSES).map(([key, [label]]) => [key, label, key, hasStatus(key)]),
      ["glb", "glb", "", isGlb],
    ],
    key: keyOf,
    text: (id) => names[id],
    extraText: fileName,
    row: (id) => [
      dot(statusOf(id)),
      el("span.name", { title: names[id] }, names[id]),
      el("span.hidden", describe(id)),
      el("span.aside", isGlb(id) ? "glb" : fileName(id).split("/").at(-1)),
    ],
    detail: typeDetail,
  });
}

const isEntry = (id) => roleOf(id).endsWith("lex-entry");
const isRule = (id) => roleOf(id) === "rule" || roleOf(id) === "lex-rule";
const isUnusedRule = (id) => isRule(id) && usesOf(id) === 0;
const isUnusedEntry = (id) => isEntry(id) && usesOf(id) === 0;

function instancesView() {
  const unused = [
    ["unused-rules", "Unused rules", "unused", isUnusedRule],
    ["unused-entries", "Unused entries", "unused", isUnusedEntry],
  ];
  const usage = (id) => (usesOf(id) === null ? "instance" : usesOf(id) ? "used" : "unused");
  return new Finder({
    name: "instances",
    noun: "rules and entries",
    ids: instanceIds.toSorted((a, b) => isRule(b) - isRule(a) || a - b),
    filters: [
      ["rules", "Rules", "", isRule],
      ["entries", "Entries", "", isEntry],
      ["other", "Other", "", (id) => !isRule(id) && !isEntry(id)],
      ...(grammar.suite ? unused : []),
    ],
    key: keyOf,
    text: (id) => names[id],
    extraText: (id) => grammar.spellings[id - typeCount],
    row: (id) => [
      dot(usage(id)),
      el("span.name", { title: names[id] }, names[id]),
      usesOf(id) === 0 && el("span.hidden", "unused"),
      el("span.aside", roleOf(id)),
    ],
    detail: instanceDetail,
  });
}
