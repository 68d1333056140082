// Drawing one model's forecasts of one series. No value is ever cut off.

import { numberInWords, svg } from "./dom.js";

/**
 * @typedef {import("./unpack.js").Forecast} Forecast
 * @typedef {{ time: number, value: number }} Observation
 * What the charts that stand side by side share.
 * @typedef {{ observed: Observation[], longestStep: number, range: number[], logUnit: number, timeInWords: (time: number) => string, timeName: string }} Frame
 */

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [250, 72, 14, 10, 40];

/** Splits the items wherever two neighbours are not to be joined. @type {<T>(items: T[], areJoined: (a: T, b: T) => boolean) => T[][]} */
export const runsOf = (items, areJoined) => {
  const runs = [];
  for (const [index, item] of items.entries()) {
    if (index > 0 && areJoined(items[index - 1], item)) runs[runs.length - 1].push(item);
    else runs.push([item]);
  }
  return runs;
};

/** Round values within the range. With a `logUnit`, they are 0 and powers of 10. @type {(range: number[], logUnit: number) => number[]} */
const valueMarks = ([low, high], logUnit) => {
  const within = (/** @type {number[]} */ marks) => marks.filter((mark) => low <= mark && mark <= high);
  if (logUnit) {
    const [first, last] = [2 * logUnit, Math.max(-low, high)].map((size) => Math.ceil(Math.log10(size)));
    const step = Math.max(1, Math.ceil((last - first) / (low < 0 ? 3 : 6)));
    const sizes = Array.from({ length: 8 }, (_, index) => 10 ** (first + step * index));
    const powers = within([0, ...sizes, ...sizes.map((size) => -size)]);
    if (powers.length > 1) return powers;
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= (high - low) / 6) ?? 10);
  return within(Array.from({ length: 8 }, (_, index) => (Math.ceil(low / step) + index) * step + 0));
};

/** @type {(frame: Frame, width: number, x: (time: number) => number, y: (value: number) => number) => SVGElement[]} */
const axes = ({ observed, range, logUnit, timeInWords, timeName }, width, x, y) => {
  const shapes = valueMarks(range, logUnit).flatMap((mark) => [
    svg("line", { class: "grid", x1: LEFT, x2: width - RIGHT, y1: y(mark), y2: y(mark) }),
    svg("text", { x: LEFT - 5, y: y(mark) + 4, "text-anchor": "end" }, [numberInWords(mark)]),
  ]);
  let free = 0;
  for (const { time } of observed) {
    const [label, at] = [timeInWords(time), x(time)];
    const half = 3.6 * label.length + 9;
    if (at - half < free || at + half > width + 9) continue;
    shapes.push(svg("line", { class: "grid", x1: at, x2: at, y1: TOP, y2: HEIGHT - BOTTOM }));
    shapes.push(svg("text", { x: at, y: HEIGHT - BOTTOM + 16, "text-anchor": "middle" }, [label]));
    free = at + half;
  }
  const valueName = logUnit ? "value, log scale" : "value";
  shapes.push(svg("text", { x: (LEFT + width) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, [timeName]));
  return [...shapes, svg("text", { transform: `translate(10 ${(HEIGHT - BOTTOM) / 2}) rotate(-90)`, "text-anchor": "middle" }, [valueName])];
};

/** @type {(frame: Frame, runs: Forecast[][], describe: (forecast: Forecast) => string, width: number, label: string) => SVGElement} */
export const drawFans = (frame, runs, describe, width, label) => {
  const { observed, longestStep, range, logUnit, timeInWords } = frame;
  const [first, last] = [observed[0].time, observed[observed.length - 1].time];
  const scaled = (/** @type {number} */ value) => (logUnit ? Math.asinh(value / logUnit) : value);
  const x = (/** @type {number} */ time) => LEFT + 8 + (width - LEFT - RIGHT - 16) * (last > first ? (time - first) / (last - first) : 0.5);
  const y = (/** @type {number} */ value) => TOP + ((HEIGHT - TOP - BOTTOM) * (scaled(range[1]) - scaled(value))) / (scaled(range[1]) - scaled(range[0]));
  const shapes = axes(frame, width, x, y);
  /** A lone forecast is given some width. @type {(run: Forecast[], place: number) => string[]} */
  const edge = (run, place) => run.flatMap(({ time, values }) => (run.length > 1 ? [0] : [-3, 3]).map((shift) => `${x(time) + shift},${y(values[place])}`));
  for (const [lower, upper] of [[3, 4], [1, 2], [0, 0]]) {
    const has = (/** @type {Forecast} */ { values }) => !Number.isNaN(values[lower] + values[upper]);
    const repeatsOuter = (/** @type {Forecast} */ { values }) => lower === 1 && values[1] === values[3] && values[2] === values[4];
    for (const run of runs.flatMap((own) => runsOf(own, (a, b) => has(a) && has(b) && b.time - a.time <= longestStep))) {
      if (!has(run[0]) || run.every(repeatsOuter)) continue;
      const outline = lower ? [...edge(run, lower), ...edge(run, upper).reverse()] : edge(run, 0);
      shapes.push(svg(lower ? "polygon" : "polyline", { class: lower ? "band" : "centre", points: outline.join(" ") }));
    }
  }
  for (const run of runsOf(observed, (a, b) => !Number.isNaN(a.value + b.value) && b.time - a.time <= longestStep)) {
    if (Number.isNaN(run[0].value)) continue;
    shapes.push(svg("polyline", { class: "observed", points: run.map(({ time, value }) => `${x(time)},${y(value)}`).join(" ") }));
    for (const { time, value } of run) shapes.push(svg("circle", { cx: x(time), cy: y(value), r: 2 }));
  }
  // A strip of the chart's whole height carries each time's numbers, since a finger cannot hit a dot.
  const [forecastAt, strip] = [new Map(runs.flat().map((forecast) => [forecast.time, forecast])), (width - LEFT - RIGHT) / observed.length];
  for (const { time, value } of observed) {
    const forecast = forecastAt.get(time);
    const tip = `${timeInWords(time)}: observed ${numberInWords(value)}${forecast ? `; ${describe(forecast)}` : ""}`;
    shapes.push(svg("rect", { x: x(time) - strip / 2, y: TOP, width: strip, height: HEIGHT - TOP - BOTTOM, fill: "transparent" }, [svg("title", {}, [tip])]));
  }
  return svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label }, shapes);
};
