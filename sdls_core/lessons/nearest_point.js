// Lesson 1. Tests hold `ontoWedge` to the solver's answer.

const BEYOND_THE_EDGE = 30;
const VISIBLE_LENGTH = 1e-6;

// Outside the wedge, the nearest point lies on the edge that is on z's side.
function ontoWedge(z, halfAngle) {
  if (Math.abs(z[0]) <= Math.tan(halfAngle) * z[1]) return z;
  const edge = [(z[0] < 0 ? -1 : 1) * Math.sin(halfAngle), Math.cos(halfAngle)];
  return times(Math.max(inner(z, edge), 0), edge);
}

function wedge(halfAngle, up) {
  const rim = spread(-halfAngle, halfAngle, 9).map((turn) => [Math.sin(turn), up * Math.cos(turn)]);
  return [[0, 0], ...rim.map((point) => times(BEYOND_THE_EDGE, point))];
}

FIGURES.nearest_point = ({ x, y, angle }) => {
  const tip = [0, 0], z = [x, y], halfAngle = radians(angle);
  const p = ontoWedge(z, halfAngle), q = minus(z, p);
  const [isKept, remains] = [p, q].map((part) => norm(part) > VISIBLE_LENGTH);
  const corner = Math.min(0.25, norm(p), norm(q));
  const marks = [
    area("cone K", wedge(halfAngle, 1), "after", { labelAt: [0, 2.55], side: "below" }),
    area("polar cone K°", wedge(Math.PI / 2 - halfAngle, -1), "neutral", { labelAt: [0, -2.55], side: "above" }),
    dotted("", [p, z, q]),
    line("", [tip, p], "after", { width: 5 }),
    line("", [tip, q], "violated", { width: 5 }),
    ...(isKept && remains ? [rightAngle(tip, p, q, corner), rightAngle(p, times(-1, p), q, corner)] : []),
    dot("z", z, "before", { radius: 11, drag: ([x, y]) => ({ x, y }) }),
    dot("remainder q = z − p", q, "violated", { side: "below right" }),
    dot("projection p", p, "after", { side: "left" }),
  ];
  return {
    panels: [{ name: "A point, a cone and its polar cone", x: [-4, 4], y: [-2.8, 2.8], equal: true, marks }],
    caption: [`p = ${coordinates(p)}, z − p = ${coordinates(q)}, and their inner product is `, [fixed(inner(p, q), 2)], "."],
    reached: { inside: !remains, polar: remains && !isKept },
  };
};
