// Building elements. Strings only ever become text nodes, so a grammar's text stays text.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

/** `el("a.name.dead", {href}, ...children)`; the attributes may be left out. */
function el(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  return fill(element, attributes, rest);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function replace(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

const number = (n) => n.toLocaleString("en-US");
const percent = (part, whole) => (whole ? `${((100 * part) / whole).toFixed(1)}%` : "–");
const counted = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;
const range = (start, end) => Array.from({ length: end - start }, (_, n) => start + n);

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = `${size}px ${getComputedStyle(document.body).getPropertyValue("--mono")}`;
  return Math.ceil(ruler.measureText(text).width);
}

function card(title, controls, ...body) {
  return el("section.card", el("header", el("h3", title), controls), body);
}

/** A region that scrolls, and that the keyboard can reach. */
function scroller(label, ...content) {
  return el("div.scroller", { tabindex: 0, role: "group", "aria-label": label }, content);
}

function checkbox(label, checked, onChange) {
  const onchange = (event) => onChange(event.target.checked);
  return el("label.control", el("input", { type: "checkbox", checked, onchange }), label);
}

function chooser(label, options, chosen, onChange) {
  const items = options.map(([value, text]) =>
    el("option", { value, selected: String(value) === String(chosen) }, text),
  );
  const onchange = (event) => onChange(event.target.value);
  return el("label.control", label, el("select", { onchange }, items));
}

/** The first few of many, and a button for more. */
function paged(container, items, render, size) {
  let shown = 0;
  const more = el("button.more", { type: "button", onclick: () => showMore(true) });
  function showMore(moveFocus) {
    const step = shown ? 10 * size : size;
    const start = shown;
    shown = items.length - start < 1.25 * step ? items.length : start + step;
    const added = items.slice(start, shown).map(render);
    more.before(...added);
    more.textContent = `${number(items.length - shown)} more`;
    if (moveFocus) (added[0].querySelector("a") ?? added[0]).focus();
    if (shown >= items.length) more.remove();
  }
  container.append(more);
  showMore(false);
  return container;
}

/** A <details> whose content is made when it is first opened. */
function lazyDetails(summary, content, open) {
  const details = el("details", { open }, el("summary", summary));
  const build = () => details.childElementCount === 1 && details.append(content());
  details.addEventListener("toggle", build);
  if (open) build();
  return details;
}

/** `parts` are [class, amount, title]; the bar is full at `whole`. */
function bar(parts, whole) {
  const segments = parts
    .filter(([, amount]) => amount)
    .map(([kind, amount, title]) =>
      el(`span.${kind}`, { title, style: { width: `${(100 * amount) / whole}%` } }),
    );
  return el("div.bar", { "aria-hidden": "true" }, segments);
}

function table(headings, rows) {
  const heading = ([text, kind]) => el(kind ? `th.${kind}` : "th", { scope: "col" }, text);
  return el("table", el("thead", el("tr", headings.map(heading))), el("tbody", rows));
}
