// One control for each kind of setting. It has an `element`, and `show` makes it follow a value and a scene.
// `set` takes the value that the reader chose.

function rangeControl(setting, set) {
  const { low = 0, high, step = 1 } = setting;
  const input = html("input", { type: "range", min: low, max: high, step });
  const name = html("span"), reading = html("span", { class: "reading", "aria-hidden": true });
  input.oninput = () => set(Number(input.value));
  return {
    element: html("label", { class: "slider" }, name, reading, input),
    input,
    show(value, scene, text = withMinus(value)) {
      name.textContent = scene.labels?.[setting.key] ?? setting.label;
      reading.textContent = text;
      input.value = value;
    },
  };
}

function choiceControl(setting, set) {
  const inputs = setting.options.map((value) => html("input", { type: "radio", name: setting.key, value }));
  for (const input of inputs) input.onchange = () => set(input.value);
  const options = html("div", {}, ...inputs.map((input) => html("label", {}, input, input.value)));
  return {
    element: html("fieldset", { class: "choice" }, html("legend", {}, setting.label), options),
    show: (value) => inputs.forEach((input) => (input.checked = input.value === value)),
  };
}

function toggleControl(setting, set) {
  const input = html("input", { type: "checkbox" });
  input.onchange = () => set(input.checked);
  return { element: html("label", { class: "toggle" }, input, setting.label), show: (value) => (input.checked = value) };
}

function playerControl(setting, set) {
  let step = 0, last = 0, timer = null;
  const goTo = (to) => set(to >= last ? setting.high : to); // at the end, it stays there when the end moves
  const byHand = (to) => {
    pause();
    goTo(to);
  };
  const slider = rangeControl(setting, byHand);
  const [reset, next, play] = ["Reset", "Step", "Play"].map((text) => html("button", { type: "button" }, text));

  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  }

  reset.onclick = () => byHand(0);
  next.onclick = () => byHand(step + 1);
  play.onclick = () => {
    if (timer) return pause();
    if (step >= last) goTo(0);
    play.textContent = "Pause";
    timer = setInterval(() => (step + 1 < last ? goTo(step + 1) : byHand(last)), 1000 * setting.seconds);
  };
  return {
    element: html("div", { class: "player" }, slider.element, reset, next, play),
    pause,
    show(value, scene) {
      [step, last] = [Math.min(value, scene.last), scene.last];
      slider.input.max = last;
      slider.show(step, scene, `${step} of ${last}`);
      next.setAttribute("aria-disabled", step >= last); // a disabled button would drop the keyboard's focus
    },
  };
}

const CONTROLS = { slider: rangeControl, choice: choiceControl, toggle: toggleControl, player: playerControl };
