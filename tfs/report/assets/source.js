// TDL source, with its type names as links.

const TDL_TOKEN = new RegExp(
  [
    String.raw`(?<comment>;.*|#\|[^]*?\|#|"""(?:[^\\]|\\[^])*?"""|^%.*)`,
    String.raw`(?<string>"(?:[^"\\]|\\[^])*"|\^(?:[^$\\\n]|\\.)*\$)`,
    String.raw`(?<tag>#[^\s,.&<>\[\]!;]+)`,
    String.raw`:[=+<]|(?<name>[^\s,.&<>\[\]!;:"#()]+)`,
    "[^]",
  ].join("|"),
  "gm",
);

function sourceToken({ 0: text, index, groups }) {
  const kind = ["comment", "string", "tag"].find((group) => groups[group]);
  if (kind) return el(`span.tdl-${kind}`, text);
  if (!groups.name) return text;
  if (index === 0) return el("strong", text);
  if (text === text.toUpperCase() && text !== text.toLowerCase()) {
    if (grammar.features.includes(text)) return el("span.feature", text);
  }
  const id = typeNamed.get(text.toLowerCase());
  return id === undefined ? text : link(id, text);
}

function sourceCard(sources) {
  const excerpts = sources.map(([file, line, text]) => [
    el("p.place", place(file, line)),
    scroller("Source", el("pre", [...text.matchAll(TDL_TOKEN)].map(sourceToken))),
  ]);
  return sources.length > 0 && card("Source", null, excerpts);
}
