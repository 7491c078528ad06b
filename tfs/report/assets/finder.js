// A search box, filters and a list that draws only the rows in sight, beside a detail pane.

const ROW_HEIGHT = 28;

class Finder {
  /**
   * `spec` has: name, noun, ids, filters ([key, label, dot, test]), text(id), extraText(id),
   * row(id), key(id), detail(id), and optionally `first`, the id to show at the start.
   */
  constructor(spec) {
    this.spec = spec;
    this.filter = "all";
    this.cursor = -1;
    this.shown = undefined;
    this.byKey = new Map(spec.ids.map((id) => [spec.key(id), id]));
    this.texts = spec.ids.map((id) => spec.text(id).toLowerCase());
    this.extraTexts = spec.ids.map((id) => spec.extraText(id).toLowerCase());

    const onkeydown = (event) => this.onKey(event);
    const listId = `${spec.name}-list`;
    this.search = el("input", {
      type: "search",
      role: "combobox",
      placeholder: `Search ${spec.noun}`,
      "aria-label": `Search ${spec.noun}`,
      "aria-controls": listId,
      "aria-expanded": "true",
      spellcheck: "false",
      oninput: () => this.narrow(),
      onkeydown,
    });
    this.buttons = [["all", "All", "", () => true], ...spec.filters].map(
      ([key, label, kind, test]) => {
        const onclick = () => this.narrow(key);
        const count = el("span.count", number(spec.ids.filter(test).length));
        const element = el("button", { type: "button", onclick }, kind && dot(kind), label, count);
        return { key, test, element };
      },
    );
    this.tally = el("p.tally", { role: "status" });
    this.rows = el("div.rows");
    const onscroll = () => this.draw();
    const attributes = { id: listId, role: "listbox", tabindex: 0, "aria-label": spec.noun };
    this.list = el("div.list", { ...attributes, onscroll, onkeydown }, this.rows);
    this.detail = el("article.detail", { tabindex: -1 });
    const filters = el("div.filters", this.buttons.map((button) => button.element));
    const side = el("aside", el("div.search", this.search, el("kbd", "/")), filters, this.tally);
    side.append(this.list);
    this.element = el("div.finder", side, this.detail);
    new ResizeObserver(onscroll).observe(this.list);
    this.narrow();
  }

  /** Exact matches come first, then those that start with the query. */
  narrow(filter = this.filter) {
    const chosen = this.buttons.find(({ key }) => key === filter) ?? this.buttons[0];
    this.filter = chosen.key;
    for (const button of this.buttons) button.element.ariaPressed = button === chosen;
    const query = this.search.value.trim().toLowerCase();
    const words = query.split(/\s+/);
    const ranks = [[], [], [], []];
    this.spec.ids.forEach((id, n) => {
      if (!chosen.test(id)) return;
      const text = this.texts[n];
      if (text.startsWith(query)) ranks[text === query ? 0 : 1].push(id);
      else if (words.every((word) => text.includes(word))) ranks[2].push(id);
      else if (this.extraTexts[n].includes(query)) ranks[3].push(id);
    });
    this.matches = ranks.flat();
    this.cursor = query && this.matches.length ? 0 : this.matches.indexOf(this.shown);
    this.tally.textContent = `${number(this.matches.length)} of ${number(this.spec.ids.length)}`;
    this.rows.style.height = `${this.matches.length * ROW_HEIGHT}px`;
    this.list.scrollTop = 0;
    this.draw();
  }

  draw() {
    const first = Math.max(0, Math.floor(this.list.scrollTop / ROW_HEIGHT) - 4);
    const end = Math.min(this.matches.length, first + this.pageSize() + 10);
    const rowId = (n) => `${this.spec.name}-row-${n}`;
    const rows = range(Math.min(first, end), end).map((n) => {
      const attributes = {
        id: rowId(n),
        role: "option",
        "aria-selected": String(this.matches[n] === this.shown),
        "aria-posinset": n + 1,
        "aria-setsize": this.matches.length,
        style: { top: `${n * ROW_HEIGHT}px` },
        onclick: () => this.open(n, "pushState"),
      };
      const selector = n === this.cursor ? "div.row.cursor" : "div.row";
      return el(selector, attributes, this.spec.row(this.matches[n]));
    });
    replace(this.rows, rows);
    for (const owner of [this.search, this.list]) {
      owner.setAttribute("aria-activedescendant", this.cursor < 0 ? "" : rowId(this.cursor));
    }
  }

  pageSize() {
    return Math.max(1, Math.floor(this.list.clientHeight / ROW_HEIGHT));
  }

  async onKey(event) {
    const page = this.pageSize();
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page };
    if (event.target === this.list) Object.assign(steps, { Home: -Infinity, End: Infinity });
    if (!this.matches.length || !(event.key in steps || event.key === "Enter")) return;
    event.preventDefault();
    if (event.key === "Enter") {
      await this.open(Math.max(this.cursor, 0), "pushState");
      this.detail.focus();
    } else {
      const target = Math.min(Math.max(this.cursor + steps[event.key], 0), this.matches.length - 1);
      this.open(target, "replaceState");
    }
  }

  open(position, method) {
    const id = this.matches[position];
    history[method](null, "", this.addressFor(id));
    return this.display(id);
  }

  /** Go to what an address names. */
  async show(key, filter) {
    if (filter) {
      this.search.value = "";
      this.narrow(filter);
    }
    const usual = filter ? this.matches[0] : (this.shown ?? this.spec.first ?? this.matches[0]);
    const id = key ? this.byKey.get(key) : usual;
    if (id === undefined) {
      this.shown = undefined;
      const message = key ? `This report has nothing called ${key}.` : "There are none.";
      replace(this.detail, el("p.empty", message));
      return;
    }
    const wasDrawing = document.activeElement.closest(".hierarchy");
    if (!key) history.replaceState(null, "", this.addressFor(id));
    await this.display(id);
    if (key) ((wasDrawing && this.detail.querySelector(".node.centre")) || this.detail).focus();
  }

  addressFor(id) {
    return `#${this.spec.name}/${encodeURIComponent(this.spec.key(id))}`;
  }

  async display(id) {
    this.shown = id;
    this.cursor = this.matches.indexOf(id);
    const top = this.cursor * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.list;
    if (this.cursor >= 0 && (top < scrollTop || top + ROW_HEIGHT > scrollTop + clientHeight)) {
      this.list.scrollTop = top - clientHeight / 2;
    }
    this.draw();
    const content = await this.spec.detail(id);
    if (this.shown !== id) return; // a later choice has overtaken this one
    replace(this.detail, content).scrollTop = 0;
  }
}
