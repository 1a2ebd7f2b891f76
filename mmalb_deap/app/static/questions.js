// Beside the sheet: what the reader asks, what it was told, and what it set aside.

import { button, byId, classes, count, fill, h } from "./dom.js";
import { goTo } from "./grid.js";
import { filePicker } from "./opening.js";
import { act, show, state, upload } from "./store.js";

export function drawQuestions() {
  const { line } = state;
  const list = (title, items) => items.length > 0 && h("section", {}, h("h3", {}, title), h("ul", {}, items));
  const more = line.doubtCount - line.doubts.length;
  fill(
    byId("questions"),
    h("div", {}, standing(line)),
    h("div", {}, line.doubts.map(doubt), more > 0 && h("p", { class: "muted" }, `And ${more} more.`)),
    list("Models", line.tasks ? line.models.map(model) : []),
    list("Your answers", line.answers.map(answer)),
    list(
      "Notes",
      line.notes.map((note) => h("li", {}, note)),
    ),
    list("Set aside", line.setAside.map(setAside)),
  );
}

function standing(line) {
  const onward = (label) => button(label, () => show({ view: "line" }), { class: "primary wide" });
  const callout = (tone, title, text) =>
    h(
      "div",
      { class: classes("callout", tone) },
      h("p", {}, h("b", {}, title)),
      h("p", { class: "message" }, text),
    );
  if (line.tasks) {
    const advice = "Look over the models, the role of each column, and what is set aside.";
    return [callout("good", `Read: ${line.summary}.`, advice), onward("Balance this line")];
  }
  if (line.doubtCount) {
    const title = `${count(line.doubtCount, "thing")} to settle`;
    return callout("", title, "Nothing is guessed, and your file is not changed.");
  }
  return [callout("bad", "This is no line yet.", line.error), line.form && onward("Change the settings")];
}

/** A question with its choices, wherever it is asked. */
export function doubt({ place, where, question, choices, topic }, doubt) {
  const visit = (options) => () => (show({ view: "sheet" }), goTo(place, options));
  const choice = (label, choice) => button(label, () => act("choose", { doubt, choice }));
  const isCell = place.row !== null && place.column !== null && !place.file;
  return h(
    "article",
    { class: classes("doubt", !choices.length && "fault") },
    where && button(where, visit(), { class: "link small" }),
    h("p", {}, question),
    choices.map(choice),
    isCell && button("Correct the cell…", visit({ edit: true })),
    topic === "precedence" && filePicker("The order is in another file…", (file) => upload("arcs", file)),
  );
}

const model = ({ name, colour, about }) =>
  h("li", {}, h("i", { class: "swatch", style: { "--model": colour } }), h("b", {}, h("bdi", {}, name)), `: ${about}`);

const answer = (label, answer) =>
  h(
    "li",
    { class: "spread" },
    h("span", {}, label),
    button("×", () => act("retract", { answer }), { class: "plain", "aria-label": `Take back: ${label}` }),
  );

const setAside = ({ place, where, text, reason }) =>
  h(
    "li",
    {},
    button(where, () => goTo(place), { class: "link" }),
    " “",
    h("bdi", {}, text),
    `”: ${reason}`,
  );
