// What the server sent: see `_payload` in sheet.py. A "variable" is a position in the file; a "line" is one on screen.
const LOCKED = 1, AT_LOWER = 2, AT_UPPER = 4, UNKNOWN = 8, CONFLICT = 16;

class Model {
  constructor(bytes) {
    const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
    Object.assign(this, JSON.parse(new TextDecoder().decode(bytes.subarray(4, 4 + length))));
    this.size = this.labels.length;
    this.titles ??= this.labels; // with their outer level, if they have two
    const cells = this.isTriangle ? (this.size * (this.size + 1)) / 2 : this.size ** 2;
    const start = bytes.byteOffset + 4 + length;
    this.values = new Float64Array(bytes.buffer.slice(start, start + 8 * cells));
    this.marks = bytes.subarray(4 + length + 8 * cells);
    this.culprits = new Set(this.culprits);
    this.lineOf = [];
    this.variables.forEach((variable, line) => (this.lineOf[variable] = line));
    this.isCovariance = this.spread.some((spread) => spread !== 1);
    this.marksInUse = this.marks.reduce((all, mark) => all | mark, 0);
    this.limit = this.view === "change" ? this.largest() || 1 : 1;
  }

  place(i, j) {
    if (!this.isTriangle) return i * this.size + j;
    return i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i;
  }

  value(i, j) {
    return this.values[this.place(i, j)];
  }

  mark(i, j) {
    return this.marks[this.place(i, j)];
  }

  correlation(i, j) {
    return this.value(i, j) / (this.spread[i] * this.spread[j]);
  }

  largest() {
    let largest = 0;
    for (let i = 0; i < this.size; i++) {
      for (let j = 0; j < i; j++) largest = Math.max(largest, Math.abs(this.correlation(i, j)) || 0);
    }
    return largest;
  }

  // From −1 to 1, for the colour.
  strength(i, j) {
    return i === j ? 0 : Math.max(-1, Math.min(1, this.correlation(i, j) / this.limit)) || 0;
  }

  // The lines at which each run of one group starts and stops.
  get runs() {
    if (this.knownRuns) return this.knownRuns;
    this.knownRuns = [];
    this.variables.forEach((variable, line) => {
      const [name, last] = [this.groups[variable], this.knownRuns.at(-1)];
      if (last?.name === name) last.stop = line + 1;
      else this.knownRuns.push({ name, start: line, stop: line + 1 });
    });
    return (this.knownRuns = this.knownRuns.filter((run) => run.name));
  }

  // With as many digits as a cell of this width has room for. The line below the sheet has them all.
  text(value, width) {
    if (Number.isNaN(value)) return "?";
    const decimals = width >= 76 ? 4 : width >= 60 ? 3 : 2;
    const text = this.view === "change" ? this.changeText(value, decimals) : this.valueText(value, decimals);
    return text.replace("-", "−");
  }

  valueText(value, decimals) {
    const size = Math.abs(value);
    if (size >= 1e5 || (this.isCovariance && size && size < 10 ** (1 - decimals))) return value.toExponential(decimals - 2);
    if (Number.isInteger(value)) return String(value);
    if (size >= 10) return value.toFixed(size >= 1000 ? 0 : 1);
    return (size < 10 ** -decimals / 2 ? 0 : value).toFixed(decimals);
  }

  // A change is small, so it gives up its leading zero for one more decimal.
  changeText(value, decimals) {
    if (value === 0) return "·";
    const sign = value > 0 ? "+" : "";
    if (this.isCovariance || Math.abs(value) >= 1) return sign + this.valueText(value, decimals);
    const text = value.toFixed(decimals + 1);
    return Number(text) ? sign + text.replace("0.", ".") : "≈0";
  }
}

