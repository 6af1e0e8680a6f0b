// A Plotly figure that is updated in place. Streamlit's own chart is rebuilt whenever its data change,
// which flickers and throws away a 3-D view's camera.
function library(address) {
  window.sdlsPlotly ??= new Promise((resolve, reject) => {
    const script = document.head.appendChild(document.createElement("script"));
    script.onload = () => resolve(window.Plotly);
    script.onerror = reject;
    script.src = address;
  });
  return window.sdlsPlotly;
}

export default function ({ data, parentElement }) {
  const host = parentElement.querySelector(".sdls-chart");
  const figure = JSON.parse(data.figure);
  const lines = { gridcolor: "rgba(138,143,152,0.25)", zerolinecolor: "rgba(138,143,152,0.6)" };
  const walls = { ...lines, showbackground: false, gridcolor: "rgb(150,155,162)" };
  figure.layout.template = {
    layout: {
      font: { color: getComputedStyle(host).color, family: getComputedStyle(host).fontFamily },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      xaxis: { ...lines, showgrid: false },
      yaxis: lines,
      scene: { xaxis: walls, yaxis: walls, zaxis: walls },
    },
  };
  host.style.height = `${figure.layout.height}px`;
  const config = { displayModeBar: false, responsive: true, scrollZoom: false };
  const ready = library(data.library);
  const draw = (Plotly) => host.isConnected && Plotly.react(host, figure.data, figure.layout, config);
  clearTimeout(host.timer);
  if (data.delay) host.timer = setTimeout(() => ready.then(draw), data.delay);
  else ready.then(draw);
  return () => ready.then((Plotly) => Plotly.purge(host)); // a browser allows only a few WebGL contexts
}
