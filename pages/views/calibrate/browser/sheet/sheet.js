// The sheet itself. It draws what the server sent, and announces acts for link.js to send back.
const announce = (name, detail) => window.dispatchEvent(new CustomEvent(name, { detail }));
const RANGE_UNASKED = 400; // variables; beyond that a cell's range takes a while, and waits for a click

class Sheet {
  constructor(root) {
    this.root = root;
    for (const name of ["scroller", "extent", "overview", "entry", "amount"]) this[name] = this.part(`.${name}`);
    this.canvas = this.part(".cells");
    listenToPointer(this);
    listenToKeys(this);
    this.listenToBars();
    this.scroller.onscroll = () => this.draw();
    root.ontransitionend = () => this.arrange();
    new ResizeObserver(() => this.arrange()).observe(this.scroller);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  listenToBars() {
    const { amount } = this;
    // A button that needs the box asks for it if it is empty, and Enter then finishes the act.
    const withText = (button, make) => (button.onclick = () => {
      const text = amount.value.trim();
      this.asking = text ? null : button;
      amount.classList.toggle("wanted", !text);
      if (!text) return amount.focus();
      amount.value = "";
      this.act(make(text));
      this.focus();
    });
    const atOnce = (button, make) => (button.onclick = () => {
      this.act(make());
      this.focus();
    });
    amount.onkeydown = ({ key }) => {
      if (key === "Enter") this.asking?.click();
    };
    for (const button of this.root.querySelectorAll("[data-verb]")) {
      const make = (text) => ({ do: "add rule", verb: button.dataset.verb, text, ...this.cells() });
      ("value" in button.dataset ? withText : atOnce)(button, make);
    }
    for (const button of this.root.querySelectorAll("[data-view]")) atOnce(button, () => ({ do: "view", view: button.dataset.view }));
    const variables = () => this.selection.subjects.map((line) => this.model.variables[line]);
    withText(this.part(".group"), (text) => ({ do: "name group", text, variables: variables() }));
    atOnce(this.part(".remove"), () => ({ do: "remove variables", variables: variables() }));
    for (const name of ["undo", "redo"]) atOnce(this.part(`.${name}`), () => ({ do: name }));
    this.part(".order").onchange = ({ target }) => this.act({ do: "order", order: target.value });
  }

  act(detail) {
    announce("sdls-act", { ...detail, labels: this.model.labelsId });
  }

  cells() {
    const variablesOf = (lines) => lines.map((line) => this.model.variables[line]);
    return { rows: variablesOf(this.selection.rows), columns: variablesOf(this.selection.columns) };
  }

  select({ rows, columns }) {
    this.selection.set(...[rows, columns].map((variables) => variables.map((variable) => this.model.lineOf[variable])));
    this.layout.reveal(this.selection.anchor);
    this.selected();
  }

  focus() {
    this.entry.focus({ preventScroll: true });
  }

  update(model) {
    const before = this.model;
    const chosen = before?.size === model.size && String(before.variables) !== String(model.variables) && this.cells();
    Object.assign(this, { model, typed: null });
    if (before?.size !== model.size) {
      this.close();
      this.selection = new Selection(model.size);
      this.scroller.scrollTo(0, 0);
    }
    for (const button of this.root.querySelectorAll("[data-view]")) {
      button.ariaChecked = button.dataset.view === model.view;
      button.disabled = !model.hasAnswer && button.dataset.view !== "original";
    }
    for (const name of ["undo", "redo"]) Object.assign(this.part(`.${name}`), { disabled: !model[name], title: model[name] ?? "" });
    const stale = model.isConflict ? "Out of date: the last answer before the conflict" : "Out of date";
    Object.assign(this.part(".stale"), { hidden: !model.isStale, textContent: stale });
    this.amount.placeholder = model.isCovariance ? "As a correlation" : "Value or name";
    this.part(".order").value = model.order;
    this.canvas.ariaLabel = `The ${model.view} matrix, of ${model.size} variables`;
    this.arrange();
    if (chosen) this.select(chosen);
    this.selected();
  }

  arrange() {
    if (!this.model || !this.scroller.clientWidth) return;
    const style = getComputedStyle(this.root);
    this.theme = { text: style.color, primary: style.getPropertyValue("--st-primary-color"), font: `13px ${style.fontFamily}` };
    const context = Object.assign(this.canvas.getContext("2d"), { font: this.theme.font });
    this.layout = new Layout(this.model, this.scroller, context);
    const { extent, left, top, cellWidth, cellHeight } = this.layout;
    Object.assign(this.extent.style, { width: `${extent[0]}px`, height: `${extent[1]}px` });
    Object.assign(this.canvas.dataset, { left, top, cellWidth, cellHeight }); // for those who drive it by script
    this.part(".legend").replaceChildren(...legendOf(this.model, this.theme));
    this.draw();
  }

  draw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.layout) return;
      new Painter(this).paint();
      paintOverview(this);
      this.placeEntry();
    });
  }

  selected() {
    const { model, selection } = this;
    const { rows: [i], columns: [j] } = this.cells();
    let status = `${selection.rows.length} × ${selection.columns.length} cells`;
    if (selection.isOneCell) {
      const marks = GLYPHS.filter(([flag]) => model.mark(i, j) & flag).map(([, name]) => name);
      const value = Number.isNaN(model.value(i, j)) ? "unknown" : Number(model.value(i, j).toPrecision(10));
      status = [`${model.titles[i]} – ${model.titles[j]}: ${value}`, ...marks].join(", ");
    }
    this.part(".status").textContent = status;
    announce("sdls-cursor", selection.isOneCell && this.wasUsed ? [model.labelsId, i, j] : null);
    this.draw();
  }

  get wasUsed() {
    return (this.used ||= this.model.size <= RANGE_UNASKED || this.root.matches(":focus-within, :active"));
  }

  placeEntry() {
    const { layout } = this;
    const [row, column] = this.selection.anchor;
    const isLabel = this.editing?.kind === "label";
    const width = isLabel ? layout.left - layout.band : Math.max(layout.cellWidth, 76);
    const inside = (at, size, most) => Math.max(0, Math.min(at, most - size)); // or the browser would scroll to it
    const x = isLabel ? layout.band : inside(layout.x(column), width, layout.width);
    const box = { left: x, top: inside(layout.y(row), layout.cellHeight, layout.height), width, height: layout.cellHeight };
    for (const [side, pixels] of Object.entries(box)) this.entry.style[side] = `${pixels}px`;
  }

  open({ kind, text = null }) {
    const [i, j] = this.selection.anchor.map((line) => this.model.variables[line]);
    this.editing = { kind, i, j, text };
    if (text !== null) this.entry.value = text;
    this.entry.classList.add("open");
    if (kind !== "label") this.layout.reveal(this.selection.anchor);
    this.placeEntry();
  }

  editCell() {
    const value = this.model.value(...this.selection.anchor.map((line) => this.model.variables[line]));
    this.open({ kind: "cell", text: Number.isNaN(value) || this.model.view === "change" ? "" : String(value) });
  }

  editLabel() {
    this.open({ kind: "label", text: this.model.labels[this.model.variables[this.selection.anchor[0]]] });
    this.entry.select();
  }

  close() {
    this.editing = null;
    this.entry.value = "";
    this.entry.classList.remove("open");
  }

  paste(text) {
    const [{ variables, view }, { rows, columns }] = [this.model, this.selection];
    const onward = { rowsOnward: variables.slice(rows[0]), columnsOnward: variables.slice(columns[0]) };
    this.act({ do: "paste", text, view, ...this.cells(), ...onward });
  }

  // What was typed goes into every selected cell.
  fill() {
    const text = this.entry.value;
    this.close();
    this.paste(text);
  }

  commit() {
    if (!this.editing) return;
    const [{ kind, i, j, text: before }, text] = [this.editing, this.entry.value];
    this.close();
    if (text === before) return;
    if (kind === "label") return this.act({ do: "rename", variable: i, text });
    this.typed = { cell: [i, j], text }; // shown until the server has answered
    this.act({ do: "type", rows: [i], columns: [j], text, view: this.model.view });
    this.draw();
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".sheet");
  const sheet = (root.sheet ??= new Sheet(root));
  // For the list of rules, which is another component.
  window.removeEventListener("sdls-select", window.sdlsSelect);
  window.addEventListener("sdls-select", (window.sdlsSelect = ({ detail }) => sheet.select(detail)));
  window.sdlsSelection = () => sheet.cells();
  if (data !== sheet.data) sheet.update(new Model((sheet.data = data)));
}
