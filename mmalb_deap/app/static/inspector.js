// The selected task, and the work list of its station.

import { select } from "./chart.js";
import { button, byId, classes, count, fill, h } from "./dom.js";
import { shownSeries } from "./geometry.js";
import { act, index, state, ui } from "./store.js";

const MOST_COLUMNS = 4;

const isPinned = (id) => state.plan.pins.includes(id);

export const togglePin = (id) => act("pin", () => ({ tasks: [id], on: !isPinned(id) }));

export function drawInspector() {
  if (!state.plan) return;
  const task = index.tasks.get(ui.task);
  const { pins } = state.plan;
  fill(
    byId("inspector"),
    h(
      "fieldset",
      { disabled: Boolean(state.search) },
      h("div", {}, task && aboutTask(task)),
      h("div", {}, ui.station ? aboutStation(ui.station) : !task && hint()),
      pins.length > 0 &&
        h(
          "p",
          { class: "spread small" },
          h("span", {}, `${count(pins.length, "task")} pinned`),
          button("Unpin all", () => act("pin", { tasks: pins, on: false }), { class: "link" }),
        ),
    ),
  );
}

const hint = () => [
  h("h3", {}, "Make it yours"),
  h(
    "p",
    { class: "small muted" },
    "Click a task or a station to see it. Pin the tasks that have to stay where they are, and solve again around them.",
  ),
];

const taskLink = (id) =>
  button(h("bdi", {}, id), () => select(id, index.stationOf.get(id)), {
    class: "chip",
    title: `${index.tasks.get(id).name} (station ${index.stationOf.get(id) ?? "none"})`,
  });

function aboutTask({ id, name, after, before, rules, machine, today }) {
  const fact = (term, ...content) => [h("dt", {}, term), h("dd", {}, content)];
  const onsubmit = (event) => {
    event.preventDefault();
    const station = Number(event.target.elements.station.value);
    if (Number.isInteger(station))
      act("move", { task: id, station }).then(() => select(id, index.stationOf.get(id)));
  };
  return [
    h("h3", {}, "Task ", h("bdi", {}, id), name && [": ", h("bdi", {}, name)]),
    h(
      "dl",
      { class: "facts small" },
      after.length > 0 && fact("After", after.map(taskLink)),
      before.length > 0 && fact("Before", before.map(taskLink)),
      machine && fact("Machine", h("bdi", {}, machine)),
      rules && fact("Rules", rules),
      today && fact("Today", `station ${today}`),
    ),
    h(
      "form",
      { class: "spread", onsubmit },
      button(isPinned(id) ? "Unpin" : "Pin here", () => togglePin(id), {
        disabled: !ui.station,
        title: "P, or a double click",
      }),
      h(
        "span",
        {},
        h("span", { class: "small muted" }, "Station "),
        h("input", {
          type: "text",
          name: "station",
          value: ui.station ?? "",
          inputmode: "numeric",
          pattern: "\\d+",
          required: true,
          "aria-label": "Station to move to",
        }),
        h("button", {}, "Move"),
      ),
    ),
  ];
}

function aboutStation(number) {
  const { tasks, texts, over, copies, machines, state: condition } = state.plan.stations[number - 1];
  const series = shownSeries().slice(0, MOST_COLUMNS);
  const head = ({ name, colour }) => h("th", { style: { "--model": colour }, title: name }, h("bdi", {}, name));
  const row = (id) => {
    const task = index.tasks.get(id);
    const label = [h("b", {}, h("bdi", {}, id)), " ", h("bdi", {}, task.name)];
    return h(
      "tr",
      { class: classes(id === ui.task && "selected", isPinned(id) && "pinned") },
      h(
        "th",
        {},
        button(label, () => select(id, number), { class: "plain", title: task.name }),
      ),
      series.map(({ at }) => h("td", {}, task.times[at] ? task.texts[at] : "–")),
    );
  };
  const allPinned = tasks.every(isPinned);
  const link = (label, action, body) => button(label, () => act(action, body), { class: "link" });
  return [
    h(
      "h3",
      {},
      `Station ${number} `,
      h("em", { class: classes("small", condition === "overloaded" && "over") }, condition),
    ),
    tasks.length > 0 &&
      h(
        "table",
        { class: "work" },
        h("thead", {}, h("tr", {}, h("th"), series.map(head))),
        h("tbody", {}, tasks.map(row)),
        h(
          "tfoot",
          {},
          h(
            "tr",
            {},
            h("th", {}, copies > 1 ? `Load, each of ${copies}` : "Load"),
            series.map(({ at }) => h("td", { class: classes(over[at] && "over") }, texts[at])),
          ),
        ),
      ),
    machines.length > 0 && h("p", { class: "small muted" }, `Machines: ${machines.join(", ")}`),
    h(
      "p",
      { class: "spread small" },
      tasks.length
        ? link(allPinned ? "Unpin these" : "Pin these", "pin", { tasks, on: !allPinned })
        : link("Remove this station", "station", { number, change: "remove" }),
      link("Insert a station before", "station", { number, change: "insert" }),
    ),
  ];
}
