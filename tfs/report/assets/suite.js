// The view of a test suite.

const VERDICTS = {
  parsed: ["Parsed", "used"],
  missed: ["No parse", "dead"],
  overgenerated: ["Overgenerated", "dead"],
  rejected: ["Rightly rejected", "instance"],
  undecided: ["Undecided", "generalisation"],
};

async function itemDetail(n) {
  const item = grammar.suite.items[n];
  const readings = await record("readings", n);
  const [verdict, kind] = VERDICTS[item.verdict];
  const area = el("div");
  function showReading(position) {
    const [tree, mrs] = readings[position];
    const picture = scroller("Tree", drawTree(tree));
    replace(area, card("Tree", null, picture), mrs && card("MRS", null, scroller("MRS", drawMrs(mrs))));
  }
  if (readings.length) showReading(0);
  const choices = readings.map((_, position) => [position, String(position + 1)]);
  const total = counted(item.readings, "reading") + (item.verdict === "undecided" ? " so far" : "");
  return [
    el("div.title", el("h2.sentence", { dir: "auto" }, item.mark + item.text)),
    el(
      "div.title",
      el(`span.badge.${kind}`, dot(kind), verdict),
      el("span.badge", `item ${item.id}`),
      el("span.badge", total),
      item.phenomena.map((name) => el("span.badge", name)),
      readings.length > 1 && chooser("Reading", choices, 0, showReading),
      readings.length < item.readings && el("span.note", `The first ${readings.length} are kept here.`),
    ),
    item.gloss && el("p.docstring", item.gloss),
    item.translation && el("p.docstring", item.translation),
    item.note && el("p.docstring", item.note),
    item.explanation
      ? card("Why there is no parse", null, el("pre.explanation", linked(item.explanation)))
      : item.verdict === "missed" && el("p.note", linked("`tfs parse --explain` says why.")),
    area,
  ];
}

function suiteView() {
  const { items } = grammar.suite;
  const occurring = new Set(items.map((item) => item.verdict));
  return new Finder({
    name: "suite",
    noun: "items",
    ids: range(0, items.length),
    filters: Object.entries(VERDICTS)
      .filter(([key]) => key !== "undecided" || occurring.has(key))
      .map(([key, [label, kind]]) => [key, label, kind, (n) => items[n].verdict === key]),
    key: (n) => String(n + 1),
    text: (n) => items[n].text,
    extraText: (n) => [items[n].id, items[n].gloss, ...items[n].phenomena].join(" "),
    row: (n) => [
      dot(VERDICTS[items[n].verdict][1]),
      el("span.sentence", { dir: "auto" }, items[n].mark + items[n].text),
      el("span.hidden", VERDICTS[items[n].verdict][0]),
      el("span.aside", items[n].verdict === "undecided" ? "?" : number(items[n].readings)),
    ],
    detail: itemDetail,
  });
}
