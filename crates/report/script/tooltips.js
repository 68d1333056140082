// What a mouse and a wide screen give for nothing: the values of marks, and all of a wide chart.

import { all, html } from "./dom.js";

/** A tap on a mark shows its tooltip at the foot of the screen, and a tap elsewhere hides it. @type {() => void} */
export const showTooltipsOnTap = () => {
  const tooltip = all("main")[0].appendChild(html("div", { class: "tooltip", role: "status" }));
  addEventListener("click", (event) => (tooltip.textContent = tooltipOf(event.target)));
};

/** @type {(target: EventTarget | null) => string} */
export const tooltipOf = (target) => {
  if (!(target instanceof SVGElement)) return "";
  return target.querySelector(":scope > title")?.textContent ?? tooltipOf(target.parentNode);
};

/** The models' names stay in sight while a chart scrolls. @type {() => void} */
export const keepNamesInSight = () => {
  const onScroll = (/** @type {Event} */ { target }) => {
    if (!(target instanceof HTMLElement) || !target.matches(".wide")) return;
    target.classList.toggle("scrolled", target.scrollLeft > 0);
    target.style.setProperty("--scrolled", `${target.scrollLeft}px`);
  };
  addEventListener("scroll", onScroll, { capture: true, passive: true });
};

// A chart is laid out only as it comes into sight, so its size is not known before.
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
    else target.removeAttribute("tabindex");
  }
});

/** Lets the keyboard reach whatever scrolls, and nothing that does not. @type {(within: HTMLElement) => void} */
export const makeScrollersFocusable = (within) => {
  for (const box of all(".wide", within)) sizes.observe(box);
};
