// Lesson 5. Tests hold `dualAt` to the solver's dual; the curve and the race were computed by the solver.

const RACERS = { gradient: "violated", bfgs: "before", newton: "after" };
const LANDED = 0.01;
const FAR = 20; // beyond the figure's edge

function dualAt(y, { a, b, c }) {
  const pushed = plus(c, times(y, a)), x = pushed.map((entry) => Math.max(entry, 0));
  return { pushed, x, value: inner(x, x) / 2 - b * y, slope: inner(a, x) - b };
}

function byHand(y, problem) {
  const { a, b, c, curve } = problem, { pushed, x, value, slope } = dualAt(y, problem);
  const onLine = (along) => plus(times(b, a), times(along, [a[1], -a[0]]));
  const plane = [
    area("cone K", [[0, 0], [FAR, 0], [FAR, FAR], [0, FAR]], "after", { labelAt: [1.3, 2.1] }),
    line("Ax = b", [onLine(-FAR), onLine(FAR)], "other", { labelAt: onLine(3.4), side: "below left" }),
    dotted("", [c, pushed, x]),
    line("residual", [x, minus(x, times(slope, a))], "violated", {
      width: 5,
      labelAt: Math.abs(slope) > 0.5 ? minus(x, times(slope / 2, a)) : undefined,
      side: "above left",
    }),
    dot("c", c, "before", { side: "below right" }),
    dot("c + Aᵀy", pushed, "before", {
      radius: 10,
      open: true,
      side: "below right",
      drag: (to) => ({ multiplier: inner(minus(to, c), a) }),
    }),
    dot("x(y)", x, "after", { side: "above left" }),
  ];
  const bowl = [
    line("f", curve, "neutral"),
    line("slope", [[y - 1, value - slope], [y + 1, value + slope]], "violated", {
      width: 5,
      labelAt: [y - 0.8, value - 0.8 * slope],
      side: "below right",
    }),
    dot("y", [y, value], "after", { radius: 10, side: "above left", drag: ([to]) => ({ multiplier: to }) }),
  ];
  const axes = { across: { title: "y", ticks: ticksAt([-4, -2, 0, 2]) }, up: { title: "f(y)", ticks: ticksAt([3, 5, 7]) } };
  return {
    panels: [
      { name: "The point x(y), the cone and the line", x: [-0.7, 4.2], y: [-3.8, 2.4], equal: true, marks: plane },
      { name: "The dual function", x: [-5.3, 2.3], y: [2, 7.9], ...axes, marks: bowl },
    ],
    caption: [`x(y) = ${coordinates(x)}, and the residual Ax − b, the slope of f, is `, [decimals(slope, 3)], "."],
    hidden: ["lap"],
    reached: { land: Math.abs(slope) < LANDED },
  };
}

function racing(lap, { race, levels }) {
  const last = Math.max(...Object.values(race).map((ys) => ys.length - 1)), visited = Object.values(race).flat();
  const range = (axis) => [Math.min(...visited.map((y) => y[axis])) - 1, Math.max(...visited.map((y) => y[axis])) + 1];
  const trails = Object.entries(race).flatMap(([method, ys]) => {
    const label = lap >= ys.length - 1 ? `${method}: done in ${ys.length - 1}` : method;
    return trail(method, ys.slice(0, lap + 1), RACERS[method], { label });
  });
  const marks = [
    line("levels", [], "neutral", { paths: levels, width: 1, opacity: 0.6 }),
    dot("start", race.newton[0], "neutral", { side: "below" }),
    dot("bottom", race.newton.at(-1), "other", { radius: 13, open: true, side: "below" }),
    ...trails,
  ];
  const heading = "The bowl from above: y₁ across, y₂ up";
  return {
    panels: [{ name: "Three methods on a map of f", heading, x: range(0), y: range(1), equal: true, marks }],
    caption: ["Each ring joins points of equal f. After ", [counted(Math.min(lap, last), "iteration")], " the methods stand here."],
    hidden: ["multiplier"],
    last,
    reached: { finish: lap >= last },
  };
}

FIGURES.dual = (state, numbers) =>
  state.mover === "race" ? racing(state.lap, numbers) : byHand(state.multiplier, numbers.line);
