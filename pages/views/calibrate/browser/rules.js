// The list of rules, with the scenarios above it and the groups below. Users' text enters only as text nodes.
const VERBS = {
  set: "Set", shift: "Shift", aim: "Aim", lock: "Lock", free: "Free",
  min: "At least", max: "At most", within: "Within", weight: "Weight",
};
const EMPTY = "Select cells on the sheet, then say what is to happen to them: set, shift, lock, bound or weight. Each act becomes a line here.";

const announce = (name, detail) => window.dispatchEvent(new CustomEvent(name, { detail }));
const act = (detail) => announce("sdls-act", detail);
const select = (rows, columns) => announce("sdls-select", { rows, columns });

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const tool = (sign, title, onclick, more) =>
  element("button", { className: "tool", title, ariaLabel: title, onclick, ...more }, sign);

function scenarioTabs(data) {
  const tabs = data.scenarios.map(([name, title]) =>
    element("button", { role: "tab", ariaSelected: name === data.scenario, onclick: () => act({ do: "show scenario", name }) }, title));
  const field = element("input", { type: "text", placeholder: "Name, then Enter", ariaLabel: "Name of the new scenario" });
  const add = tool("+", "Add a scenario", () => {
    add.replaceWith(field);
    field.focus();
  });
  field.onkeydown = ({ key }) => {
    if (key === "Enter") act({ do: "add scenario", name: field.value });
    if (key === "Enter" || key === "Escape") field.replaceWith(add);
  };
  const remove = tool("✕", "Remove this scenario", () => act({ do: "remove scenario", name: data.scenario }));
  return [element("b", {}, "Rules"), ...tabs, add, ...(data.scenario ? [remove] : [])];
}

function ruleLine(rule, position, data) {
  const number = position + 1;
  const change = (what, more) => act({ do: "change rule", change: what, scenario: rule.scenario, at: rule.at, cells: rule.cells, ...more });
  const on = element("input", { type: "checkbox", checked: rule.isOn, ariaLabel: `Rule ${number} is on` });
  on.onchange = () => change("switch", { on: on.checked });
  const options = Object.entries(VERBS).map(([value, name]) => element("option", { value, selected: value === rule.verb }, name));
  const verb = element("select", { ariaLabel: `Kind of rule ${number}` }, ...options);
  verb.onchange = () => change("verb", { verb: verb.value });
  const value = element("input", { type: "text", className: "value", value: Number(rule.value?.toPrecision(10)), ariaLabel: `Value of rule ${number}` });
  value.onchange = () => change("value", { text: value.value });
  const show = () => rule.sides && select(...rule.sides);
  const hasNeighbour = (by) => data.rules[position + by]?.scenario === rule.scenario;
  const aim = () => window.sdlsSelection && change("aim", { ...window.sdlsSelection(), labels: data.labelsId });
  return element(
    "div",
    { className: `line ${rule.isOn ? "" : "off"} ${rule.isConflicting ? "conflict" : ""}` },
    on,
    element("span", { className: "number", title: rule.isConflicting ? "In conflict" : "" }, `${rule.isConflicting ? "!" : ""}${number}`),
    verb,
    element("button", { className: "cells", title: rule.effect ?? "", onclick: show }, rule.cells),
    data.takesValue[rule.verb] ? value : "",
    tool("◎", `Apply rule ${number} to the selection instead`, aim),
    tool("↑", `Move rule ${number} up`, () => change("move", { by: -1 }), { disabled: !hasNeighbour(-1) }),
    tool("↓", `Move rule ${number} down`, () => change("move", { by: 1 }), { disabled: !hasNeighbour(1) }),
    tool("✕", `Remove rule ${number}`, ({ detail }) => {
      if (detail < 2) change("remove"); // the second of a double click would hit the next rule
    }),
  );
}

function lines(data) {
  const tables = data.tables.map(([name, title]) =>
    element("div", { className: "line" },
      element("span", { className: "cells" }, `The ${title} from a file`),
      tool("✕", `Remove the ${title}`, () => act({ do: "remove table", name }))));
  const of = (scenario) => data.rules.flatMap((rule, at) => (rule.scenario === scenario ? [ruleLine(rule, at, data)] : []));
  const [common, own] = [[...tables, ...of("")], data.scenario ? of(data.scenario) : []];
  const say = (text) => element("p", {}, text);
  if (!common.length && !own.length) return [say(EMPTY)];
  if (data.scenarios.length === 1 || !common.length) return [...common, ...own];
  const rest = data.scenario ? [say(own.length ? "In this one" : "This one has none of its own yet."), ...own] : [];
  return [say("In every scenario"), ...common, ...rest];
}

function groupChip({ name, variables, isRemovable }) {
  return element(
    "span",
    { className: "chip" },
    element("button", { title: "Select its block", onclick: () => select(variables, variables) }, name),
    isRemovable ? tool("✕", `Remove the group ${name}`, () => act({ do: "remove group", name })) : "",
  );
}

export default function ({ data, parentElement }) {
  const part = (selector) => parentElement.querySelector(selector);
  const drawn = JSON.stringify(data);
  if (part(".rules").drawn === drawn) return; // spares a field that is being typed in
  const [focused, wasShorter] = [parentElement.activeElement?.ariaLabel, part(".rules").count < data.rules.length];
  Object.assign(part(".rules"), { drawn, count: data.rules.length });
  part("nav").replaceChildren(...scenarioTabs(data));
  const scale = data.isCovariance ? [element("p", {}, "The values of rules are correlations, and not covariances.")] : [];
  part(".lines").replaceChildren(...scale, ...lines(data));
  part("footer").replaceChildren(...(data.groups.length ? ["Groups", ...data.groups.map(groupChip)] : []));
  if (focused) [...parentElement.querySelectorAll("[aria-label]")].find((node) => node.ariaLabel === focused)?.focus();
  if (wasShorter) part(".lines").scrollTop = part(".lines").scrollHeight;
}
