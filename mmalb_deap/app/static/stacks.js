// One station of the chart: a stack of tasks for each model, and what it would mean to drop the held task there.

import { classes, s } from "./dom.js";
import { FOOT, HEAD } from "./geometry.js";
import { kindAt } from "./holding.js";
import { index, state, ui } from "./store.js";

const LETTER = 6.4; // the width of an average letter, in pixels
const LINE = 13;
const WIDE_ENOUGH_FOR_NAMES = 50;
const THINNEST_WITH_A_FIGURE = 11;
const SIGNS = { fits: "✓", breaks: "!", order: "✕" };
const PIN = "M-3-5h6v1l-1 .6v2.6l2 1.8v1h-3.4v3.5l-.6 1-.6-1v-3.5h-3.4v-1l2-1.8v-2.6l-1-.6z";

const cut = (text, width) => {
  const letters = Math.floor(width / LETTER);
  return text.length <= letters ? text : letters > 2 ? `${text.slice(0, letters - 1)}…` : "";
};

/** The lines of a task's label: its id, and as much of its name as the box holds. */
function labelOf({ id, name }, width, height) {
  const room = Math.floor((height + 2) / LINE);
  if (!name || width < WIDE_ENOUGH_FOR_NAMES) return [cut(id, width)].slice(0, room);
  if (room < 2) return [cut(`${id} ${name}`, width)].slice(0, room);
  const lines = [];
  for (const word of name.split(" ")) {
    const joins = lines.length === room - 1 || (lines.length && `${lines.at(-1)} ${word}`.length * LETTER <= width);
    lines.push(joins ? `${lines.pop()} ${word}` : word);
  }
  return [id, ...lines].map((line) => cut(line, width));
}

export function station(number, place) {
  const about = state.plan.stations[number - 1];
  const middle = place.left(number) + place.step / 2;
  const marks = marksOf(number);
  const isBroken = state.plan.broken.some((rule) => rule.station === number);
  return s(
    "g",
    {
      class: classes("station", isBroken && "broken", number === ui.station && "selected"),
      "data-station": number,
    },
    column(number, place),
    s(
      "text",
      { class: "number", x: middle, y: place.floor + FOOT - 8 },
      number,
      about.copies > 1 &&
        s("tspan", place.step < WIDE_ENOUGH_FOR_NAMES ? { x: middle, y: HEAD + 10 } : {}, ` ×${about.copies}`),
    ),
    place.series.map((series, at) => stack(about, series, place.barLeft(number, at), place, marks)),
    !about.tasks.length && s("text", { class: "vacant", x: middle, y: place.floor - 12 }, about.state),
    state.line.moving && place.series.length > 1 && about.tasks.length > 0 && meanMark(number, about, place),
    number === ui.held?.target && number !== ui.held.from && preview(number, about, place),
  );
}

export function newStation(number, place) {
  const middle = place.left(number) + place.widthOf(number) / 2;
  return s(
    "g",
    { class: "station new", "data-station": number },
    column(number, place),
    s("text", { class: "number", x: middle, y: place.floor + FOOT - 8 }, "+"),
    s(
      "text",
      { class: "vacant", transform: `translate(${middle + 4} ${place.floor / 2}) rotate(-90)` },
      "new station",
    ),
  );
}

function column(number, { left, widthOf, height }) {
  const kind = kindAt(number);
  const [x, width] = [left(number), widthOf(number)];
  return s(
    "g",
    { class: classes("column", kind, number === ui.held?.target && "target") },
    s("rect", { x: x + 1.5, y: 1, width: width - 3, height: Math.max(0, height - 2), rx: 5 }),
    SIGNS[kind] && s("text", { x: x + width / 2, y: HEAD - 4 }, SIGNS[kind]),
  );
}

function marksOf(number) {
  const { pins, broken, comparison } = state.plan;
  const selected = index.tasks.get(ui.task);
  return {
    pinned: new Set(pins),
    broken: new Set(broken.flatMap(({ tasks }) => tasks)),
    moved: new Set(comparison?.moved.filter(({ to }) => to === number).map(({ task }) => task)),
    linked: new Set(selected ? [...selected.after, ...selected.before] : []),
  };
}

