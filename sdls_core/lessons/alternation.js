// Lesson 4. Both paths were computed by the library.

const ARRIVED = 0.01;

FIGURES.alternation = ({ round, dykstra }, { plain, corrected, nearest, ellipse }) => {
  const c = plain[0], toGo = (path) => distance(path[round], nearest);
  const parting = plain.findIndex((point, at) => distance(point, corrected[at]) > ARRIVED);
  const marks = [
    area("valid: in both cone and plane", ellipse, "after", { labelAt: [2.6, 0.1], side: "above" }),
    dotted("as near to c as the nearest", circle(c, distance(c, nearest)), { labelAt: [2.95, 2.85] }),
    dot("nearest", nearest, "after", { radius: 12, open: true, side: "below left" }),
    ...trail("alternating", plain.slice(0, round + 1), "violated"),
    ...(dykstra ? trail("Dykstra", corrected.slice(0, round + 1), "other", { side: "above left" }) : []),
    dot("c", c, "before", { radius: 9, side: "left" }),
  ];
  const second = dykstra ? [", Dykstra ", [fixed(toGo(corrected), 3)]] : [];
  return {
    panels: [{ name: "Two paths toward an ellipse", x: [-1.6, 4.6], y: [-0.4, 4.3], equal: true, marks }],
    caption: ["Still to go to the nearest point: alternating ", [fixed(toGo(plain), 3)], ...second, "."],
    last: plain.length - 1,
    reached: { part: dykstra && round === parting, arrive: dykstra && toGo(corrected) < ARRIVED },
  };
};
