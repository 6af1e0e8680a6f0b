// Where things are, in pixels from the corner of the frame. The labels stay; the cells scroll under them.
const NARROWEST = 52, WIDEST = 150, LOWEST = 26, TALLEST = 72;
const BAND = 18; // for the groups
const WIDEST_LABELS = 170, LEVEL_FROM = 76; // column labels lie level from this width of cell, and slant below it
const SLANTED_HEIGHT = 92, LEVEL_HEIGHT = 38;

class Layout {
  constructor(model, scroller, context) {
    const clamp = (value, least, most) => Math.max(least, Math.min(most, Math.floor(value)));
    this.scroller = scroller;
    [this.width, this.height] = [scroller.clientWidth, scroller.clientHeight];
    this.band = model.runs.length ? BAND : 0;
    const longest = [...model.labels].sort((a, b) => b.length - a.length).slice(0, 5);
    const labels = Math.max(...longest.map((label) => context.measureText(label).width)) + 32;
    this.left = this.band + clamp(labels, SLANTED_HEIGHT, Math.min(WIDEST_LABELS, this.width / 3));
    this.cellWidth = clamp((this.width - this.left) / model.size, model.isCovariance ? 76 : NARROWEST, WIDEST);
    this.isLevel = this.cellWidth >= LEVEL_FROM && model.size * this.cellWidth <= this.width - this.left;
    this.top = this.band + (this.isLevel ? LEVEL_HEIGHT : SLANTED_HEIGHT);
    this.cellHeight = clamp((this.height - this.top) / model.size, LOWEST, TALLEST);
    this.size = model.size;
    this.extent = [this.left + this.size * this.cellWidth, this.top + this.size * this.cellHeight];
    this.scrolls = this.extent[0] > this.width || this.extent[1] > this.height;
  }

  x(column) {
    return this.left + column * this.cellWidth - this.scroller.scrollLeft;
  }

  y(row) {
    return this.top + row * this.cellHeight - this.scroller.scrollTop;
  }

  cellAt(x, y) {
    return [Math.floor((y - this.y(0)) / this.cellHeight), Math.floor((x - this.x(0)) / this.cellWidth)];
  }

  // The rows and the columns that show.
  get visible() {
    const [first, last] = [this.cellAt(this.left, this.top), this.cellAt(this.width, this.height)];
    return [0, 1].map((axis) => span(Math.max(0, Math.min(first[axis], this.size - 1)), Math.min(last[axis], this.size - 1)));
  }

  reveal([row, column]) {
    const beyond = (start, size, least, most) => Math.min(start - least, Math.max(start + size - most, 0));
    this.scroller.scrollBy(
      beyond(this.x(column), this.cellWidth, this.left, this.width),
      beyond(this.y(row), this.cellHeight, this.top, this.height),
    );
  }
}

