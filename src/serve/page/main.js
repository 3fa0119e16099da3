// Runs the settings whenever they change, and gives up the run before.

import { amended, ask, fetchCatalog, UNREACHABLE } from "./api.js";
import { Controls } from "./controls.js";
import { byId, download, setText } from "./dom.js";
import { isPinned, pinOf, showPinned } from "./pin.js";
import { showProgress, showRun } from "./results.js";
import { Ring } from "./ring.js";
import { keep, kept, NOT_KEPT } from "./store.js";
import { ThresholdCard } from "./threshold.js";

/** @import { Event } from "./api.js" */
/** @import { Pin } from "./pin.js" */
/** @import { Run } from "./results.js" */

const catalog = await fetchCatalog().catch((cause) => {
  setText("notice", UNREACHABLE);
  throw cause;
});
const controls = new Controls(catalog, () => start(), redrawCurve);
const threshold = new ThresholdCard(catalog, () => controls.question(), apply);
const ring = new Ring(catalog.activities);

/** @type {Run} */
let run = { question: controls.question(), leftOut: [] };
let pinned = kept("pin");
/** Covers all that was asked for the present settings. */
let asking = new AbortController();
/** Covers the curve, which can be asked for again on its own. */
let curving = new AbortController();
/** The request that puts the pinned run's timeline below this one's. */
let pairing = Promise.resolve();
/** Covers the speedup of a run that was pinned before it had one. */
let pinning = new AbortController();

function show() {
  showRun(run, pinned);
  showPinned(run, pinned, catalog);
}

function cancel() {
  asking.abort();
  curving.abort();
  asking = new AbortController();
  setText("command-note", "");
  byId("trace").removeAttribute("aria-busy");
}

/** @param {string[]} leftOut */
async function start(leftOut = []) {
  cancel();
  run = { question: controls.question(), leftOut };
  controls.clearMessages();
  threshold.update();
  setText("pin-replaced", "");
  show();
  const missing = controls.missingFile();
  if (missing !== null) {
    take({ kind: "error", control: "file", message: `an address cannot hold a file, so give ${missing} again` });
    return;
  }
  const { signal } = asking;
  if (!(await follow("run", signal))) return;
  if (!run.explanation || run.capped?.run) await finish(signal);
  else if (await follow("band", signal)) await drawCurve();
}

/**
 * Takes the events of one request.
 * @param {"run" | "band" | "curve"} what
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>} Whether it was neither cancelled nor failed.
 */
async function follow(what, signal) {
  const question = amended(controls.question(), what === "run" ? { curve: "none" } : {});
  for await (const event of ask(what, question, signal)) {
    if (event.kind === "done") {
      run.capped = { ...run.capped, [what]: event.capped };
      return true;
    }
    take(event);
  }
  return false;
}

/** @param {AbortSignal} signal */
async function finish(signal) {
  await pairing;
  if (signal.aborted) return;
  // Chromium silently drops changes of the address that come too often.
  controls.syncAddress();
  take({ kind: "done", capped: Object.values(run.capped ?? {}).find(Boolean) ?? null });
}

async function drawCurve() {
  curving.abort();
  curving = new AbortController();
  const { signal } = curving;
  if (await follow("curve", signal)) await finish(signal);
}

function redrawCurve() {
  const capped = { ...run.capped, curve: null };
  Object.assign(run, { oldCurve: run.curve, done: undefined, error: undefined, stopped: false, capped });
  show();
  drawCurve();
}

/**
 * @param {Pin} pin
 * @param {string} key Of the present run.
 */
async function pair(pin, key) {
  for await (const event of ask("timelines", amended(pin.question, { below: key }), asking.signal)) {
    if (event.kind === "timelines") run.timelines = event;
    else if (event.kind === "error") run.unpaired = event.message;
    else if (event.kind === "done" && !run.timelines) run.unpaired = event.capped ?? "it was cut short";
    else continue;
    show();
  }
}

