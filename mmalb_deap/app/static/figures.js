// The plan in figures and words: the tiles, the verdict, the broken rules and the remarks.

import { select } from "./chart.js";
import { button, byId, classes, count, fill, h } from "./dom.js";
import { doubt } from "./questions.js";
import { index, show, state } from "./store.js";

const tile = ({ name, value, note, unit }) =>
  h(
    "div",
    {},
    h("dt", {}, name),
    h("dd", { class: "value" }, value, unit && [" ", h("small", {}, unit)]),
    (note || "\u00a0").split("\n").map((line) => h("dd", { class: "muted" }, line)),
  );

const callout = (tone, text) => h("p", { class: classes("callout", tone), id: "verdict", role: "status" }, text);

export function drawFigures() {
  const { plan, search } = state;
  const bound = search?.bound && { name: "Lower bound", value: search.bound, note: "so far" };
  const tiles = plan && (bound ? plan.tiles.toSpliced(1, 0, bound) : plan.tiles);
  const verdict = search
    ? callout("busy", doing(search))
    : plan && callout(plan.verdict.tone, [plan.verdict.text, plan.solved, plan.vacancies].filter(Boolean).join(" "));
  fill(byId("figures"), plan && [h("dl", { class: "tiles" }, tiles.map(tile)), verdict]);
  fill(byId("empty"), !plan && withoutPlan());
  byId("plot").hidden = byId("details").hidden = !plan;
}

const doing = ({ note, bound }) =>
  note || (bound ? "Searching. This is the best line so far." : "Starting the search…");

function withoutPlan() {
  const { line, search } = state;
  if (search) return callout("busy", doing(search));
  if (line.doubtCount) return [h("h2", {}, `${count(line.doubtCount, "thing")} to settle`), line.doubts.map(doubt)];
  if (!line.tasks) {
    const toSheet = button("Show the sheet", () => show({ view: "sheet" }));
    const error = h("p", { class: "callout bad message" }, line.error);
    return [h("h2", {}, "No line fits these settings"), error, toSheet];
  }
  const next = line.canSolve
    ? "Check the settings on the left"
    : "Give a cycle time, a working time or a number of stations";
  return [h("h2", {}, line.summary), h("p", { class: "muted" }, `${next}, and press Solve.`)];
}

export function drawRules() {
  const { broken = [], brokenCount } = state.plan ?? {};
  const rule = ({ text, tasks: [task = null], station }) =>
    h(
      "li",
      {},
      button(text, () => select(task, station ?? index.stationOf.get(task)), { class: "plain" }),
    );
  const more = brokenCount > broken.length && h("li", {}, `And ${brokenCount - broken.length} more.`);
  fill(
    byId("rules"),
    broken.length > 0 && [h("h3", {}, count(brokenCount, "broken rule")), h("ul", {}, broken.map(rule), more)],
  );
}

export function drawRemarks() {
  if (!state.plan) return;
  const { sequence, sequenceIsCut, remarks } = state.plan;
  let launched = 0;
  const run = ([name, units]) => {
    launched += units;
    const { colour, ink } = state.line.models.find((model) => model.name === name);
    return h(
      "li",
      { style: { "--model": colour, "--on-model": ink } },
      h("span", {}, launched - units + 1),
      h("bdi", {}, name, units > 1 && ` ×${units}`),
    );
  };
  fill(
    byId("remarks"),
    state.line.models.length > 1 && [
      h("h3", {}, "Launch sequence"),
      h("ol", { class: "units" }, sequence.map(run), sequenceIsCut && "…"),
    ],
    remarks.map((text) => h("p", { class: "small muted" }, text)),
  );
}
