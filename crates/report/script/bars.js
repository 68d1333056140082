// A model's own score in each group of tasks, as a list of bars.

import { html, numberInWords } from "./dom.js";

/**
 * A ratio's bar starts from 1, on a log scale, and is full at 4 or a quarter. Any other starts from 0. Each has its number beside it.
 * @type {(list: HTMLElement, labels: string[], measure: string) => void}
 */
export const drawBars = (list, labels, measure) => {
  const values = String(list.dataset.values).split(",").map(parseFloat);
  const largest = Math.max(Number.MIN_VALUE, ...values.filter(Number.isFinite).map(Math.abs));
  for (const [index, value] of values.entries()) {
    if (Number.isNaN(value)) continue;
    const reach = 50 * Math.max(-1, Math.min(1, measure === "ratio" ? Math.log(value) / Math.log(4) : value / largest));
    const style = `left: ${50 + Math.min(reach, 0)}%; width: max(1px, ${Math.abs(reach)}%)`;
    const bar = html("span", { class: reach > 0 && measure !== "mean" ? "worse" : "", style });
    const text = measure === "ratio" && value < 100 ? value.toFixed(2) : numberInWords(value);
    list.append(html("li", {}, [html("span", {}, [labels[index]]), html("span", { class: "track" }, [bar]), html("span", {}, [text])]));
  }
};
