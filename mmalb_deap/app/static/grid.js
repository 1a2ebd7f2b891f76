// The sheet as it was read, a page at a time. A column's role, a row's role and a cell's text can be changed.

import { json } from "./api.js";
import { button, byId, classes, fill, h } from "./dom.js";
import { act, complain, state } from "./store.js";

const ROLE_NAMES = {
  task: "task id",
  ignore: "not used",
  part: "part of a time",
  reading: "stopwatch reading",
  ticks: "a model's ticks",
  arcs: "order of the tasks",
};
const SKIPPED = "Read as: this model skips the task. If that is wrong, click the cell and fill it in.";
const ROW_NAMES = { task: "a task", ignore: "to be left out", part: "part of the task above" };

let page = null;
let asked = { key: null, id: null, name: null, row: 0, column: 0 };
let picked = null; // the labels of a row and a column

const columnNumber = (letters) => [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;

async function load(changes) {
  const mine = (asked = { ...asked, ...changes, key: state.line.key, id: state.id });
  const answer = await json("sheet", { name: asked.name, row: asked.row, column: asked.column }).catch(complain);
  if (mine !== asked || !answer) return;
  page = answer;
  draw();
}

/** Show a place of the file, which is counted as the user counts. */
export async function goTo({ sheet, row, column }, { edit = false } = {}) {
  await load({ name: sheet, row: (row ?? 1) - 1, column: columnNumber(column ?? "A") });
  const labels = [row && String(row), column];
  pick(...(page.turned ? labels.reverse() : labels), edit);
  byId("grid").querySelector(".picked")?.scrollIntoView({ block: "center", inline: "nearest" });
}

function pick(row, column, edit) {
  picked = { row, column };
  draw();
  if (edit) byId("cell-text")?.select();
}

export function drawGrid() {
  if (asked.id !== state.id) {
    [page, picked] = [null, null];
    fill(byId("grid"));
    load({ name: null, row: 0, column: 0 });
  } else if (asked.key !== state.line.key) load({});
}

function draw() {
  if (!page.rows.length)
    return fill(byId("grid"), h("p", { class: "muted nothing" }, page.unread || "No cells to show."), foot());
  fill(
    byId("grid"),
    editor(),
    h(
      "div",
      { class: "cells" },
      h(
        "table",
        {},
        h("thead", {}, h("tr", {}, h("th"), page.columns.map(columnHead))),
        h("tbody", {}, page.rows.map(row)),
      ),
    ),
    foot(),
  );
}

function columnHead({ label, role, inTable, aside, mark }, column) {
  const roles = [...new Set([...state.line.columnRoles, role || "ignore"])];
  const option = (value) =>
    h("option", { value, selected: value === (role || "ignore") }, ROLE_NAMES[value] ?? value);
  const onchange = ({ target }) => act("column", { sheet: page.name, column, role: target.value });
  const isPicked = picked && !picked.row && picked.column === label;
  // A reading that has stopped early has given no column a role.
  const isOpen = !page.columns.some((each) => each.role);
  return h(
    "th",
    { class: classes(role && "used", mark, isPicked && "picked"), title: aside && `Set aside: ${aside}` },
    h("span", {}, label),
    inTable &&
      h(
        "select",
        { onchange, "aria-label": `Role of column ${label}` },
        isOpen
          ? [
              h("option", { value: "" }, "choose…"),
              roles.map((value) => h("option", { value }, ROLE_NAMES[value] ?? value)),
            ]
          : roles.map(option),
      ),
  );
}

function row({ label, role, aside, mark, cells }) {
  const isTitle = !role && cells.filter(({ text }) => text).length === 1;
  const cell = ({ text, role, mark, edited, struck, skipped }, at) => {
    const column = page.columns[at].label;
    const isPicked = picked?.row === label && picked.column === column;
    const looks = classes(
      role ? "used" : "aside",
      mark,
      edited && "edited",
      struck && "struck",
      isPicked && "picked",
    );
    const use = role ? `Read as: ${ROLE_NAMES[role] ?? role}` : aside || page.columns[at].aside;
    return h(
      "td",
      { class: looks, title: skipped ? SKIPPED : use, onclick: () => pick(label, column, true) },
      h("bdi", {}, text),
      skipped && h("span", { class: "skipped" }, "skips"),
    );
  };
  const onclick = () => pick(label, page.columns[0].label, true);
  return h(
    "tr",
    { class: classes(role && `of-${role}`, isTitle && "title", mark) },
    h(
      "th",
      { class: classes(picked?.row === label && !picked.column && "picked") },
      button(label, onclick, {
        class: "plain",
        tabindex: picked?.row === label || (!picked && label === page.rows[0].label) ? 0 : -1,
      }),
    ),
    cells.map(cell),
  );
}

function editor() {
  const line = page.rows.find(({ label }) => label === picked?.row);
  if (!page.editable || !line) {
    const click = page.isTable ? "Pick a column's role from its list, or click" : "Click";
    const hint = page.editable
      ? `Grey cells are not used. ${click} a cell to correct it.`
      : "This file is no table. Here is the line that it holds.";
    return h("div", { class: "editor small muted" }, hint);
  }
  const at = Math.max(
    0,
    page.columns.findIndex(({ label }) => label === picked.column),
  );
  const { address, text } = line.cells[at];
  const onsubmit = (event) => {
    event.preventDefault();
    act("cell", { address, text: byId("cell-text").value });
  };
  const onkeydown = (event) => {
    const [down, right] =
      { ArrowUp: [-1, 0], ArrowDown: [1, 0], PageUp: [0, -1], PageDown: [0, 1] }[event.key] ?? [];
    const [next, column] = [page.rows[page.rows.indexOf(line) + down], page.columns[at + right]];
    if (!next || !column) return;
    event.preventDefault();
    pick(next.label, column.label, true);
    byId("grid").querySelector("td.picked").scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  const now = line.role ? (ROW_NAMES[line.role] ?? "the header") : line.aside || "no task";
  const option = (value) => h("option", { value }, ROW_NAMES[value] ?? `the ${value}`);
  return h(
    "form",
    { class: "editor", onsubmit },
    h("label", { for: "cell-text" }, `Cell ${address}`),
    h("input", { id: "cell-text", name: address, type: "text", value: text, autocomplete: "off", onkeydown }),
    h("button", {}, "Read it so"),
    h("label", { for: "row-role" }, `Row ${line.label} is`),
    h(
      "select",
      { id: "row-role", onchange: ({ target }) => act("row", { address: line.address, role: target.value }) },
      h("option", { value: "" }, `${now} (as read)`),
      state.line.rowRoles.map(option),
    ),
  );
}

function foot() {
  const { names, name, first, perPage, total, rows, hiddenColumns, isTable, holdsOrder } = page;
  const tab = (other) =>
    button(h("bdi", {}, other), () => ((picked = null), load({ name: other, row: 0, column: 0 })), {
      "aria-pressed": String(other === name),
    });
  const use = (label, holds) => button(label, () => act("table", { sheet: name, holds }));
  const turn = (label, row) =>
    button(label, () => load({ name, row, column: row }), { disabled: row < 0 || row >= total });
  return h(
    "footer",
    { class: "small" },
    names.length > 1 && h("div", { class: "switch" }, names.map(tab)),
    names.length > 1 &&
      !isTable && [
        use("Read the tasks from this sheet", "tasks"),
        !holdsOrder && use("Read their order from this sheet", "order"),
      ],
    h("span", { class: "muted" }, hiddenColumns > 0 && `${hiddenColumns} more columns are not shown.`),
    total > perPage && [
      `Rows ${first + 1} to ${first + rows.length} of ${total}`,
      turn("Earlier", first - perPage),
      turn("Later", first + perPage),
    ],
  );
}
