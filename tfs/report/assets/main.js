// Addresses and shortcuts. An address is #view, #view/key or #view?filter.

const VIEWS = new Map([
  ["overview", overviewView],
  ["types", typesView],
  ["removed", removedView],
  ["instances", instancesView],
  ["lint", lintView],
  ...(grammar.suite ? [["suite", suiteView]] : []),
]);
const built = new Map();
const main = document.querySelector("main");
const tabs = [...document.querySelectorAll("nav a")];

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // an address that was typed by hand
  }
}

async function route() {
  const [, asked, key = "", filter] = location.hash.match(/^#?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?/);
  const name = VIEWS.has(asked) ? asked : "overview";
  if (!built.has(name)) {
    built.set(name, VIEWS.get(name)());
    main.append(built.get(name).element);
  }
  const view = built.get(name);
  for (const other of built.values()) other.element.hidden = other !== view;
  for (const tab of tabs) tab.ariaCurrent = tab.hash === `#${name}` ? "page" : null;
  if (!key) (view.list ?? view.element).focus();
  await view.show?.(decoded(key), filter);
}

/** Unlike a change of `location.hash`, this has the view ready before the next key arrives. */
function go(address) {
  history.pushState(null, "", address);
  route();
}

addEventListener("hashchange", route);
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") main.querySelector(":scope > :not([hidden]) .list")?.focus();
  if (event.target.matches("input[type=search], select")) return;
  const search = () => main.querySelector(":scope > :not([hidden]) input[type=search]");
  if (event.key === "/") {
    event.preventDefault();
    if (!search()) go("#types");
    search().focus();
    search().select();
  } else if (/^[1-9]$/.test(event.key) && tabs[event.key - 1]) {
    go(tabs[event.key - 1].hash);
  }
});

main.replaceChildren();
await route();
document.body.dataset.ready = "";
