"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
document.body.classList.add("interactive");

// A button for each contest shows it alone.
const sections = all("section");
for (const nav of all("nav")) {
  for (const section of sections) {
    const button = nav.appendChild(document.createElement("button"));
    button.textContent = section.querySelector("h2").textContent;
    button.onclick = () => {
      for (const other of sections) other.classList.toggle("hidden", other !== section);
      for (const other of nav.children) other.setAttribute("aria-pressed", other === button);
    };
  }
  nav.firstChild.click();
}

// A click on a table's head sorts by that column, and another reverses it.
for (const head of all("th")) {
  head.tabIndex = 0;
  head.onkeydown = (event) => event.key === "Enter" && head.click();
  head.onclick = () => {
    const table = head.closest("table");
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of all("th", table)) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = (a, b) => (a.dataset.order ? a.dataset.order - b.dataset.order : a.textContent.localeCompare(b.textContent));
    const rows = all("tbody tr", table).sort((a, b) => sign * compare(a.cells[head.cellIndex], b.cells[head.cellIndex]));
    table.tBodies[0].append(...rows);
  };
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
