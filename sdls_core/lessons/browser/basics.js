// What all the other files use: vectors, numbers as text, and elements.

// Each lesson's script adds a function here. From the settings and the lesson's numbers it returns a scene:
//   panels    what to draw: see panel.js, space.js and table.js
//   caption   text; a part in a list of its own is stressed
//   reached   for each of the lesson's goals, whether this state meets it
//   last      where the lesson's player ends
//   hidden    the keys of settings that do not apply
//   labels    other labels for some settings
const FIGURES = {};

const plus = (a, b) => a.map((value, at) => value + b[at]);
const minus = (a, b) => a.map((value, at) => value - b[at]);
const times = (factor, a) => a.map((value) => factor * value);
const inner = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const norm = (a) => Math.hypot(...a);
const unit = (a) => times(1 / (norm(a) || 1), a);
const distance = (a, b) => norm(minus(a, b));
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const radians = (degrees) => (degrees * Math.PI) / 180;
const spread = (low, high, count) => Array.from({ length: count }, (_, at) => low + ((high - low) * at) / (count - 1));
const circle = (centre, radius) =>
  spread(0, 2 * Math.PI, 121).map((angle) => plus(centre, [radius * Math.cos(angle), radius * Math.sin(angle)]));

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const withMinus = (text) => String(text).replace("-", "−");
const decimals = (value, digits) => Number(value.toFixed(digits)).toFixed(digits); // twice, so that -0.00 is 0.00
const fixed = (value, digits) => withMinus(decimals(value, digits));
const coordinates = (point) => `(${point.map((value) => fixed(value, 2)).join(", ")})`;
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

function powerOfTen(exponent) {
  if (exponent === 0) return "1";
  return "10" + String(exponent).replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[digit]);
}

// To two significant digits, however large or small.
function roughly(value) {
  const [front, exponent] = value.toExponential(1).split("e").map(Number);
  return withMinus(Math.abs(exponent) <= 3 ? Number(value.toPrecision(2)) : `${front}·${powerOfTen(exponent)}`);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children); // a string is always text, never markup
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
