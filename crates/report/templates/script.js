"use strict";
/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const all = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
document.body.classList.add("interactive");

// A button for each contest shows it alone.
const sections = all("section");
for (const nav of all("nav")) {
  for (const section of sections) {
    const button = nav.appendChild(document.createElement("button"));
    button.textContent = all("h2", section)[0].textContent;
    button.onclick = () => {
      for (const other of sections) other.classList.toggle("hidden", other !== section);
      for (const other of nav.children) other.setAttribute("aria-pressed", String(other === button));
    };
  }
  all("button", nav)[0].click();
}

/** @type {(a: HTMLElement, b: HTMLElement) => number} */
const compareCells = (a, b) =>
  a.dataset.order ? Number(a.dataset.order) - Number(b.dataset.order) : String(a.textContent).localeCompare(String(b.textContent));

// A click on a table's head sorts by that column, and another reverses it.
for (const table of all("table")) {
  const heads = all("th", table);
  for (const [column, head] of heads.entries()) {
    head.tabIndex = 0;
    head.onkeydown = (event) => {
      if (event.key === "Enter") head.click();
    };
    head.onclick = () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = all("tbody tr", table).sort((a, b) => sign * compareCells(all("td", a)[column], all("td", b)[column]));
      all("tbody", table)[0].append(...rows);
    };
  }
}

// A click on a model highlights it throughout the page, and another ends that.
const marked = all("[data-model]");
for (const element of marked) {
  element.onclick = () => {
    const model = element.classList.contains("chosen") ? null : element.dataset.model;
    document.body.classList.toggle("highlighting", model !== null);
    for (const other of marked) other.classList.toggle("chosen", other.dataset.model === model);
  };
}
