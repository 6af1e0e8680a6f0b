// Lesson 3. The repairs are looked up among those that the library computed.

const REPAIR_COLOURS = ["after", "other", "violated"];
const HALVINGS = 30; // in the search for the surface along a ray
const WASTEFUL = 1.2;

// The three repairs of z, or null if it is valid. Renaming the variables permutes the cells, and negating one
// variable negates two cells. So the table has only cells that fall in size, with the first two not negative.
function repairsOf(z, { repairs, steps }) {
  const order = [0, 1, 2].sort((one, other) => Math.abs(z[other]) - Math.abs(z[one]));
  const [first, second] = order.map((at) => (z[at] < 0 ? -1 : 1)), signs = [first, second, first * second];
  const found = repairs[order.map((at, place) => Math.round(steps * signs[place] * z[at])).join()];
  const restored = (cells) => z.map((_, at) => signs[order.indexOf(at)] * cells[order.indexOf(at)]);
  return found?.map(restored) ?? null;
}

function isCorrelation([a, b, c]) {
  return 1 + 2 * a * b * c - a * a - b * b - c * c >= 0 && Math.max(Math.abs(a), Math.abs(b), Math.abs(c)) <= 1;
}

// Half of a slice through the solid, from the nearest point: sideways along `tangent`, and upward along `normal`.
function halfSlice(nearest, tangent, normal, reach) {
  return spread(0, 1, 60).map((share) => {
    const angle = (Math.PI / 2) * share ** 2, ray = [Math.cos(angle), -Math.sin(angle)]; // most rays graze the surface
    const direction = plus(times(ray[0], tangent), times(ray[1], normal));
    let [inside, outside] = [0, reach];
    for (let count = 0; count < HALVINGS; count++) {
      const middle = (inside + outside) / 2;
      if (isCorrelation(plus(nearest, times(middle, direction)))) inside = middle;
      else outside = middle;
    }
    return times(inside, ray);
  });
}

// Two slices that share the line from the nearest point to the input, opened flat like a book. The left one passes
// through the second repair and the right one through the third, so every distance from the input is true.
function closeUp(z, repairs, names) {
  const figure = { name: "Close-up of the repairs", heading: "Close-up", equal: true };
  if (!repairs) return { ...figure, x: [-1, 1], y: [-1, 1], marks: [note("Nothing to repair", [0, 0], "neutral", { side: "above" })] };
  const nearest = repairs[0], gap = distance(z, nearest), normal = unit(minus(z, nearest));
  const input = [0, gap], ends = [[0, 0]], halves = [];
  for (const [repair, side] of [[repairs[1], -1], [repairs[2], 1]]) {
    const offset = minus(repair, nearest), height = inner(offset, normal), sideways = minus(offset, times(height, normal));
    const tangent = norm(sideways) > 1e-3 * gap ? sideways : cross(normal, [1, 2, 4]); // else any slice holds it
    ends.push([side * norm(sideways), height]);
    halves.push(halfSlice(nearest, unit(tangent), normal, 6 * gap).map(([across, up]) => [side * across, up]));
  }
  const half = 1.15 * Math.max(0.7 * gap, -ends[1][0], ends[2][0]), low = Math.min(...ends.map(([, up]) => up));
  const marks = [
    area("valid", [...halves[0], ...halves[1].toReversed()], "after", { labelAt: [0, low - 0.35 * gap], side: "below" }),
    dotted("as near as the nearest", circle(input, gap)),
    rightAngle([0, 0], [0, 1], [1, 0], 0.07 * gap),
    ...ends.map((end, at) => line("", [input, end], REPAIR_COLOURS[at])),
    dot("input", input, "before", { radius: 9, side: "above" }),
    ...[2, 1, 0].map((at) => dot(names[at], ends[at], REPAIR_COLOURS[at], { side: ["below", "above left", "below right"][at] })),
  ];
  return { ...figure, x: [-half, half], y: [low - 0.55 * gap, 1.25 * gap], marks };
}

FIGURES.elliptope = (state, numbers) => {
  const z = [state.r12, state.r13, state.r23], { names, facets } = numbers;
  const repairs = repairsOf(z, numbers), ends = repairs ?? [z, z, z];
  const distances = ends.map((end) => Math.SQRT2 * distance(z, end)); // each cell stands twice in its matrix
  const marks = [
    ...spaceAxes(["r₁₂", "r₁₃", "r₂₃"], -1, 1.45),
    line("", [z, ends[0]], "after"),
    dot("nearest", ends[0], "after", { label: repairs ? "nearest" : "", side: "below left", radius: 6 }),
    dot("input", z, "before", { radius: 6, side: "above", drag: ([r12, r13, r23]) => ({ r12, r13, r23 }) }),
  ];
  const solid = { name: "The elliptope", heading: "The whole solid", facets, marks, centre: [0, 0, 0], reach: 1.6 };
  const listed = names.flatMap((name, at) => [`${name} `, [fixed(distances[at], 4)], at < 2 ? ", " : "."]);
  return {
    panels: [...(state.zoom ? [] : [inSpace(solid, state)]), closeUp(z, repairs, names)],
    caption: [`The input is ${repairs ? "not valid" : "valid"}. Distance from it: `, ...listed],
    hidden: state.zoom ? ["turn", "tilt"] : [],
    reached: { valid: !repairs, wasteful: Boolean(repairs) && distances[2] >= WASTEFUL * distances[0] },
  };
};
