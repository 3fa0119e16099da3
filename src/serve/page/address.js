// The address and the history. Each entry holds the settings in its query, and any dropped files in its state.

/** @import { Catalog } from "./api.js" */
/** @import { OwnFiles } from "./files.js" */

/** What a query may hold besides settings, with the values that it may have if those are few. */
const OTHERS = new Map([
  ...["instance", "file", "pick", "format", "machine", "machine_file", "against"].map(anyValue),
  ["curve", ["strategy", "scheme"]],
  ["bands", ["off", "on"]],
]);
/** Moves of one slider that come sooner than this after each other are one entry. */
const DRAG_MILLISECONDS = 1000;

/**
 * @param {string} name
 * @returns {[string, string[] | null]}
 */
function anyValue(name) {
  return [name, null];
}

/**
 * The query with each name once and in its own spelling, and a warning for each part that was left out.
 * @param {Catalog} catalog
 */
export function readAddress(catalog) {
  const query = new URLSearchParams();
  const warnings = [];
  for (const [given, value] of new URLSearchParams(location.search)) {
    const name = given.replaceAll("-", "_");
    const choices = Object.hasOwn(catalog.defaults, name) ? null : OTHERS.get(name);
    if (choices === undefined || choices?.includes(value) === false) {
      warnings.push(`the address has \`${given}=${value}\`, which is no setting and was left out`);
      continue;
    }
    if (query.has(name) && query.get(name) !== value) {
      warnings.push(`the address gives \`${name}\` twice, and the later value counts`);
    }
    query.set(name, value);
  }
  return { query, warnings };
}

/** @returns {OwnFiles} Those of the present entry. */
export function filesOfEntry() {
  return history.state?.files ?? {};
}

let last = { slider: "", at: 0 };
/** @type {number | undefined} */
let retry;
window.addEventListener("popstate", () => {
  window.clearTimeout(retry);
  last = { slider: "", at: 0 };
});

/**
 * Adds an entry, to which Back returns from the next.
 * @param {string} query
 * @param {OwnFiles} files
 * @param {string} slider The one that was moved, if any was.
 */
export function addEntry(query, files, slider) {
  const isDragged = slider !== "" && slider === last.slider && performance.now() - last.at < DRAG_MILLISECONDS;
  last = { slider, at: performance.now() };
  write(isDragged ? "replaceState" : "pushState", query, files);
}

/**
 * @param {string} query
 * @param {OwnFiles} files
 */
export function replaceEntry(query, files) {
  write("replaceState", query, files);
}

/**
 * @param {"pushState" | "replaceState"} how
 * @param {string} query
 * @param {OwnFiles} files
 */
function write(how, query, files) {
  window.clearTimeout(retry);
  try {
    history[how]({ files }, "", query ? `?${query}` : location.pathname);
  } catch {
    // Browsers throw if this comes too often, as it may while a slider is dragged.
    retry = window.setTimeout(() => write(how, query, files), DRAG_MILLISECONDS);
  }
}
