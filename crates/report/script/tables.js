// Sorting a table by a column. A sort is the column's name, with a minus in front if it descends.

import { all, html } from "./dom.js";

/** @type {(cell: HTMLElement) => boolean} */
const isBlank = (cell) => cell.textContent === "–";

/** Blanks come last, whichever the direction. @type {(a: HTMLElement, b: HTMLElement, sign: number) => number} */
const compareCells = (a, b, sign) => {
  if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b));
  if (a.dataset.order) return sign * (Number(a.dataset.order) - Number(b.dataset.order));
  return sign * String(a.textContent).localeCompare(String(b.textContent), "en", { numeric: true });
};

/**
 * Gives each head a button, and gives back the function that sorts. A click calls `ask` with the sort that it wants, or else sorts at once.
 * @type {(table: HTMLElement, ask?: (sort: string) => void) => (sort: string) => void}
 */
export const makeSortable = (table, ask) => {
  const [heads, rows] = [all("th", table), all("tbody tr", table)];
  const names = heads.map((head) => (head.matches(".strip") ? null : head.textContent));
  let current = "";
  /** @type {(sort: string) => void} */
  const sortBy = (sort) => {
    if (sort === current) return;
    current = sort;
    const [sign, column] = sort.startsWith("-") ? [-1, names.indexOf(sort.slice(1))] : [1, names.indexOf(sort)];
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[column]?.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const cell = (/** @type {HTMLElement} */ row) => /** @type {HTMLElement} */ (row.children[column]);
    all("tbody", table)[0].append(...(column < 0 ? rows : [...rows].sort((a, b) => compareCells(cell(a), cell(b), sign))));
  };
  for (const [column, name] of names.entries()) {
    if (!name) continue;
    heads[column].replaceChildren(html("button", { type: "button" }, [name]));
    heads[column].addEventListener("click", () => (ask ?? sortBy)(current === name ? `-${name}` : name));
  }
  return sortBy;
};
