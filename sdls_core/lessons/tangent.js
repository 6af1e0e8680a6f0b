// Lesson 6. Every solve that the controls can ask for was run by the solver.

const HELD_BACK = 100;
const ENDINGS = {
  solved: "x obeys both rules, within the tolerance",
  regularized: "y is at the bottom of the changed bowl, but x misses the line",
  infeasible: "no point obeys both rules",
  stalled: "rounding error stopped it",
  max_iterations: "it ran out of iterations",
};

FIGURES.tangent = ({ offset, reg, eps, iteration }, { c, solves }) => {
  const { w, length, residual, ends } = solves[`${offset.toFixed(2)} ${reg}`];
  const [last, status, tolerance] = ends[eps], step = Math.min(iteration, last);
  const logarithms = (values) => values.slice(0, step + 1).map((value, k) => [k, Math.log10(value)]);
  const slice = [
    area("cone", circle([0, 0], 1), "after", { labelAt: [-0.45, -0.3], side: "below" }),
    line("line", [[offset, -9], [offset, 9]], "other"),
    dot("c", c, "before", { side: "left" }),
    ...trail("x(y)", w.slice(0, step + 1), "after", { side: "left" }),
    dot("Ax = b", [offset, -1], "other", { radius: 10, side: "left", drag: ([to]) => ({ offset: to }) }),
  ];
  const level = Math.log10(tolerance), width = Math.max(last, 1);
  const history = [
    line("tolerance", [[0, level], [width, level]], "neutral", { width: 2, dash: "7 7", labelAt: [0, level], side: "below right" }),
    ...(step > 0 ? trail("‖y‖", logarithms(length).slice(1), "before", { side: "above left" }) : []), // it starts at 0
    ...trail("residual", logarithms(residual), "violated", { side: "below left" }),
  ];
  const axes = {
    across: { title: "iteration", ticks: countTicks(last) },
    up: { title: "", ticks: ticksAt([-16, -12, -8, -4, 0, 4, 8], powerOfTen) },
  };
  const sizes = `‖y‖ = ${roughly(length[last])}, and the residual is ${roughly(residual[last])}.`;
  return {
    panels: [
      { name: "A line and a disc", x: [-1.1, 1.7], y: [-1.3, 1.6], equal: true, marks: slice },
      { name: "The length of y, and the residual", x: [-0.03 * width, 1.03 * width], y: [-17, 9.5], ...axes, marks: history },
    ],
    caption: ["It ends ", [status], ` after ${counted(last, "iteration")}: ${ENDINGS[status]}. ${sizes}`],
    last,
    reached: { cut: offset < 1, miss: offset > 1, held: offset === 1 && reg !== "0" && length[last] < HELD_BACK },
  };
};
