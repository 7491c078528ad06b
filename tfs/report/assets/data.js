// The grammar's data. Types and instances share one numbering, types first.
// All but the index is inflated on first use.

const inflated = new Map();

function block(name) {
  if (!inflated.has(name)) {
    const binary = atob(document.getElementById(`data-${name}`).textContent);
    const bytes = new Uint8Array(binary.length);
    for (let n = 0; n < binary.length; n++) bytes[n] = binary.charCodeAt(n);
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
    inflated.set(name, new Response(stream).json());
  }
  return inflated.get(name);
}

async function record(series, n) {
  return (await block(`${series}-${Math.floor(n / grammar.blockSize)}`))[n % grammar.blockSize];
}

const grammar = await block("index");
const { names, typeCount } = grammar;
const typeIds = range(0, typeCount);
const instanceIds = range(typeCount, names.length);
const hasCore = grammar.files.some((file) => file.isCore);
const isType = (id) => id < typeCount;
const isGlb = (id) => grammar.isGlb[id] === 1;

const STATUSES = {
  required: ["Required", "Occurs in an instance, or can arise when instances unify."],
  pinned: ["Pinned", "A setting, an input or a feature needs it, so compress keeps it too."],
  generalisation: ["Generalisation only", "Clean keeps it, but it occurs in no analysis."],
  dead: ["Dead", "Nothing needs it, so clean removes it."],
};

/** A glb type that is not required is "idle": clean has no definition of it to remove. */
function statusOf(id) {
  if (!isType(id)) return "instance";
  const status = grammar.statusNames[grammar.statuses[id]];
  return status === "dead" && isGlb(id) ? "idle" : status;
}
const statusName = (id) => STATUSES[statusOf(id)]?.[0] ?? "Not required";
const roleOf = (id) => grammar.roleNames[grammar.roles[id - typeCount]];
/** How many items of the suite use an instance; null if derivations would not show it. */
const usesOf = (id) => grammar.suite?.uses[id - typeCount] ?? null;

const subtypes = typeIds.map(() => []);
const instancesOfType = typeIds.map(() => []);
grammar.parents.forEach((parents, id) => {
  for (const parent of parents) (isType(id) ? subtypes : instancesOfType)[parent].push(id);
});

const keyOf = (id) => (isType(id) ? names[id] : `${roleOf(id)}:${names[id]}`);
const typeNamed = new Map(typeIds.map((id) => [names[id], id]));
const instanceNamed = new Map(instanceIds.map((id) => [names[id].toLowerCase(), id]));
const byName = (a, b) => (names[a] < names[b] ? -1 : names[a] > names[b] ? 1 : 0);

const addressOf = (id) => `#${isType(id) ? "types" : "instances"}/${encodeURIComponent(keyOf(id))}`;
const place = (file, line) => grammar.files[file].path + (line ? `:${line}` : "");
const classesOf = (id) => statusOf(id) + (isGlb(id) ? ".glb" : "");
const describe = (id) =>
  isType(id) ? statusName(id) + (isGlb(id) ? ", glb type" : "") : roleOf(id);

const dot = (kind) => el(`span.dot.${kind}`, { "aria-hidden": "true" });
const link = (id, text = names[id]) => el("a.name", { href: addressOf(id) }, text);
const chip = (id) =>
  el(`a.chip.${classesOf(id)}`, { href: addressOf(id), title: describe(id) }, names[id]);

/** A message in which `names` become links, to the `preferred` ids if several fit. */
function linked(message, preferred = []) {
  return message.split(/`([^`]+)`/).map((part, n) => {
    if (n % 2 === 0) return part;
    const name = part.toLowerCase();
    const isFeature = part !== name && part === part.toUpperCase();
    const id =
      preferred.find((other) => names[other].toLowerCase() === name) ??
      (isFeature ? undefined : (typeNamed.get(name) ?? instanceNamed.get(name)));
    return id === undefined ? el("code", part) : link(id, part);
  });
}

function legend() {
  const entries = Object.entries(STATUSES).map(([kind, [name]]) => el("span", dot(kind), name));
  const glb = el("span", el("span.glb-sample"), "glb type (grey if not required)");
  return el("div.legend", entries, glb);
}
