// Flattens a figure in space, as seen from far away, into one that panel.js draws.

const DEGREES_A_PIXEL = 0.5;

// The directions in space that point right and up on the screen.
function screenAxes({ turn, tilt }) {
  const [around, above] = [radians(turn), radians(tilt)];
  const eye = [Math.cos(above) * Math.cos(around), Math.cos(above) * Math.sin(around), Math.sin(above)];
  const right = [-Math.sin(around), Math.cos(around), 0];
  return [right, cross(eye, right)];
}

// A convex solid, as glass with a mesh on it. Its facets run anticlockwise from outside, which tells front from back.
function glass(facets) {
  const facesUs = ([a, b, c, d]) => (c[0] - a[0]) * (d[1] - b[1]) > (c[1] - a[1]) * (d[0] - b[0]);
  const side = (name, paths, opacity) => ({ name, paths, colour: "after", width: 1, fill: 0.11, opacity });
  return [side("far side", facets.filter((facet) => !facesUs(facet)), 0.1), side("near side", facets.filter(facesUs), 0.4)];
}

// reach: how far from the centre the picture shows. A dot is dragged within the plane of the screen.
function inSpace({ name, heading, facets, marks, centre, reach }, camera) {
  const [right, up] = screenAxes(camera);
  const flat = (point) => [inner(point, right), inner(point, up)];
  const lifted = (from, to) => {
    const [across, upward] = minus(to, flat(from));
    return plus(from, plus(times(across, right), times(upward, up)));
  };
  const flattened = (mark) => ({
    ...mark,
    at: mark.at && flat(mark.at),
    labelAt: mark.labelAt && flat(mark.labelAt),
    paths: mark.paths?.map((points) => points.map(flat)),
    drag: mark.drag && ((to) => mark.drag(lifted(mark.at, to))),
  });
  const [x, y] = flat(centre).map((middle) => [middle - reach, middle + reach]);
  const { turn, tilt } = camera;
  return {
    name, heading, x, y,
    equal: true,
    marks: [...glass(facets.map((facet) => facet.map(flat))), ...marks.map(flattened)],
    turn: ([across, down]) => {
      const turned = turn - DEGREES_A_PIXEL * across;
      return { turn: turned - 360 * Math.round(turned / 360), tilt: tilt + DEGREES_A_PIXEL * down };
    },
  };
}

function spaceAxes(titles, low, high) {
  return titles.map((title, axis) => {
    const along = (length) => [0, 1, 2].map((at) => (at === axis ? length : 0));
    return line(title, [along(low), along(high)], "neutral", { width: 1, labelAt: along(high), side: "above" });
  });
}
