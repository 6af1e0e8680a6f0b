// Draws a matrix as numbers on their colours, with one more column beside it.
//
// A figure has a `name`, a `heading`, `labels` and `rows`, a `side` with its title and texts, and may stress its
// diagonal with the name of a colour.

const STRONGEST_TINT = 45; // percent: the text stays legible on it

function tint(value) {
  const share = Math.round(STRONGEST_TINT * Math.min(Math.abs(value), 1));
  return `background: color-mix(in srgb, var(--${value < 0 ? "negative" : "positive"}) ${share}%, transparent)`;
}

class MatrixTable {
  constructor(name) {
    this.element = html("div", { class: "matrix", role: "group", "aria-label": name });
  }

  draw({ heading, labels, rows, side, diagonal }) {
    const digits = labels.length <= 5 ? 3 : 2;
    const cell = (value, isDiagonal) => {
      if (!isDiagonal) return html("td", { style: tint(value) }, fixed(value, digits));
      const stress = diagonal ? { class: "stressed", style: `--colour: var(--${diagonal})` } : {};
      return html("td", stress, fixed(value, digits));
    };
    const header = (text, scope) => html("th", { scope, title: text }, text);
    const top = html("tr", {}, html("th"), ...labels.map((label) => header(label, "col")));
    top.append(html("th", { scope: "col", class: "side" }, side.title));
    const body = rows.map((values, row) => {
      const cells = values.map((value, column) => cell(value, row === column));
      return html("tr", {}, header(labels[row], "row"), ...cells, html("td", { class: "side" }, side.texts[row]));
    });
    this.element.replaceChildren(html("table", { style: `--columns: ${labels.length}` }, html("caption", {}, heading), top, ...body));
  }
}
