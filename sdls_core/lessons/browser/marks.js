// What a figure is made of, in its own coordinates. A colour is one of the names in course.css.
//
// A mark's `name` is written beside it, on its `side` if there is room; `label` replaces that text, or hides it if
// empty. A line is labelled only if it has a `labelAt`. A dot with `drag` can be moved: that function takes the
// place where it is put, and returns the settings that change.

const dot = (name, at, colour, more) => ({ name, at, colour, radius: 7, ...more });
const line = (name, points, colour, more) => ({ name, paths: [points], colour, width: 3, ...more });
const dotted = (name, points, more) => line(name, points, "neutral", { width: 2, dash: "2 6", ...more });
const area = (name, corners, colour, more) => line(name, corners, colour, { width: 1.5, fill: 0.16, ...more });
const note = (name, labelAt, colour, more) => ({ name, paths: [], colour, labelAt, ...more });

// A path with a small dot at each step, and its name at the last.
function trail(name, points, colour, more) {
  const steps = points.map((point) => [point, point]);
  return [
    line(`path of ${name}`, points, colour, { width: 2.5 }),
    line("", [], colour, { paths: steps, width: 7 }),
    dot(name, points.at(-1), colour, more),
  ];
}

// The small square in a corner between two directions.
function rightAngle(corner, one, other, size) {
  const [along, out] = [one, other].map((direction) => times(size, unit(direction)));
  const corners = [along, plus(along, out), out].map((offset) => plus(corner, offset));
  return line("right angle", corners, "neutral", { width: 1.5 });
}

const ticksAt = (values, format = withMinus) => values.map((value) => [value, format(value)]);

// The ticks of an axis that counts from 0.
function countTicks(last) {
  const stride = [1, 2, 5, 10, 20, 50, 100].find((each) => last <= 6 * each);
  return ticksAt(Array.from({ length: Math.floor(last / stride) + 1 }, (_, at) => at * stride));
}
