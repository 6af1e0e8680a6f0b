// Draws the traces of a flat Plotly figure as SVG, and lets the mouse or a finger drag one of its points.
// Only that point moves here. Everything else is redrawn from what the server computes for it.
const SVG = "http://www.w3.org/2000/svg";
const SEND_EVERY = 70; // milliseconds, while dragging: each report reruns the page

export default function ({ data, parentElement, setStateValue }) {
  const svg = parentElement.querySelector("svg");
  const [left, right] = data.x, [bottom, top] = data.y;
  const unit = 90; // SVG units to one unit of the plane; y points down in SVG
  const add = (tag, attributes) => {
    const node = svg.appendChild(document.createElementNS(SVG, tag));
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return node;
  };
  const place = ([x, y]) => {
    const handle = svg.querySelector(".handle");
    handle.setAttribute("cx", unit * x);
    handle.setAttribute("cy", -unit * y);
  };

  svg.setAttribute("viewBox", [left, -top, right - left, top - bottom].map((v) => unit * v).join(" "));
  svg.replaceChildren();
  const legend = parentElement.querySelector("p");
  legend.replaceChildren();
  for (const [at, trace] of data.traces.entries()) {
    const colour = (trace.marker ?? trace.line).color;
    if (trace.marker) {
      const dot = add("circle", { cx: unit * trace.x[0], cy: -unit * trace.y[0], r: trace.marker.size / 2, fill: colour });
      dot.dataset.name = trace.name;
      if (at === data.handle) dot.classList.add("handle");
    } else {
      add("polyline", {
        points: trace.x.map((x, i) => `${unit * x},${-unit * trace.y[i]}`).join(" "),
        fill: trace.fillcolor ?? "none",
        stroke: colour,
        "stroke-width": trace.line.width,
        "stroke-dasharray": trace.line.dash === "dot" ? "4 5" : "none",
      });
    }
    if (trace.name) {
      const entry = legend.appendChild(document.createElement("span"));
      const swatch = entry.appendChild(document.createElement("b"));
      swatch.style.color = colour;
      swatch.textContent = trace.marker ? "● " : "◢ ";
      entry.append(trace.name);
    }
  }
  if (svg.held) place(svg.held);

  const follow = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const snap = (value, most) => Math.round(Math.max(-most, Math.min(most, value / unit)) * 100) / 100;
    svg.held = [snap(at.x, data.reach[0]), snap(-at.y, data.reach[1])];
    place(svg.held);
    if (event.type !== "pointermove" || event.timeStamp - svg.sent > SEND_EVERY) {
      svg.sent = event.timeStamp;
      setStateValue("point", [...svg.held, event.timeStamp]);
    }
  };
  svg.onpointerdown = (event) => {
    svg.setPointerCapture(event.pointerId);
    follow(event);
  };
  svg.onpointermove = (event) => svg.held && follow(event);
  svg.onpointerup = (event) => {
    if (svg.held) follow(event);
    svg.held = null;
  };
  svg.onpointercancel = () => (svg.held = null);
}
