// Showing the target, the model, the place and the sort that the address names.

import { changeView, currentView, followView } from "./address.js";
import { drawBars } from "./bars.js";
import { all, button, html, setOptions } from "./dom.js";
import { makeExplorer } from "./explorer.js";
import { makeSortable } from "./tables.js";
import { keepNamesInSight, makeScrollersFocusable, showTooltipsOnTap, tooltipOf } from "./tooltips.js";

/** @typedef {import("./address.js").View} PageView */

/** Fills a model's own view from its template. @type {(section: HTMLElement, template: HTMLElement, body: HTMLElement) => void} */
const fillView = (section, template, body) => {
  const groups = /** @type {string[][]} */ (JSON.parse(String(section.dataset.groups)));
  body.replaceChildren(/** @type {HTMLTemplateElement} */ (template).content.cloneNode(true));
  for (const list of all(".bars", body)) drawBars(list, groups[Number(list.dataset.split)], String(section.dataset.measure));
  for (const table of all("table", body)) makeSortable(table);
};

/** Makes one contest interactive, and gives the function that shows a view of it. @type {(section: HTMLElement) => (view: PageView) => void} */
const prepare = (section) => {
  const templates = new Map(all("template", section).map((template) => [String(template.dataset.view), template]));
  const [select, body] = [html("select"), html("div")];
  const heading = html(section.querySelector("h2.contest") ? "h3" : "h2", { tabindex: -1 });
  const ownView = html("div", { class: "own-view" }, [heading, body]);
  const names = [...templates.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  setOptions(select, [["", "all models"], ...names.map((name) => [name, name])]);
  select.addEventListener("change", () => changeView({ model: select.value }));
  const close = button("Back to all models", () => {
    changeView({ model: "", place: "" });
    select.focus();
  });
  const absent = html("span", { class: "note" });
  all(".place-of-view", section)[0].append(html("div", { class: "controls" }, [html("label", {}, ["See one model's own view: ", select]), close, absent]), ownView);

  const open = (/** @type {string} */ model) => {
    changeView({ model });
    heading.focus({ preventScroll: true });
    select.scrollIntoView();
  };
  for (const cell of all("tr[data-model] td.name", section)) cell.replaceChildren(html("button", { type: "button" }, [String(cell.textContent)]));
  section.addEventListener("click", ({ target }) => {
    // A tap on a mark shows its value instead.
    const marked = target instanceof Element && !tooltipOf(target) ? target.closest("[data-model]") : null;
    if (marked) open(String(marked.getAttribute("data-model")));
  });

  const [source] = all("[data-forecasts]", section);
  const [leader] = templates.keys();
  source?.append(html("div", { class: "controls" }, [button("Draw any model's forecasts", () => open(select.value || leader))]));
  const [ranking] = all("table.ranking", section);
  const sortRanking = ranking && makeSortable(ranking, (sort) => changeView({ sort }));
  for (const table of all("table:not(.ranking)", section)) makeSortable(table);

  let [shown, explorer] = ["", /** @type {ReturnType<typeof makeExplorer> | undefined} */ (undefined)];
  return (view) => {
    const model = view.model || (view.place && source ? leader : "");
    const template = templates.get(model);
    sortRanking?.(view.sort);
    [select.value, ownView.hidden, close.hidden] = [template ? model : "", !template, !model];
    absent.textContent = model && !template ? `${model} has no forecast here.` : "";
    if (model !== shown) {
      for (const element of all("[data-model]", section)) element.classList.toggle("chosen", element.dataset.model === model);
      heading.textContent = shown = model;
      if (template) fillView(section, template, body);
      if (template && source) all(".place-of-explorer", body)[0].append((explorer ??= makeExplorer(source)).element);
    }
    if (template) explorer?.show(view, model);
  };
};

const sections = all("section");
const prepared = /** @type {Map<HTMLElement, (view: PageView) => void>} */ (new Map());
const tabs = sections.map((section) => button(String(section.dataset.target), () => changeView({ target: section.dataset.target })));

/** @type {(view: PageView) => void} */
const showPage = (view) => {
  const chosen = sections.find((section) => section.dataset.target === view.target) ?? sections[0];
  for (const [index, section] of sections.entries()) {
    section.classList.toggle("hidden", section !== chosen);
    tabs[index].setAttribute("aria-pressed", String(section === chosen));
  }
  if (!prepared.has(chosen)) prepared.set(chosen, prepare(chosen));
  prepared.get(chosen)?.(view);
  makeScrollersFocusable(chosen);
};

if (sections.length > 0) {
  document.body.classList.add("interactive");
  all("nav")[0]?.append(...tabs);
  showTooltipsOnTap();
  keepNamesInSight();
  followView(showPage);
  // A phone's height changes as it scrolls, which needs no new drawing.
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) showPage(currentView());
    width = innerWidth;
  });
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && currentView().model) changeView({ model: "", place: "" });
  });
}
