// Draws the part of the sheet that shows. The colours are those of plots/style.py, faint enough to read numbers on.
const NEGATIVE = [150, 86, 224], POSITIVE = [10, 160, 130], VIOLATED = "#DB3A7F", GREY = "138,143,152";
const STRONGEST = 0.62;
const SLANT = Math.PI / 3.2;

const tint = (strength) => `rgba(${strength < 0 ? NEGATIVE : POSITIVE},${STRONGEST * Math.abs(strength)})`;

// Each is drawn in a box of 8 pixels, and is told from the others by its shape.
const GLYPHS = [
  [LOCKED, "locked", new Path2D("M.5 3.5h7V8h-7zM1.5 3.5V2.5a2.5 2.5 0 0 1 5 0v1H5.4v-1a1.4 1.4 0 0 0-2.8 0v1z")],
  [AT_LOWER, "at its lower bound", new Path2D("M0 6.5h8V8H0zM.5 1h7L4 6z")],
  [AT_UPPER, "at its upper bound", new Path2D("M0 0h8v1.5H0zM.5 7h7L4 2z")],
  [UNKNOWN, "unknown in the original", new Path2D("M4 0a4 4 0 1 0 .01 0zM4 1.3a2.7 2.7 0 1 1-.01 0z")],
  [CONFLICT, "in conflict", new Path2D("M1.2 0 4 2.8 6.8 0 8 1.2 5.2 4 8 6.8 6.8 8 4 5.2 1.2 8 0 6.8 2.8 4 0 1.2z")],
];
const CULPRIT = new Path2D("M4 0l4 4-4 4-4-4z");

