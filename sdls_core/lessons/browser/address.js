// The page's address holds the lesson and its settings. One that is at its start is left out.

const tidy = (value) => Number(value.toFixed(10));

// The nearest value that a slider or a player can take. Other settings have only the values that they offer.
function settled(setting, value) {
  if (typeof value !== "number") return value;
  const { low = 0, high, step = 1 } = setting;
  return tidy(clamp(Math.round(value / step) * step, low, high));
}

// The value that a link's text stands for, or undefined; and what it could have said.
function parsed(setting, text) {
  if (setting.kind === "choice") return [setting.options.find((each) => each === text), `one of ${setting.options.join(", ")}`];
  if (setting.kind === "toggle") return [new Map([["true", true], ["false", false]]).get(text.toLowerCase()), "true or false"];
  const { low = 0, high } = setting, value = text.trim() ? Number(text) : NaN;
  return [low <= value && value <= high ? value : undefined, `a number from ${low} to ${high}`];
}

// The settings that the address gives a lesson, and a sentence for each that could not be followed.
function linkedSettings(lesson, query) {
  const state = {}, problems = [];
  for (const setting of lesson.settings) {
    const { key, start } = setting, text = query.get(key);
    const [value, allowed] = text === null ? [start] : parsed(setting, text);
    state[key] = value ?? start;
    if (value === undefined) {
      problems.push(`The link has ${key}=${text}, which is not ${allowed}. It starts at ${start} instead.`);
    } else if ((setting.only_steps || setting.kind === "player") && settled(setting, value) !== value) {
      state[key] = settled(setting, value);
      problems.push(`The link has ${key}=${text}, but it moves in steps of ${setting.step ?? 1}. It is at ${state[key]} instead.`);
    }
  }
  return { state, problems };
}

function addressOf(number, lesson, state = {}) {
  const query = new URLSearchParams({ lesson: number });
  for (const { key, start } of lesson.settings) {
    if (key in state && state[key] !== start) query.set(key, state[key]);
  }
  return `?${query}`;
}
