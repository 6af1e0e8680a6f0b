// Lesson 7. The app supplies the solver's iterations, and each is shown in four steps.

const [ADD, DECOMPOSE, CLIP, READ] = [0, 1, 2, 3];
const STEP_NAMES = ["add y to the diagonal", "decompose", "clip", "read off the residual"];
const SMALLEST_RESIDUAL = 1e-16; // zero has no place on a log axis

// The axis is logarithmic on both sides of zero, so that 50 and −0.001 both show. It stays still from step to step.
function spectrumPanel({ iterations, ranks }, k, step) {
  const all = iterations.flatMap((each) => each.eigenvalues), [least, most] = [Math.min(...all, 0), Math.max(...all)];
  const finest = Math.min(iterations[0].negatives ? Math.floor(Math.log10(-least)) : 0, -1); // the power where it turns linear
  const height = (value) => Math.asinh((2 * value) / 10 ** finest);
  const decades = Math.max(Math.floor(Math.log10(most)) - finest, 0), stride = Math.ceil((decades + 1) / 3);
  const powers = Array.from({ length: Math.floor(decades / stride) + 1 }, (_, at) => 10 ** (finest + at * stride));
  const ticks = [-powers[0], 0, ...powers].map((value) => [height(value), roughly(value)]);

  const { eigenvalues, negatives } = iterations[k], size = ranks.at(-1), width = clamp(90 / ranks.length, 1.5, 14);
  const negative = step === ADD ? 0 : negatives, isClipped = step >= CLIP; // they are not known before it is decomposed
  const stems = ranks.map((rank, at) => [[rank, 0], [rank, height(eigenvalues[at])]]);
  const below = stems.filter((_, at) => ranks[at] <= negative), bars = { width, cap: "butt" };
  const marks = [
    line("kept", [], step === ADD ? "neutral" : "after", { ...bars, paths: stems.slice(below.length) }),
    line("negative", [], "violated", { ...bars, paths: below, opacity: isClipped ? 0.25 : 1 }),
    line("clipped", [], "after", { width: Math.max(width, 4), paths: isClipped ? below.map(([foot]) => [foot, foot]) : [] }),
  ];
  if (negative) {
    const text = `${negatives} ${isClipped ? "clipped to 0" : "negative"}`;
    marks.push(note(text, [1 + 0.05 * size, height(eigenvalues[0]) / 2], isClipped ? "after" : "violated"));
  }
  return {
    name: "The spectrum",
    x: [0.5 - 0.02 * size, 1.02 * size + 0.5],
    y: [Math.min(height(least), ticks[0][0]) - 0.5, height(most) + 0.5],
    up: { title: "spectrum, smallest first", ticks },
    marks,
  };
}

function residualPanel({ iterations }, known) {
  const heights = iterations.map(({ residual }, k) => [k, Math.log10(Math.max(residual, SMALLEST_RESIDUAL))]);
  const level = Math.log10(iterations[0].tolerance), last = Math.max(iterations.length - 1, 1);
  const all = [level, ...heights.map(([, height]) => height)], y = [Math.min(...all) - 1.5, Math.max(...all, 0) + 1.5];
  const marks = [
    line("tolerance", [[0, level], [last, level]], "neutral", { width: 2, dash: "7 7", labelAt: [0, level], side: "above right" }),
    ...(known ? trail("residual", heights.slice(0, known), "violated", { label: "" }) : []),
  ];
  return {
    name: "The residual by iteration",
    x: [-0.06 * last, 1.06 * last],
    y,
    across: { title: "iteration", ticks: countTicks(iterations.length - 1) },
    up: { title: "length of the residual", ticks: ticksAt([-16, -12, -8, -4, 0, 4].filter((at) => y[0] < at && at < y[1]), powerOfTen) },
    marks,
  };
}

function stepInWords({ iterations, solved }, k, step) {
  const { negatives, eigenvalues, residual } = iterations[k];
  if (step === ADD) return k ? "Newton’s method chose this y from the last residual." : "y starts at zero, so this is C itself.";
  if (step === DECOMPOSE) {
    if (!negatives) return "No eigenvalue is negative.";
    return `It has ${counted(negatives, "negative eigenvalue")}, down to ${roughly(eigenvalues[0])}.`;
  }
  if (step === CLIP) return negatives ? "Now the matrix is semidefinite, but every entry may have moved." : "Nothing changes.";
  const size = `Its length is ${roughly(residual)}`;
  if (k < iterations.length - 1) return `${size}, so the solver goes on.`;
  if (!solved) return `${size}. The solver was stopped here, so this is not the answer yet.`;
  return `${size}, within the tolerance: ${k ? "this is the nearest correlation matrix" : "C needs no repair"}.`;
}

FIGURES.own_matrix = (state, numbers) => {
  const { iterations, labels, notes } = numbers, last = STEP_NAMES.length * iterations.length - 1;
  const place = Math.min(state.step, last), k = Math.floor(place / STEP_NAMES.length), step = place % STEP_NAMES.length;
  const { y, shifted, clipped, excess } = iterations[k];
  const table = {
    name: "The matrix",
    labels,
    heading: step < CLIP ? "C with y on its diagonal" : "X(y), after clipping",
    rows: step < CLIP ? shifted : clipped,
    diagonal: { [ADD]: "before", [READ]: "violated" }[step],
    side: step === READ ? { title: "residual", texts: excess.map(roughly) } : { title: "y", texts: y.map((each) => fixed(each, 4)) },
  };
  return {
    panels: [table, spectrumPanel(numbers, k, step), residualPanel(numbers, step === READ ? k + 1 : k)],
    layout: "table-first",
    caption: [[`Iteration ${k}: ${STEP_NAMES[step]}.`], ` ${stepInWords(numbers, k, step)}`, html("br"), html("span", { class: "aside" }, notes.join(" "))],
    last,
    reached: { round: place >= READ, end: place === last },
  };
};