/** @param {Event} event */
function take(event) {
  Object.assign(run, { [event.kind]: event });
  if (event.kind === "progress") {
    showProgress(run);
    return;
  }
  if (event.kind === "members") controls.showMembers(event.names);
  if (event.kind === "accepted") controls.showAccepted(event);
  if (event.kind === "comparison") {
    ring.show(event, run.result?.outcome.rounds !== null);
    if (pinned && !isPinned(run, pinned)) pairing = pair(pinned, event.key);
  }
  if (event.kind === "error" && event.settings) controls.showGiven(event.settings);
  if (event.kind === "error" && event.control) {
    const label = controls.showError(event.control, event.message);
    event.message = event.control === "file" ? event.message : `${label}: ${event.message}`;
  }
  show();
}

async function downloadTrace() {
  const button = byId("trace");
  if (button.hasAttribute("aria-busy")) return;
  button.setAttribute("aria-busy", "true");
  setText("command-note", "Tracing…");
  for await (const event of ask("trace", controls.question(), asking.signal)) {
    if (event.kind === "trace") {
      download("trace.json", event.text, "application/json");
      setText("command-note", event.note ?? "Perfetto opens the trace.");
    }
    if (event.kind === "done" && event.capped) setText("command-note", event.capped);
    if (event.kind === "error") setText("command-note", event.message);
    if (event.kind === "done" || event.kind === "error") button.removeAttribute("aria-busy");
  }
}

async function copyCommand() {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    setText("command-note", "Copied.");
  } catch {
    getSelection()?.selectAllChildren(byId("command"));
    setText("command-note", "The browser would not copy it, so it is selected.");
  }
}

/** @param {Pin | null} chosen */
function setPin(chosen) {
  pinning.abort();
  pinned = chosen;
  setText("pin-note", keep("pin", pinned) ? "" : NOT_KEPT);
  show();
  completePin();
}

async function completePin() {
  const pin = pinned;
  if (!pin?.awaitsSpeedup) return;
  pinning = new AbortController();
  for await (const event of ask("run", amended(pin.question, { curve: "none" }), pinning.signal)) {
    if (event.kind === "comparison") setPin({ ...pin, figures: event.figures, awaitsSpeedup: false });
    else if (event.kind === "done") setPin({ ...pin, awaitsSpeedup: false });
  }
}

/** @param {Pin | null} chosen */
function pin(chosen) {
  const replaced = chosen && !isPinned(run, pinned) ? pinned : null;
  setText("pin-replaced", replaced && `It replaces the pin of ${replaced.title}.`);
  setPin(chosen);
  byId("pin").focus();
}

/**
 * Makes a change, and shows it beside the pinned run: without one, the run before the change.
 * @param {[string, string][]} set
 */
function apply(set) {
  if (!pinned && !run.result?.capped) setPin(pinOf(run));
  controls.apply(set);
  byId("results").focus({ preventScroll: true });
  byId("results").scrollIntoView();
}

/** @param {MouseEvent} event */
function applyRemedy({ target }) {
  const remedy = target instanceof HTMLButtonElement && run.explanation?.remedies[Number(target.value)];
  if (remedy) apply(remedy.set);
}

function stop() {
  cancel();
  run.stopped = true;
  show();
  byId("again").focus();
}

/** @param {DragEvent} event */
function drag(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  if (event.type === "drop") controls.useFiles([...event.dataTransfer.files]);
}

function open() {
  start(controls.load());
  completePin();
}

const clicks = {
  pin: () => pin(pinOf(run)),
  unpin: () => pin(null),
  stop,
  again: () => start(),
  trace: downloadTrace,
  copy: copyCommand,
  "remedy-list": applyRemedy,
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) document.addEventListener(type, drag);
// A page that is kept for the back button would keep its connection, and with that its run.
window.addEventListener("pagehide", () => {
  cancel();
  pinning.abort();
  threshold.clear();
});
window.addEventListener("pageshow", (event) => {
  if (event.persisted) open();
});
window.addEventListener("popstate", () => {
  // A link within the page adds an entry too, with the same settings and no state.
  if (location.hash && !history.state) controls.syncAddress();
  else start(controls.load());
});
open();
