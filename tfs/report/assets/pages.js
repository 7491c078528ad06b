// The views that are plain pages: the overview, the removed types, and lint.

const page = (...content) => ({ element: el("div.page", { tabindex: -1 }, el("div", content)) });
const declaredIds = typeIds.filter((id) => !isGlb(id));
const deadIds = declaredIds.filter((id) => statusOf(id) === "dead");
const SEVERITIES = ["error", "warning", "note"];

function tile(href, label, figure, remark) {
  return el("a.tile", { href }, el("span", label), el("strong", figure), el("span.note", remark));
}

function statusBar(ids, whole) {
  const groups = groupBy(ids, statusOf);
  const parts = Object.entries(STATUSES).map(([status, [label]]) => {
    const count = groups.get(status)?.length ?? 0;
    return [status, count, `${label}: ${number(count)}`];
  });
  return bar(parts, whole);
}

/** The files that define types, as [heading, [file, its types][]] for the core and the rest. */
function filesByOwner() {
  const files = [...groupBy(declaredIds, (id) => grammar.fileOf[id])]
    .filter(([file]) => file !== null)
    .sort(([a], [b]) => a - b)
    .map(([file, ids]) => [grammar.files[file], ids]);
  return [
    ["Shared core", files.filter(([file]) => file.isCore)],
    [hasCore ? "The language's own" : "Type files", files.filter(([file]) => !file.isCore)],
  ].filter(([, members]) => members.length);
}

function sizesCard() {
  const totalOf = (size) => size.declared + size.glb;
  const partsOf = (size) => [["declared", size.declared, "declared"], ["added", size.glb, "glb"]];
  const whole = totalOf(grammar.sizes[0]);
  const longest = Math.max(...grammar.sizes.map(totalOf));
  const rows = grammar.sizes.map((size, n) =>
    el(
      "tr",
      el("th", { scope: "row" }, size.label),
      [size.declared, size.glb, totalOf(size)].map((count) => el("td.figure", number(count))),
      el("td.figure", n > 0 && percent(whole - totalOf(size), whole)),
      el("td.wide", bar(partsOf(size), longest)),
    ),
  );
  const figures = ["Declared", "glb", "All types", "Smaller by"].map((text) => [text, "figure"]);
  return card("Size before and after each reduction", null, table([[""], ...figures, [""]], rows));
}

function filesCard() {
  const groups = filesByOwner();
  const largest = Math.max(...groups.flatMap(([, files]) => files.map(([, ids]) => ids.length)));
  const countOf = (ids, status) => number(ids.filter((id) => statusOf(id) === status).length);
  const rows = groups.map(([heading, files]) => [
    el("tr.group", el("th", { colspan: 7, scope: "colgroup" }, heading)),
    files.map(([file, ids]) =>
      el(
        "tr",
        el("th.file", { scope: "row" }, file.path),
        el("td.figure", number(ids.length)),
        Object.keys(STATUSES).map((status) => el("td.figure", countOf(ids, status))),
        el("td.wide", statusBar(ids, largest)),
      ),
    ),
  ]);
  const statuses = Object.entries(STATUSES).map(([kind, [text]]) => [[dot(kind), text], "figure"]);
  const headings = [[""], ["Types", "figure"], ...statuses, [""]];
  return card("Declared types by file", null, table(headings, rows));
}

function phenomenaCard() {
  const of = (part, whole) => el("td.figure", whole ? `${number(part)} of ${number(whole)}` : "");
  const rows = grammar.suite.phenomena.map(([name, counts]) =>
    el(
      "tr",
      el("th", { scope: "row" }, name),
      of(counts.covered, counts.grammatical),
      of(counts.overgenerated, counts.ungrammatical),
    ),
  );
  const headings = [[""], ["Coverage", "figure"], ["Overgeneration", "figure"]];
  return rows.length > 0 && card("By phenomenon", null, table(headings, rows));
}

