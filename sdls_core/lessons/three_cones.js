// Lesson 2. Tests hold each cone's `spectral` to the library's projection and eigenvalues.

// A round cone about a unit axis splits z into two parts, along its two edges in the plane of z and the axis.
function roundCone(axis, scale) {
  return (z) => {
    const height = inner(z, axis), across = minus(z, times(height, axis));
    const outward = norm(across) > 0 ? unit(across) : [0, 1, 0]; // which is across both of our axes
    return [-1, 1].map((sign) => [
      scale * (height + sign * norm(across)),
      times(0.5 / scale, plus(axis, times(sign, outward))),
    ]);
  };
}

// Pairs of an eigenvalue and a vector, whose products add up to z.
const SPECTRAL = {
  orthant: (z) => z.map((entry, axis) => [entry, z.map((_, at) => Number(at === axis))]),
  "second-order": roundCone([0, 0, 1], 1),
  semidefinite: roundCone([Math.SQRT1_2, 0, Math.SQRT1_2], Math.SQRT1_2),
};
const NEGATIVE = -1e-9; // an eigenvalue above this is zero, but for rounding

function eigenvalueBars(eigenvalues) {
  const bar = (name, left, value, colour) => {
    const corners = [[left, 0], [left, value], [left + 0.4, value], [left + 0.4, 0]];
    return area(name, corners, colour, { fill: 0.75, width: 2 });
  };
  const marks = eigenvalues.flatMap((value, at) => [
    bar("before", at - 0.42, value, "before"),
    bar("after", at + 0.02, Math.max(value, 0), "after"),
  ]);
  const last = eigenvalues.length - 1, top = Math.max(eigenvalues[last], 0);
  marks.push(
    note("of z", [last - 0.22, Math.min(eigenvalues[last], 0)], "before", { side: "below" }),
    note("of p", [last + 0.22, top], "after", { side: "above" }),
  );
  return {
    name: "The eigenvalues of z and of its projection",
    x: [-0.6, last + 0.6],
    y: [-5.4, 5.4],
    across: { title: "", ticks: eigenvalues.map((_, at) => [at, `λ${"₁₂₃"[at]}`]) },
    up: { title: "eigenvalues", ticks: ticksAt([-4, -2, 0, 2, 4]) },
    marks,
  };
}

FIGURES.three_cones = (state, numbers) => {
  const { axes, facets } = numbers[state.cone], tip = [0, 0, 0], z = [state.u, state.v, state.w];
  const parts = SPECTRAL[state.cone](z);
  const p = parts.reduce((sum, [value, vector]) => plus(sum, times(Math.max(value, 0), vector)), tip);
  const eigenvalues = parts.map(([value]) => value).sort((a, b) => a - b);
  const negatives = eigenvalues.filter((value) => value < NEGATIVE).length;
  const marks = [
    ...spaceAxes(axes, -2, 2.4),
    dotted("", [tip, [z[0], z[1], 0], z], { width: 1.5 }),
    line("", [tip, p], "after", { width: 4 }),
    line("", [p, z], "violated", { width: 4 }),
    dot("z", z, "before", { radius: 11, drag: ([u, v, w]) => ({ u, v, w }) }),
    dot("projection p", p, "after"),
  ];
  const space = { name: "A cone in space", facets, marks, centre: [0, 0, 0.3], reach: 2.35 };
  return {
    panels: [inSpace(space, state), eigenvalueBars(eigenvalues)],
    layout: "wide-first",
    caption: [`The eigenvalues are ${coordinates(eigenvalues)}. The projection is `, [coordinates(p)], "."],
    labels: { u: axes[0], v: axes[1], w: axes[2] },
    reached: {
      none: negatives === 0,
      all: negatives === eigenvalues.length,
      matrix: state.cone === "semidefinite" && negatives === 1,
    },
  };
};
