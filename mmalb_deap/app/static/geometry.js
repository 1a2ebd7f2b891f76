// Where things lie on the chart. These are pixels only: every time and load comes from the server.

import { byId } from "./dom.js";
import { state, ui } from "./store.js";

export const FOOT = 26;
export const HEAD = 22;
const NEW_STATION = 34;
// The width of a bar and of a station: the least that can be grabbed, the least that can be read, and the usual.
const SQUEEZED = [5, 18];
const READABLE = [14, 36];
const USUAL = [24, 80];
const WIDEST_STATION = 230;
const LEAST_GAP = 6;
const MOST_MODELS_SIDE_BY_SIDE = 8;
const HEADROOM = 1.14;
const MEAN = { name: "Average unit", colour: "#0b5a8f", ink: "#ffffff" };

/** The models, and last their mean. `at` is the place of each in any list of times. */
export const allSeries = () => [...state.line.models, MEAN].map((model, at) => ({ ...model, at }));

export const fitSideBySide = () => state.line.models.length <= MOST_MODELS_SIDE_BY_SIDE;

export function shownSeries() {
  const all = allSeries();
  return all[ui.series] ? [all[ui.series]] : fitSideBySide() ? all.slice(0, -1) : all.slice(-1);
}

export function geometry() {
  const { stations, cycleTime, window } = state.plan;
  const { clientWidth, clientHeight, scrollLeft } = byId("chart");
  const series = shownSeries();
  const needs = ([bar, station]) => Math.max(station, bar * series.length + LEAST_GAP);
  const room = Math.floor((clientWidth - NEW_STATION) / stations.length);
  const canZoom = room >= needs(SQUEEZED) && room < needs(USUAL);
  const isWhole = canZoom ? (ui.whole ?? room >= needs(READABLE)) : room >= needs(USUAL);
  const step = isWhole ? Math.min(WIDEST_STATION, room) : needs(USUAL);
  const gap = Math.max(LEAST_GAP, Math.round(0.14 * step));
  const highest = stations.reduce((most, { needed }) => Math.max(most, ...needed), cycleTime.time);
  // A window far above every load would only flatten the chart.
  const top = HEADROOM * Math.max(highest, window && window.time < 1.5 * highest ? window.time : 0);
  const floor = clientHeight - FOOT;
  const scale = Math.max(0, floor - HEAD) / top;
  const numberAt = (x) => Math.max(1, Math.min(stations.length + 1, Math.floor(x / step) + 1));
  const bar = (step - gap) / series.length;
  const lengths = stations.flatMap(({ texts }) => series.map(({ at }) => texts[at].length));
  const longestFigure = lengths.reduce((most, length) => Math.max(most, length), 0);
  return {
    ...{ longestFigure, series, step, gap, bar, top, floor, scale, numberAt, canZoom, isWhole },
    width: stations.length * step + NEW_STATION,
    height: clientHeight,
    first: numberAt(scrollLeft),
    last: numberAt(scrollLeft + clientWidth),
    left: (number) => (number - 1) * step,
    widthOf: (number) => (number > stations.length ? NEW_STATION : step),
    barLeft: (number, place) => (number - 1) * step + gap / 2 + place * bar,
    y: (time) => floor - time * scale,
  };
}
