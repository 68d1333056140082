// The page's view is kept in its address, so that reload, Back and a shared link all return to it.

/** @typedef {{ target: string, model: string, place: string, ahead: string, sort: string }} View */

/** @type {() => View} */
export const currentView = () => {
  const given = new URLSearchParams(location.hash.slice(1));
  const [target, model, place, ahead, sort] = ["target", "model", "place", "ahead", "sort"].map((name) => given.get(name) ?? "");
  return { target, model, place, ahead, sort };
};

/** @type {(view: View) => void} */
let showView = () => {};

/** Calls `show` now, and whenever the view changes. @type {(show: (view: View) => void) => void} */
export const followView = (show) => {
  showView = show;
  addEventListener("hashchange", () => show(currentView()));
  show(currentView());
};

/** @type {(change: Partial<View>) => void} */
export const changeView = (change) => {
  const view = { ...currentView(), ...change };
  // An empty address would scroll to the top.
  location.hash = new URLSearchParams(Object.entries(view).filter(([, value]) => value)).toString() || "all";
  showView(view);
};
