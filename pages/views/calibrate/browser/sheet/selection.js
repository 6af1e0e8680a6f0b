// Some rows crossed with some columns, as a rule is. All positions are lines on screen.
const span = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, at) => Math.min(from, to) + at);
const ascending = (lines) => [...new Set(lines)].sort((a, b) => a - b);

class Selection {
  constructor(size) {
    this.size = size;
    this.start([0, Math.min(1, size - 1)]);
  }

  // With `adding`, the rows and columns selected so far stay. `whole` is "rows" or "columns" for a click on a label.
  start(cell, { adding = false, whole = null } = {}) {
    this.kept = adding ? [this.rows, this.columns] : [[], []];
    this.whole = whole;
    this.anchor = this.within(cell);
    this.extend(cell);
  }

  extend(cell) {
    this.reach = this.within(cell);
    const along = (axis, isAll) => (isAll ? span(0, this.size - 1) : span(this.anchor[axis], this.reach[axis]));
    this.rows = ascending([...this.kept[0], ...along(0, this.whole === "columns")]);
    this.columns = ascending([...this.kept[1], ...along(1, this.whole === "rows")]);
  }

  set(rows, columns) {
    this.start([Math.min(...rows), Math.min(...columns)]);
    [this.rows, this.columns] = [ascending(rows), ascending(columns)];
    this.reach = [this.rows.at(-1), this.columns.at(-1)];
  }

  within(cell) {
    return cell.map((line) => Math.max(0, Math.min(this.size - 1, line)));
  }

  get isOneCell() {
    return this.rows.length === 1 && this.columns.length === 1;
  }

  // Those that it is about: whole rows are about their own variables, and not about every column's.
  get subjects() {
    if (this.columns.length === this.size) return this.rows;
    if (this.rows.length === this.size) return this.columns;
    return ascending([...this.rows, ...this.columns]);
  }
}

