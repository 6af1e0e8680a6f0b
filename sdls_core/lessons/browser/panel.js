// Draws a flat figure as SVG, at the size it has on the screen, and lets its dots be moved.
//
// A figure has a `name`, `marks`, and the ranges `x` and `y`. It may have a `heading`, and axes `across` and `up`,
// each with a title and ticks. If it is `equal`, a range grows until angles are true. If it has `turn`, dragging its
// background calls that with the pixels moved, for the settings that change.

const AXIS_ROOM = { left: 3.1, bottom: 2.7, top: 1.6 }; // in lines of text
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE_PIXELS = 8, MOST_NUDGES = 10;

// Between a figure's coordinates and pixels.
class Frame {
  constructor(figure, width, height, typeSize) {
    this.left = figure.up ? AXIS_ROOM.left * typeSize : 0;
    this.top = figure.up?.title || figure.heading ? AXIS_ROOM.top * typeSize : 0;
    this.right = width - (figure.across ? typeSize / 2 : 0);
    this.bottom = height - (figure.across ? AXIS_ROOM.bottom * typeSize : 0);
    const { x, y } = figure;
    let scale = [(this.right - this.left) / (x[1] - x[0]), (this.bottom - this.top) / (y[1] - y[0])];
    if (figure.equal) scale = scale.map(() => Math.min(...scale));
    this.scale = [scale[0], -scale[1]];
    this.origin = [
      (this.left + this.right - this.scale[0] * (x[0] + x[1])) / 2,
      (this.top + this.bottom - this.scale[1] * (y[0] + y[1])) / 2,
    ];
  }

  pixel = (point) => point.map((value, axis) => this.origin[axis] + this.scale[axis] * value);
  point = (pixel) => pixel.map((value, axis) => (value - this.origin[axis]) / this.scale[axis]);
}

const painted = (mark) => `--colour: var(--${mark.colour})`;

function drawnAxes({ across, up, heading }, frame, typeSize) {
  const { left, right, top, bottom } = frame, parts = [];
  const write = (text, x, y, anchor) => parts.push(svg("text", { x, y, "text-anchor": anchor }, text));
  const rule = (d) => parts.push(svg("path", { d }));
  if (across) {
    rule(`M${left},${bottom}H${right}`);
    write(across.title, (left + right) / 2, bottom + 2.1 * typeSize, "middle");
    for (const [value, text] of across.ticks) {
      const [x] = frame.pixel([value, 0]);
      rule(`M${x},${bottom}v4`);
      write(text, x, bottom + 0.9 * typeSize, "middle");
    }
  }
  for (const [value, text] of up?.ticks ?? []) {
    const [, y] = frame.pixel([0, value]);
    rule(`M${left},${y}H${right}`);
    write(text, left - 5, y, "end");
  }
  if (heading ?? up?.title) write(heading ?? up.title, 0, top / 2 - 3, "start");
  return svg("g", { class: "axes" }, ...parts);
}

function drawnMark(mark, frame, labeller) {
  const shared = { "data-name": mark.name, style: painted(mark) };
  if (mark.at) {
    const [cx, cy] = frame.pixel(mark.at);
    labeller.avoidDot([cx, cy], mark.drag ? mark.radius + 6 : mark.radius);
    return svg("circle", { ...shared, cx, cy, r: mark.radius, class: mark.open ? "open" : undefined });
  }
  const paths = mark.paths.map((points) => points.map(frame.pixel));
  if (paths.length === 1) labeller.avoidLine(paths[0]); // several are a mesh, which text may cover
  const stretch = (points) => `M${points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join("L")}`;
  return svg("path", {
    ...shared,
    d: paths.map((points) => stretch(points) + (mark.fill ? "Z" : "")).join(""),
    "fill-opacity": mark.fill ?? 0,
    "stroke-opacity": mark.opacity,
    "stroke-width": mark.width,
    "stroke-dasharray": mark.dash,
    "stroke-linecap": mark.cap ?? "round",
  });
}

function drawnLabel(mark, frame, labeller) {
  const text = mark.label ?? mark.name, anchor = mark.at ?? mark.labelAt;
  if (!text || !anchor || !holds(frame, frame.pixel(anchor))) return [];
  const radius = (mark.radius ?? 0) + (mark.drag ? 6 : 0);
  const [x, y] = labeller.place(text, frame.pixel(anchor), radius, mark.side ?? "right");
  return [svg("text", { class: "label", x, y, style: painted(mark) }, text)];
}

class Panel {
  // change: takes new settings, and says whether any differed.
  constructor(name, change) {
    this.change = change;
    this.picture = svg("svg", { role: "img", "aria-label": name });
    this.element = html("div", { class: "panel" }, this.picture);
    this.handles = new Map(); // they outlive each drawing, and so keep the pointer and the focus
    this.picture.onpointerdown = (event) => this.figure.turn && this.follow(event, this.figure.turn);
  }

  draw(figure) {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return; // not yet on the page: the course draws again when it is
    const style = getComputedStyle(this.element), typeSize = parseFloat(style.fontSize);
    const frame = new Frame(figure, width, height, typeSize), labeller = new Labeller(frame, style);
    const marks = figure.marks.map((mark) => drawnMark(mark, frame, labeller));
    const labels = figure.marks.toReversed().flatMap((mark) => drawnLabel(mark, frame, labeller)); // the top one first
    const inside = { x: frame.left, y: frame.top, width: frame.right - frame.left, height: frame.bottom - frame.top };
    const clipped = svg("svg", { ...inside, viewBox: Object.values(inside).join(" "), class: "marks" }, ...marks);
    this.picture.replaceChildren(drawnAxes(figure, frame, typeSize), clipped, ...labels);
    this.picture.dataset.frame = [...frame.origin, ...frame.scale].join(" ");
    this.picture.classList.toggle("turns", Boolean(figure.turn));
    Object.assign(this, { figure, frame });
    for (const mark of figure.marks.filter((each) => each.drag)) this.placeHandle(mark);
  }

  placeHandle(mark) {
    if (!this.handles.has(mark.name)) {
      const label = `${mark.name}: drag it, or use the arrow keys`;
      const attributes = { class: "handle", tabindex: 0, role: "application", "aria-label": label };
      this.handles.set(mark.name, this.element.appendChild(html("div", { ...attributes, style: painted(mark) })));
    }
    const { frame } = this, handle = this.handles.get(mark.name), pixel = frame.pixel(mark.at);
    const movedBy = (pixels) => mark.drag(frame.point(plus(pixel, pixels)));
    handle.style.left = `${clamp(pixel[0], frame.left, frame.right)}px`;
    handle.style.top = `${clamp(pixel[1], frame.top, frame.bottom)}px`;
    handle.onpointerdown = (event) => this.follow(event, movedBy);
    handle.onkeydown = (event) => {
      if (!NUDGES[event.key]) return;
      event.preventDefault();
      for (let count = 1; count <= MOST_NUDGES; count++) { // until a coarse setting gives way
        if (this.change(movedBy(times(count * NUDGE_PIXELS, NUDGES[event.key])))) break;
      }
    };
  }

  // The whole drag is measured from where it began, against the figure as it then was.
  follow(down, movedBy) {
    const held = down.currentTarget;
    held.setPointerCapture(down.pointerId);
    held.onpointermove = (move) => this.change(movedBy([move.clientX - down.clientX, move.clientY - down.clientY]));
    held.onpointerup = held.onpointercancel = () => (held.onpointermove = null);
  }
}
