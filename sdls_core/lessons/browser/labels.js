// Puts each label beside its mark, where it covers least. All is in pixels.

const SIDES = {
  right: [1, 0], left: [-1, 0], above: [0, -1], below: [0, 1],
  "above right": [1, -1], "above left": [-1, -1], "below right": [1, 1], "below left": [-1, 1],
};
// What a place costs. Covering a label or a dot costs the area covered.
const COST_OF_ANOTHER_SIDE = 25, COST_OF_A_PIXEL_AWAY = 3, COST_OF_CROSSING = 20;
const GAPS = [4, 24];
const SAMPLE_PIXELS = 8; // between the points that stand for a line
const MOST_SAMPLES = 250; // on one stretch of it, which may run far outside the figure

function overlap(a, b) {
  const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return Math.max(across, 0) * Math.max(down, 0);
}

const holds = (box, [x, y]) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
const boxAround = ([x, y], width, height) => ({
  left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2,
});

class Labeller {
  static ruler = document.createElement("canvas").getContext("2d");

  constructor(frame, style) {
    this.frame = frame;
    this.height = 1.2 * parseFloat(style.fontSize);
    this.boxes = [];
    this.points = [];
    Labeller.ruler.font = `600 ${style.fontSize} ${style.fontFamily}`;
  }

  avoidDot(at, radius) {
    this.boxes.push(boxAround(at, 2 * radius, 2 * radius));
  }

  avoidLine(points) {
    for (let at = 1; at < points.length; at++) {
      const from = points[at - 1], step = minus(points[at], from);
      const count = clamp(Math.ceil(norm(step) / SAMPLE_PIXELS), 1, MOST_SAMPLES);
      for (let sample = 0; sample < count; sample++) this.points.push(plus(from, times(sample / count, step)));
    }
  }

  // The centre of the text.
  place(text, anchor, radius, side) {
    const { frame, height } = this, width = Labeller.ruler.measureText(text).width + 4;
    let best = { cost: Infinity };
    for (const gap of GAPS) {
      for (const [name, [right, down]] of Object.entries(SIDES)) {
        const away = (radius + gap) / Math.hypot(right, down);
        const wanted = plus(anchor, [right * (away + width / 2), down * (away + height / 2)]);
        const centre = [
          clamp(wanted[0], frame.left + width / 2, frame.right - width / 2),
          clamp(wanted[1], frame.top + height / 2, frame.bottom - height / 2),
        ];
        const box = boxAround(centre, width, height);
        const cost = this.crowding(box) + COST_OF_A_PIXEL_AWAY * gap + (name === side ? 0 : COST_OF_ANOTHER_SIDE);
        if (cost < best.cost) best = { cost, centre, box };
      }
    }
    this.boxes.push(best.box);
    return best.centre;
  }

  crowding(box) {
    const covered = this.boxes.reduce((sum, other) => sum + overlap(box, other), 0);
    return covered + COST_OF_CROSSING * this.points.filter((point) => holds(box, point)).length;
  }
}
