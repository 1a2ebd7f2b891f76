// What the line is given: its pace, its demand and its kind. An emptied setting goes back to the file's value.

import { button, byId, fill, h } from "./dom.js";
import { act, show, state } from "./store.js";

const TARGETS = {
  cycle_time: ["Cycle time", (unit) => `The time for one unit, in ${unit}.`],
  shift_time: ["Working time", (unit) => `Without breaks, in ${unit}, for the same period as the demand.`],
  stations: ["Stations", () => "Find the shortest cycle time with this many."],
};
const KINDS = {
  each: ["Every model fits the cycle", "No unit may take longer at any station."],
  mean: ["Balanced on the average", "Heavy units run over, and light ones make up."],
  window: ["Moving line with a window", "A worker can follow a unit for this long:"],
};
const USUAL_VOLUME = "1";
const USUAL_WINDOW = "120%";

// The target whose field is shown for this reading of the line, although another one holds.
let chosen = {};

function change(changes) {
  const settings = () => {
    const { typed, values } = state.line.form;
    const all = { ...typed, ...(typeof changes === "function" ? changes(values) : changes) };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null && value !== ""));
  };
  return act("set", () => ({ settings: settings() }));
}

const input = (name, value, onValue, properties) =>
  h("input", {
    type: "text",
    name,
    value: value ?? "",
    autocomplete: "off",
    onchange: ({ target }) => onValue(target.value.trim()),
    ...properties,
  });

export function drawSettings() {
  const { form } = state.line;
  const group = (title, ...content) =>
    h("fieldset", { disabled: Boolean(state.search) }, h("legend", {}, title), content);
  const further = furtherRules(form);
  fill(
    byId("settings"),
    group("What is given", target(form)),
    group("Demand", demand(form)),
    group("Kind of line", kinds(form)),
    h(
      "details",
      {},
      h("summary", {}, "Further rules"),
      h("fieldset", { disabled: Boolean(state.search) }, further),
    ),
    Object.keys(form.typed).length > 0 &&
      button("Back to the file's settings", () => act("set", { settings: {} }), {
        class: "link small",
        disabled: Boolean(state.search),
      }),
  );
}

const targetOf = (values) => Object.keys(TARGETS).find((key) => values[key]);

function target({ values, unit }) {
  const shown = (chosen.line === state.line.key ? chosen.key : targetOf(values)) ?? "cycle_time";
  const [label, about] = TARGETS[shown];
  const choose = (key) => () => {
    chosen = { key, line: state.line.key };
    show();
    byId("target").focus();
  };
  const set = (value) => change({ cycle_time: null, shift_time: null, stations: null, [shown]: value });
  const tab = ([key, [label]]) =>
    button(key === "stations" && values.parallel_stations ? "Workers" : label, choose(key), {
      "aria-pressed": String(key === shown),
    });
  return [
    h("div", { class: "switch wide" }, Object.entries(TARGETS).map(tab)),
    input(shown, values[shown], set, { id: "target", class: "wide", "aria-label": label, inputmode: "decimal" }),
    h("p", { class: "small muted" }, about(unit)),
    h("p", { class: "small" }, values[shown] && state.line.target),
  ];
}

function demand({ values, models }) {
  const built = values.models ?? models;
  // The library wants a volume for every model that is built, or for none.
  const volumes = (names, given) => Object.fromEntries(names.map((name) => [name, given[name] || USUAL_VOLUME]));
  const setVolume = (model) => (value) =>
    change((now) => {
      const demand = volumes(built, { ...now.demand, [model]: value });
      return { demand: value || Object.values(demand).some((each) => each !== USUAL_VOLUME) ? demand : null };
    });
  const toggle = (model) => () => {
    const names = models.filter((name) => built.includes(name) !== (name === model));
    const isTyped = state.line.form.typed.demand;
    change({
      models: names.length < models.length ? names : null,
      demand: isTyped ? volumes(names, values.demand) : null,
    });
  };
  const row = (model) => {
    const isBuilt = built.includes(model);
    const colour = state.line.models?.find(({ name }) => name === model)?.colour ?? "var(--muted)";
    const isLast = isBuilt && built.length === 1;
    const tick = {
      type: "checkbox",
      checked: isBuilt,
      disabled: isLast,
      onchange: toggle(model),
      style: { "accent-color": colour },
    };
    const volume = Object.hasOwn(values.demand, model) ? values.demand[model] : "";
    return h(
      "div",
      { class: "field" },
      h("label", { title: "Untick a model that is not built" }, h("input", tick), h("bdi", {}, model)),
      // As text, a volume that was filled in for the user would run into what they are about to type there.
      input(`demand ${model}`, volume === USUAL_VOLUME ? "" : volume, setVolume(model), {
        disabled: !isBuilt,
        placeholder: USUAL_VOLUME,
        "aria-label": `Demand for ${model}`,
      }),
    );
  };
  const about = values.shift_time
    ? "Units of each model in that working time, be it a shift, a day or a week."
    : "Units of each model, or their ratio.";
  return [h("div", { class: "volumes" }, models.map(row)), h("p", { class: "small muted" }, about)];
}

function kinds({ values, hasMachines }) {
  const kind = values.window ? "window" : values.balance_on === "mean" ? "mean" : "each";
  const set = (key) => () =>
    change(key === "window" ? { window: USUAL_WINDOW, balance_on: null } : { window: null, balance_on: key });
  const option = ([key, [label, about]]) =>
    h(
      "label",
      { title: about },
      h("input", { type: "radio", name: "kind", checked: key === kind, onchange: set(key) }),
      label,
    );
  const onchange = ({ target }) => change({ parallel_stations: target.checked });
  const parallel = { type: "checkbox", checked: Boolean(values.parallel_stations), onchange };
  const setWindow = (window) => change({ window, balance_on: null });
  return [
    Object.entries(KINDS).map(option),
    h(
      "div",
      { class: "field" },
      h("p", { class: "small muted" }, KINDS[kind][1]),
      kind === "window" &&
        input("window", values.window, setWindow, {
          "aria-label": "Window, as a time or a percentage of the cycle time",
        }),
    ),
    h(
      "label",
      { title: "A station with a long task is built several times, each with a worker" },
      h("input", parallel),
      "Parallel stations",
    ),
    hasMachines && field(values, "max_machines", "Most kinds of machine at a station", "any"),
  ];
}

const field = (values, key, label, placeholder) =>
  h(
    "label",
    { class: "field" },
    h("span", {}, label),
    input(key, values[key], (value) => change({ [key]: value }), { placeholder }),
  );

function furtherRules({ values, hasDeviations, hasToday }) {
  return [
    hasToday && field(values, "max_moves", "Most tasks to move from today", "any"),
    hasDeviations && field(values, "service_level", "Chance of keeping the cycle, in %", "none"),
    field(values, "units", "Units in one sequence", "auto"),
  ];
}
