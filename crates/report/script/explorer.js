// Any model's forecasts of any series, beside the baseline's.

import { changeView } from "./address.js";
import { all, html, numberInWords, setOptions } from "./dom.js";
import { drawFans, runsOf } from "./fans.js";
import { forecastsOf, tasksOf } from "./unpack.js";

/**
 * @typedef {import("./address.js").View} ExplorerView
 * @typedef {import("./unpack.js").Forecast} OneForecast
 * @typedef {import("./unpack.js").Forecasts} AllForecasts
 * @typedef {import("./fans.js").Observation} Observed
 */

const SECONDS_A_DAY = 86400;

/** If the forecasts reach this many times as far as the observations, a linear scale would flatten those. */
const WIDE_REACH = 10;

/** @type {(seconds: number) => string} */
const durationInWords = (seconds) => (seconds % SECONDS_A_DAY ? `${numberInWords(seconds / 3600)} h` : `${seconds / SECONDS_A_DAY} d`);

/** @type {(units: string, time: number) => string} */
const timeInUnits = (units, time) => {
  if (units === "time") return new Date(1000 * time).toISOString().replace("T00:00:00.000Z", "").replace("T", " ").replace(/(:00)?\.000Z/, "");
  return units === "duration" ? durationInWords(time) : String(time);
};

/** Whole rounds that do not overlap, from the newest back. Rounds of one forecast each are joined. @type {(forecasts: OneForecast[]) => OneForecast[][]} */
const wholeRounds = (forecasts) => {
  const kept = /** @type {OneForecast[][]} */ ([]);
  for (const round of runsOf(forecasts, (a, b) => a.round === b.round).reverse()) {
    if (kept.length === 0 || round[round.length - 1].time < kept[0][0].time) kept.unshift(round);
  }
  return kept.every((round) => round.length === 1) ? [kept.flat()] : kept;
};

/** The forecasts at one place in their rounds, from 1. @type {(tasks: import("./unpack.js").Task[]) => (forecast: OneForecast) => number} */
const stepsAmong = (tasks) => {
  const steps = new Map(runsOf(tasks, (a, b) => a.round === b.round).flatMap((round) => round.map((task, index) => [`${task.round} ${task.time}`, index + 1])));
  return ({ round, time }) => steps.get(`${round} ${time}`) ?? 0;
};