function sized(canvas, width, height) {
  const ratio = window.devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

function glyph(context, path, x, y, colour) {
  context.save();
  context.translate(x, y);
  context.fillStyle = colour;
  context.fill(path);
  context.restore();
}

function fitted(context, text, width) {
  if (context.measureText(text).width <= width) return text;
  const letters = [...text].length > 80 ? [...text].toSpliced(40, [...text].length - 80) : [...text];
  let kept = letters.length;
  const cut = () => [...letters.slice(0, Math.ceil(kept / 2)), "…", ...letters.slice(letters.length - Math.floor(kept / 2))].join("");
  while (kept > 1 && context.measureText(cut()).width > width) kept--;
  return cut(); // the middle goes, since labels tend to differ at their ends
}

class Painter {
  constructor(sheet) {
    Object.assign(this, { model: sheet.model, layout: sheet.layout, selection: sheet.selection, theme: sheet.theme, typed: sheet.typed });
    this.context = sized(sheet.canvas, this.layout.width, this.layout.height);
    [this.rows, this.columns] = this.layout.visible;
    this.selected = [new Set(this.selection.rows), new Set(this.selection.columns)];
    Object.assign(this.context, { font: this.theme.font, textBaseline: "middle" });
  }

  paint() {
    const { left, top, width, height } = this.layout;
    this.clipped(left, top, width, height, () => {
      for (const row of this.rows) for (const column of this.columns) this.cell(row, column);
      this.blocks();
      this.selectionOutline();
    });
    this.clipped(0, top, left, height, () => this.rowLabels());
    this.clipped(left, 0, width, top, () => this.columnLabels());
  }

  clipped(x, y, width, height, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(x, y, width, height);
    this.context.clip();
    draw();
    this.context.restore();
  }

  fill(colour, ...box) {
    this.context.fillStyle = colour;
    this.context.fillRect(...box);
  }

  write(text, x, y, textAlign, colour = this.theme.text) {
    Object.assign(this.context, { textAlign, fillStyle: colour });
    this.context.fillText(text, x, y);
  }

  cell(row, column) {
    const { context, model, layout, theme } = this;
    const [i, j] = [model.variables[row], model.variables[column]];
    const [x, y, width, height] = [layout.x(column), layout.y(row), layout.cellWidth - 1, layout.cellHeight - 1];
    const mark = model.mark(i, j);
    context.globalAlpha = model.isStale && !(mark & CONFLICT) ? 0.55 : 1;
    this.fill(`rgba(${GREY},${i === j ? 0.22 : 0.07})`, x, y, width, height);
    this.fill(tint(model.strength(i, j)), x, y, width, height);
    if (this.selected[0].has(row) && this.selected[1].has(column) && !this.selection.isOneCell) {
      this.fill("rgba(46,139,216,0.2)", x, y, width, height);
    }
    const isTyped = this.typed && model.place(...this.typed.cell) === model.place(i, j);
    this.write(isTyped ? this.typed.text : model.text(model.value(i, j), width), x + width - 5, y + height / 2 + 1, "right");
    let glyphs = 0;
    for (const [flag, , path] of mark ? GLYPHS : []) {
      if (mark & flag) glyph(context, path, x + 3, y + 3 + 10 * glyphs++, flag === CONFLICT ? VIOLATED : theme.text);
    }
    if (mark & CONFLICT) {
      Object.assign(context, { strokeStyle: VIOLATED, lineWidth: 2.5 });
      context.strokeRect(x + 1, y + 1, width - 2, height - 2);
    }
    context.globalAlpha = 1;
  }

  blocks() {
    const { layout, model } = this;
    for (const edge of new Set(model.runs.flatMap((run) => [run.start, run.stop]))) {
      if (edge === 0 || edge === model.size || model.runs.length > model.size / 1.5) continue;
      this.fill(`rgba(${GREY},0.9)`, layout.x(edge) - 1, 0, 1, layout.y(model.size));
      this.fill(`rgba(${GREY},0.9)`, 0, layout.y(edge) - 1, layout.x(model.size), 1);
    }
  }

  selectionOutline() {
    const { context, layout, selection } = this;
    const runs = (lines) => lines.reduce((found, line) => {
      if (found.at(-1)?.[1] === line) found.at(-1)[1]++;
      else found.push([line, line + 1]);
      return found;
    }, []);
    const near = (lines, visible) => runs(lines).filter(([start, stop]) => stop > visible[0] && start <= visible.at(-1));
    const outline = (rows, columns) => {
      for (const [top, bottom] of near(rows, this.rows)) {
        for (const [left, right] of near(columns, this.columns)) {
          const [x, y] = [layout.x(left), layout.y(top)];
          context.strokeRect(x + 0.5, y + 0.5, layout.x(right) - x - 2, layout.y(bottom) - y - 2);
        }
      }
    };
    Object.assign(context, { strokeStyle: this.theme.primary, lineWidth: 1.5 });
    context.setLineDash([4, 3]);
    outline(selection.columns, selection.rows); // the mirror
    context.setLineDash([]);
    context.lineWidth = 2.5;
    outline(selection.rows, selection.columns);
  }

  // Along one axis: a group's name stays in view for as long as any of its variables does.
  bands(position, least, most, draw) {
    this.model.runs.forEach((run, at) => {
      const [from, to] = [Math.max(position(run.start), least), Math.min(position(run.stop) - 1, most)];
      if (from >= to) return;
      this.context.font = `600 ${this.theme.font}`;
      draw(from, to - from, `rgba(${GREY},${at % 2 ? 0.2 : 0.34})`, fitted(this.context, run.name, to - from - 4));
      this.context.font = this.theme.font;
    });
  }

  turned(x, y, angle, draw) {
    this.context.save();
    this.context.translate(x, y);
    this.context.rotate(-angle);
    draw();
    this.context.restore();
  }

  rowLabels() {
    const { context, layout, model } = this;
    for (const row of this.rows) {
      const [variable, y] = [model.variables[row], layout.y(row)];
      if (this.selected[0].has(row)) this.fill("rgba(46,139,216,0.2)", layout.band, y, layout.left - layout.band - 1, layout.cellHeight - 1);
      this.write(fitted(context, model.labels[variable], layout.left - layout.band - 24), layout.left - 7, y + layout.cellHeight / 2, "right");
      if (model.culprits.has(variable)) glyph(context, CULPRIT, layout.band + 5, y + layout.cellHeight / 2 - 4, VIOLATED);
    }
    this.bands((line) => layout.y(line), layout.top, layout.height, (y, height, colour, name) => {
      this.fill(colour, 0, y, layout.band - 1, height);
      this.turned(layout.band / 2, y + height / 2, Math.PI / 2, () => this.write(name, 0, 0, "center"));
    });
  }

  columnLabels() {
    const { context, layout, model } = this;
    for (const column of this.columns) {
      const [label, x, width] = [model.labels[model.variables[column]], layout.x(column), layout.cellWidth - 1];
      if (this.selected[1].has(column)) this.fill("rgba(46,139,216,0.2)", x, layout.band, width, layout.top - layout.band - 1);
      if (layout.isLevel) {
        const cut = context.measureText(label).width > width - 6 ? label.lastIndexOf(" ", label.length * 0.7) : -1;
        const parts = cut > 0 ? [label.slice(0, cut), label.slice(cut + 1)] : [label];
        parts.forEach((part, at) => this.write(fitted(context, part, width - 6), x + width / 2, layout.top - 11 - 15 * (parts.length - 1 - at), "center"));
      } else {
        const room = (layout.top - layout.band - 12) / Math.sin(SLANT);
        this.turned(x + width / 2 - 8, layout.top - 6, SLANT, () => this.write(fitted(context, label, room), 0, 0, "left"));
      }
    }
    this.bands((line) => layout.x(line), layout.left, layout.width, (x, width, colour, name) => {
      this.fill(colour, x, 0, width, layout.band - 1);
      this.write(name, x + width / 2, layout.band / 2, "center");
    });
  }
}

// The whole matrix in miniature. A pixel shows the mean of its cells, or their largest change, which must not be lost.
function miniature(model) {
  const side = Math.min(model.size, 100);
  const [shown, counts] = [new Float32Array(side * side), new Uint32Array(side * side)];
  const conflicts = [];
  model.variables.forEach((i, row) => {
    const top = Math.floor((row * side) / model.size) * side;
    model.variables.forEach((j, column) => {
      const [pixel, strength] = [top + Math.floor((column * side) / model.size), model.strength(i, j)];
      if (model.view !== "change") shown[pixel] += (strength - shown[pixel]) / ++counts[pixel];
      else if (Math.abs(strength) > Math.abs(shown[pixel])) shown[pixel] = strength;
      if (model.marksInUse & model.mark(i, j) & CONFLICT) conflicts.push(pixel);
    });
  });
  const image = new ImageData(side, side);
  shown.forEach((strength, pixel) => image.data.set([...(strength < 0 ? NEGATIVE : POSITIVE), 255 * Math.abs(strength)], 4 * pixel));
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const context = canvas.getContext("2d");
  context.putImageData(image, 0, 0);
  context.fillStyle = VIOLATED;
  for (const pixel of conflicts) context.fillRect((pixel % side) - 1, Math.floor(pixel / side) - 1, 3, 3);
  return canvas;
}

function paintOverview({ overview, model, layout, theme }) {
  overview.hidden = !layout.scrolls;
  if (overview.hidden) return;
  const side = Math.min(layout.left, layout.top) - 8;
  const context = sized(overview, side, side);
  context.imageSmoothingEnabled = false;
  context.fillStyle = `rgba(${GREY},0.12)`;
  context.fillRect(0, 0, side, side);
  context.drawImage((model.miniature ??= miniature(model)), 0, 0, side, side);
  const [rows, columns] = layout.visible;
  const scale = (lines) => Math.max((lines * side) / model.size, 4);
  Object.assign(context, { strokeStyle: theme.text, lineWidth: 1.5 });
  context.strokeRect((columns[0] * side) / model.size + 1, (rows[0] * side) / model.size + 1, scale(columns.length) - 2, scale(rows.length) - 2);
}

function legendOf(model, theme) {
  const entries = GLYPHS.filter(([flag]) => model.marksInUse & flag).map(([flag, name, path]) => [name, path, flag === CONFLICT]);
  if (model.culprits.size) entries.push(["most to blame", CULPRIT, true]);
  return entries.map(([name, path, isViolated]) => {
    const [entry, canvas] = [document.createElement("span"), document.createElement("canvas")];
    glyph(sized(canvas, 12, 12), path, 2, 2, isViolated ? VIOLATED : theme.text);
    entry.append(canvas, name);
    return entry;
  });
}