function suiteTiles() {
  const { name, counts } = grammar.suite;
  const { covered, grammatical, overgenerated, ungrammatical } = counts;
  const of = (part, whole, what) => `${number(part)} of ${number(whole)} ${what} items`;
  const unused = (filter, label, isOfKind, what) => {
    const all = instanceIds.filter(isOfKind);
    const count = all.filter((id) => usesOf(id) === 0).length;
    return tile(`#instances?${filter}`, label, number(count), `of ${number(all.length)} ${what}`);
  };
  const share = (href, label, part, whole, what) =>
    tile(href, label, percent(part, whole), of(part, whole, what));
  const undecided = `${counted(counts.undecided, "item")} reached a limit, and may have readings`;
  return [
    el("h2", "Test suite ", el("span.note", name)),
    el(
      "div.tiles",
      share("#suite?parsed", "Coverage", covered, grammatical, "grammatical"),
      share("#suite?overgenerated", "Overgeneration", overgenerated, ungrammatical, "starred"),
      unused("unused-rules", "Rules that no item uses", isRule, "rules"),
      unused("unused-entries", "Entries that no item uses", isEntry, "entries"),
    ),
    phenomenaCard(),
    counts.undecided > 0 &&
      el("p", el("a", { href: "#suite?undecided" }, undecided), " that these figures leave out."),
  ];
}

function overviewView() {
  const statuses = Object.entries(STATUSES).map(([status, [label, meaning]]) => {
    const ids = typeIds.filter((id) => statusOf(id) === status);
    const glbs = ids.filter(isGlb).length;
    const remark = glbs > 0 && el("small", `with ${counted(glbs, "glb type")}`);
    const figure = [number(ids.length), remark];
    return tile(`#types?${status}`, [dot(status), label], figure, meaning);
  });
  const severities = groupBy(grammar.findings, (finding) => finding.severity);
  const summary = SEVERITIES.filter((severity) => severities.has(severity))
    .map((severity) => counted(severities.get(severity).length, severity))
    .join(", ");
  const lint = tile("#lint", "Lint", number(grammar.findings.length), summary || "Nothing found.");
  const lead =
    `${number(deadIds.length)} of ${counted(declaredIds.length, "declared type")} ` +
    `${deadIds.length === 1 ? "is" : "are"} dead`;
  return page(
    el("h2.lead", lead),
    statusBar(declaredIds, declaredIds.length),
    el("div.tiles", statuses, lint),
    sizesCard(),
    filesCard(),
    grammar.suite && suiteTiles(),
    el("p.note", `Entry point: ${grammar.entry}. Written by tfs ${grammar.version}.`),
  );
}

function removedView() {
  const isDead = (id) => statusOf(id) === "dead";
  const fileSection = ([file, ids]) => {
    const dead = ids.filter(isDead).sort((a, b) => grammar.lineOf[a] - grammar.lineOf[b]);
    const tally = `${number(dead.length)} of ${number(ids.length)}`;
    const summary = [el("span.file", file.path), el("span.count", tally)];
    const chips = () => paged(el("div.chips"), dead, chip, 120);
    return dead.length > 0 && lazyDetails(summary, chips, true);
  };
  const sections = filesByOwner().map(([heading, files]) => {
    const ids = files.flatMap(([, members]) => members);
    const dead = ids.filter(isDead).length;
    const tally = `${number(dead)} of ${number(ids.length)} (${percent(dead, ids.length)})`;
    return card(heading, el("span.note", tally), files.map(fileSection));
  });
  const lead = "In the order of their files. Nothing has been changed: `tfs clean` does that.";
  return page(
    el("h2.lead", `Clean removes ${counted(deadIds.length, "type")}`),
    el("p.note", linked(lead)),
    sections,
  );
}

function findingElement(finding) {
  const preferred = finding.subject === null ? [] : [finding.subject];
  return el(
    "div.finding",
    el("p", linked(finding.message, preferred)),
    el("p.place", finding.place, preferred.map((id) => [" in ", link(id)])),
    finding.excerpt && el("pre", finding.excerpt),
    finding.related.map(([where, note]) => el("p.note", el("span.place", where), " ", linked(note))),
    finding.fix && el("p.fix", el("strong", "Fix: "), linked(finding.fix)),
  );
}

function lintView() {
  const rank = (finding) => SEVERITIES.indexOf(finding.severity);
  const sorted = grammar.findings.toSorted((a, b) => rank(a) - rank(b));
  const groups = [...groupBy(sorted, ({ severity, code }) => `${severity} ${code}`).values()];
  const sections = groups.map((found) => {
    const { severity, code } = found[0];
    const summary = [
      el(`span.badge.severity-${severity}`, severity),
      el("span.file", code),
      el("span.count", number(found.length)),
      el("span.note", linked(grammar.codeMeanings[code] ?? "")),
    ];
    const content = () => paged(el("div"), found, findingElement, 20);
    return el("section.card", lazyDetails(summary, content, sorted.length <= 20));
  });
  const title = sorted.length ? counted(sorted.length, "finding") : "Lint found nothing";
  return page(el("h2.lead", title), sections);
}