/** The range of the value axis, and its unit if it is logarithmic. @type {(observed: number[], forecast: number[]) => { range: number[], logUnit: number }} */
const valueAxis = (observed, forecast) => {
  const ends = (/** @type {number[]} */ values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
  const [[low, high], [lowest, highest]] = [ends([...observed, ...forecast]), ends(observed)];
  if (!(high > low)) return { range: high === low ? [low - 1, high + 1] : [0, 1], logUnit: 0 };
  const size = Math.max(-lowest, highest);
  const isWide = size > 0 && high - low > WIDE_REACH * size;
  return { range: [low, high], logUnit: isWide ? Math.max(size / 100, ends(observed.filter(Boolean).map(Math.abs))[0] / 2) : 0 };
};

/** @type {(data: AllForecasts, model: number) => (forecast: OneForecast) => string} */
const describer = (data, model) => (forecast) => {
  const [centre, ...ends] = forecast.values.map(numberInWords);
  const [outer, inner] = data.models[model].intervals;
  const intervals = [inner && inner !== outer && `${inner} ${ends[0]} to ${ends[1]}`, outer && `${outer} ${ends[2]} to ${ends[3]}`];
  return [`${data.centreName} ${centre}`, ...intervals].filter(Boolean).join(", ");
};

/** The chart's numbers as text, for the keyboard. @type {(lines: string[]) => HTMLElement} */
const numbersList = (lines) => html("details", { class: "note" }, [html("summary", {}, ["The numbers, rounded"]), html("ul", {}, lines.map((line) => html("li", {}, [line])))]);

/**
 * `source` is the element that carries the data. The explorer's own element must be in the page before it is shown a view.
 * @type {(source: HTMLElement) => { element: HTMLElement, show: (view: ExplorerView, model: string) => void }}
 */
export const makeExplorer = (source) => {
  const data = /** @type {AllForecasts} */ (JSON.parse(String(source.dataset.forecasts)));
  const [place, ahead, fans, caption] = [html("select"), html("select"), html("div", { class: "fans" }), html("p", { class: "note" })];
  setOptions(place, data.series.map(({ key, name }) => [key, name]));
  place.addEventListener("change", () => changeView({ place: place.value }));
  ahead.addEventListener("change", () => changeView({ ahead: ahead.value }));
  const labels = [html("label", {}, [`${source.dataset.seriesName} `, place]), html("label", {}, ["draw ", ahead])];
  labels[0].hidden = data.series.length < 2;
  const element = html("div", {}, [caption, html("div", { class: "controls" }, labels), fans, ...all("p", source).map((note) => note.cloneNode(true))]);
  const timeInWords = (/** @type {number} */ time) => timeInUnits(data.units, time);

  /** @type {(view: ExplorerView, name: string) => void} */
  const show = (view, name) => {
    const model = data.models.findIndex((own) => own.name === name);
    const usual = [data.series[data.firstSeries], ...data.series].find((own) => own.forecasts[model]) ?? data.series[0];
    const series = data.series.find((own) => own.key === view.place) ?? usual;
    const tasks = tasksOf(data, series);
    // Months differ in length, so the lead times of monthly data would be many. Their steps within each round are few.
    const leads = [...new Set(tasks.map(({ round, time }) => time - round))].sort((a, b) => a - b);
    const longestRound = runsOf(tasks, (a, b) => a.round === b.round).reduce((most, round) => Math.max(most, round.length), 0);
    const byLead = data.hasTimedRounds && leads.length <= longestRound + 1;
    const aheadOf = byLead ? (/** @type {OneForecast} */ { round, time }) => time - round : stepsAmong(tasks);
    const choices = byLead
      ? leads.map((lead) => [String(lead), `${data.units === "number" ? lead : durationInWords(lead)} ahead`])
      : Array.from({ length: longestRound }, (_, index) => [String(index + 1), `step ${index + 1} of each round`]);
    setOptions(ahead, [["", "whole rounds"], ...choices]);
    [place.value, ahead.value] = [series.key, choices.some(([value]) => value === view.ahead) ? view.ahead : ""];
    labels[1].hidden = longestRound < 2;

    const models = [model, ...(data.baseline === null || data.baseline === model ? [] : [data.baseline])];
    const runs = models.map((own) => {
      const forecasts = forecastsOf(tasks, series, own);
      return ahead.value ? [forecasts.filter((forecast) => String(aheadOf(forecast)) === ahead.value).sort((a, b) => a.time - b.time)] : wholeRounds(forecasts);
    });
    const observed = series.observed.map(([time, value]) => /** @type {Observed} */ ({ time: data.times[time], value: value ?? NaN }));
    const axis = valueAxis(observed.map(({ value }) => value).filter(Number.isFinite), runs.flat(2).flatMap(({ values }) => values).filter(Number.isFinite));
    const frame = { observed, longestStep: series.longestStep, timeInWords, timeName: data.timeName, ...axis };

    const figures = models.map((own, index) => {
      const what = `${data.models[own].name}${own === data.baseline ? " (the baseline)" : ""}`;
      return html("figure", {}, [html("figcaption", {}, [runs[index].flat().length > 0 ? what : `${what} has no such forecast`])]);
    });
    fans.replaceChildren(...figures);
    for (const [index, figure] of figures.entries()) {
      const [describe, label] = [describer(data, models[index]), `The forecasts of ${data.models[models[index]].name} for ${series.name || "the series"}`];
      figure.append(drawFans(frame, runs[index], describe, Math.max(280, figure.clientWidth), label));
      figure.append(numbersList(all("title", figure).map((title) => String(title.textContent))));
    }
    const intervals = [...new Set(data.models[model].intervals)].reverse().join(" and the ");
    const dots = observed.some(({ value }) => Number.isFinite(value)) ? "Dots are the observations. " : "Nothing has been observed. ";
    const unknown = view.place && view.place !== series.key ? ` There is no ${source.dataset.seriesName} “${view.place}” here, so another is shown.` : "";
    caption.replaceChildren(html("b", {}, ["Its forecasts."]), ` ${dots}The blue line is the ${data.centreName}${intervals ? `, within the ${intervals}` : ""}.`, html("b", {}, [unknown]));
  };
  return { element, show };
};