function stack(about, series, x, place, marks) {
  const { at, colour, ink } = series;
  const { bar, y, scale, longestFigure } = place;
  // The copies of a station take turns, so the chart shows each worker's share.
  const share = (task) => task.times[at] / about.copies;
  let below = 0;
  const boxes = about.tasks
    .map((id) => index.tasks.get(id))
    .filter(({ times }) => times[at])
    .map((task) =>
      box(task, series, { x, y: y((below += share(task))), width: bar, height: share(task) * scale }, marks),
    );
  const [load, needed] = [about.times[at], about.needed[at] ?? about.times[at]];
  const isOver = about.over[at] ?? about.state === "overloaded";
  // Figures that are wider than the bars stand upright. Where even those would touch, only the highest is written.
  const lieFlat = longestFigure * LETTER + 2 <= bar;
  const isUpright = !lieFlat && bar >= THINNEST_WITH_A_FIGURE;
  const highest = place.series.reduce((one, other) => (about.times[other.at] > about.times[one.at] ? other : one));
  const length = about.texts[at].length * LETTER;
  const fits = lieFlat || isUpright || (at === highest.at && length <= place.step);
  // A figure that the line of the cycle time would strike through goes above that line.
  const cycle = y(state.plan.cycleTime.time);
  const top = y(needed) >= cycle && y(needed) < cycle + (isUpright ? length + 4 : LINE + 2) ? cycle : y(needed);
  const transform = `translate(${x + bar / 2} ${top - 4})${isUpright ? " rotate(-90)" : ""}`;
  return s(
    "g",
    { style: { "--model": colour, "--on-model": ink } },
    boxes,
    needed > load &&
      s("rect", { class: "margin", x: x + 1, y: y(needed), width: bar - 2, height: (needed - load) * scale }),
    load > 0 &&
      (fits || isOver) &&
      s(
        "text",
        { class: classes("load", isOver && "over", isUpright && "upright"), transform },
        fits ? about.texts[at] : "▼",
      ),
  );
}

function box(task, { at, name }, { x, y, width, height }, marks) {
  const looks = Object.keys(marks).filter((mark) => marks[mark].has(task.id));
  const isHeld = ui.held?.tasks.includes(task.id);
  const isPinned = marks.pinned.has(task.id);
  const label = labelOf(task, width - 2, height);
  const line = (text, n) =>
    s(
      "text",
      { class: n > 0 && "name", x: x + width / 2, y: y + height / 2 + 4 + LINE * (n - (label.length - 1) / 2) },
      text,
    );
  return s(
    "g",
    { class: classes("task", ...looks, task.id === ui.task && "selected", isHeld && "held"), "data-task": task.id },
    s("title", {}, `${task.id} ${task.name}\n${name}: ${task.texts[at]}`),
    s("rect", { x: x + 0.5, y: y + 0.5, width: width - 1, height: Math.max(0.5, height - 1) }),
    (task.id === ui.task || marks.broken.has(task.id) || marks.linked.has(task.id)) &&
      s("rect", { class: "outline", x: x + 1.5, y: y + 1.5, width: width - 3, height: Math.max(0.5, height - 3) }),
    label.map(line),
    marks.moved.has(task.id) &&
      s("path", { class: "corner", d: `M${x + 0.5} ${y + 0.5}h9l-9 ${Math.min(9, height)}z` }),
    isPinned &&
      s("path", { class: "pin", d: PIN, transform: `translate(${x + width - 6} ${y + 6}) rotate(30) scale(1.25)` }),
  );
}

function meanMark(number, about, { left, step, gap, y }) {
  const [x, level] = [left(number) + step - gap / 2, y(about.times.at(-1))];
  return s("path", { class: "mean", d: `M${x} ${level - 5}l5 5l-5 5l-5-5z` });
}

function preview(number, about, { series, barLeft, bar, y, scale }) {
  // A move that changes the copies changes every share, so nothing can be stacked on what is drawn.
  const { copies } = about;
  if (ui.held.verdicts[number]?.copies !== copies) return null;
  return series.map(({ at, colour }, place) => {
    const time = ui.held.tasks.reduce((sum, id) => sum + index.tasks.get(id).times[at], 0) / copies;
    const frame = {
      x: barLeft(number, place) + 1,
      y: y(about.times[at] + time),
      width: bar - 2,
      height: time * scale,
    };
    return time > 0 && s("rect", { class: "preview", ...frame, style: { "--model": colour } });
  });
}
