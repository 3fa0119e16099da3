// Shows what has come of a run so far, beside the pinned one.

import { byId, capitalised, hold, html, sentence, setMessage, setText, withCode } from "./dom.js";
import { showPicture } from "./pictures.js";
import { isPinned } from "./pin.js";

/** @import { Events, Figure, Question, Remedy, TextTable, Wording } from "./api.js" */
/** @import { Pin } from "./pin.js" */
/**
 * The last event of each kind.
 * @typedef {Partial<Events> & Remarks} Run
 * @typedef {object} Remarks
 * @property {Question} question
 * @property {string[]} leftOut A warning for each part of the address that was not used.
 * @property {boolean} [stopped]
 * @property {Record<string, string | null>} [capped] The cap that each of its requests reached.
 * @property {Events["curve"]} [oldCurve] The curve from before its lines or bands were changed.
 * @property {string} [unpaired] Why the pinned run's timeline is missing.
 */

/**
 * @param {Run} run
 * @param {Pin | null} pinned
 */
export function showRun(run, pinned) {
  const { accepted, result, comparison, curve, band } = run;
  const explanation = run.explanation ?? comparison?.account;
  const panel = /** @param {string} id @param {unknown} content */ (id, content) => showPanel(id, !!content, run);
  showHeader(run);

  panel("command-line", accepted);
  if (accepted) setText("command", accepted.command);
  byId("outcome-json").hidden = byId("trace").hidden = !isWhole(run);

  panel("result", result);
  if (result) {
    byId("figures").replaceChildren(...figuresOf(run).map((figure) => tile(figure, run, pinned)));
    setText("paper", result.paper);
    if (band || isOver(run)) setText("band", band?.caption);
    byId("band").classList.toggle("stale", !band && !isOver(run));
    hold(byId("outcome-json"), result.json, "application/json");
  }

  showTimeline(run, pinned);
  panel("ring", comparison);
  panel("tree", comparison);
  panel("traffic", comparison);
  if (comparison) {
    showPicture("tree", comparison.tree);
    setText("tree-caption", comparison.tree_caption);
    showPicture("traffic", comparison.machine);
    setText("traffic-caption", comparison.machine_caption);
  }

  panel("explanation", explanation);
  panel("account", explanation);
  panel("remedies", run.explanation?.remedies.length);
  if (run.explanation?.remedies.length === 0) byId("remedies").hidden = true;
  else if (run.explanation) fillOnce("remedy-list", run.explanation, offers);
  if (explanation) {
    fillOnce("findings", explanation, ({ findings }) => findings.map((text) => html("p", {}, unbroken(text))));
    fillOnce("sentences", explanation, ({ sentences }) =>
      sentences.map((text) => html("li", {}, ...withCode(unbroken(text)))),
    );
    setText("identity", explanation.identity);
    fillOnce("tables", explanation, ({ tables }) => tables.map(table));
  }

  panel("curve", curve?.svg);
  if (curve?.svg) {
    const isOld = byId("curve-figure").classList.toggle("stale", curve === run.oldCurve);
    const isPartial = curve.runs_done < curve.runs;
    byId("curve-svg").hidden = byId("curve-csv").hidden = isOld || isPartial;
    showPicture("curve", curve);
    setText("curve-caption", curve.caption);
    hold(byId("curve-csv"), curve.csv, "text/csv");
    setText(
      "curve-progress",
      isPartial ? `${curve.runs_done} of ${curve.runs} runs; only a whole curve can be saved` : "",
    );
  }
}

/**
 * @param {Run} run
 * @param {Pin | null} pinned
 */
function showTimeline(run, pinned) {
  const { comparison, timelines, unpaired } = run;
  const isPaired = pinned !== null && !isPinned(run, pinned);
  const isReady = comparison && (!isPaired || timelines || unpaired || isOver(run));
  showPanel("timeline", Boolean(isReady), run);
  if (!isReady) return;
  showPicture("timeline", (isPaired && timelines) || { svg: comparison.timeline, narrower: comparison.narrower });
  setText("timeline-note", isPaired && unpaired ? `The pinned run is not drawn: ${unpaired}` : "");
}

/** @type {Map<string, Wording>} */
const sources = new Map();

/**
 * Leaves what was made from `source` in place, so that later events take no focus or scrolling from it.
 * @param {string} id
 * @param {Wording} source
 * @param {(source: Wording) => Node[]} make
 */
function fillOnce(id, source, make) {
  if (sources.get(id) !== source) byId(id).replaceChildren(...make(source));
  sources.set(id, source);
}

/** @param {Wording} explanation */
function offers({ remedies, leading }) {
  const all = remedies.map(offer);
  const rest = all.splice(leading);
  return rest.length ? [...all, html("details", {}, html("summary", {}, `${rest.length} more`), ...rest)] : all;
}

/**
 * @param {Remedy} remedy
 * @param {number} index
 */
function offer({ set, effect }, index) {
  const change = set.map(([name, value]) => `${name}=${value}`).join(", ");
  return html(
    "div",
    { class: "remedy" },
    html("div", {}, html("code", {}, change), html("p", { class: "hint" }, `${capitalised(unbroken(effect))}.`)),
    html("button", { type: "button", value: index, "aria-label": `Apply ${change}` }, "Apply"),
  );
}

/** @param {Run} run */
export function showProgress(run) {
  const { result, comparison, explanation, band, progress } = run;
  const later = band ? "Running the curve" : "Running the band";
  const stage = explanation ? later : comparison ? "Rerunning" : result ? "Explaining" : "Running";
  const awaited = isOver(run)
    ? "no verdict: the reruns were stopped"
    : `no verdict yet; reruns: ${progress?.reruns ?? 0}`;
  setText("reruns", comparison && !explanation ? `(${awaited})` : "");
  const far = progress ? `: ${progress.nodes} nodes bounded in ${progress.seconds} s` : "";
  setText("progress", isOver(run) ? "" : `${stage}${far}…`);
  byId("stop").hidden = isOver(run) || !progress?.seconds;
}

/** @param {Run} run */
function isOver(run) {
  return Boolean(run.done || run.error || run.stopped);
}

/** @param {Run} run Whether its figures are those that its command line gives. */
function isWhole({ result }) {
  return Boolean(result && !result.capped);
}

/**
 * A panel keeps the last run's content, faded and out of reach, until this run has its own or can have none.
 * @param {string} id
 * @param {boolean} hasContent
 * @param {Run} run
 */
function showPanel(id, hasContent, run) {
  const panel = byId(id);
  if (hasContent || isOver(run)) panel.hidden = !hasContent;
  panel.inert = panel.classList.toggle("stale", !hasContent);
}

/** @param {Run} run */
function showHeader(run) {
  const { accepted, result, error } = run;
  if (accepted || error) setText("title", accepted?.title ?? "No run");
  document.title = accepted ? `${accepted.title} – meiko` : "meiko explorer";
  setText("ending", result?.ending ?? (run.stopped ? "Stopped" : ""));
  const isFinished = ["optimal", "no-better-solution"].includes(result?.outcome.status ?? "");
  byId("ending").classList.toggle("unfinished", !isFinished);
  setMessage(byId("notice"), notice(run));
  // The last run's warnings stay until this one has its own, so that the page does not jump.
  if (accepted || isOver(run)) {
    const warnings = [...run.leftOut, ...Object.values(accepted?.warnings ?? {}), result?.contradiction ?? []].flat();
    byId("warnings").replaceChildren(...warnings.map((warning) => html("p", {}, ...withCode(sentence(warning)))));
  }
  const gist = figuresOf(run).filter(({ key, text }) => text && ["simulated_seconds", "speedup"].includes(key));
  setMessage(byId("glance"), error?.message ?? gist.map(({ label, text }) => `${label} ${text}`).join(" · "));
  showProgress(run);
  byId("again").hidden = !(run.stopped || error?.control === null);
  byId("pin").toggleAttribute("disabled", !isWhole(run));
  byId("results").dataset.state = isOver(run) ? "over" : "running";
}

/** @param {Run} run */
function notice({ result, done, error, stopped }) {
  if (result?.capped) {
    return `${result.capped} The figures are only of the part that ran. They are not the result of the command below.`;
  }
  const rest = "The run's own figures are whole, but its explanation, its band or the curve is not.";
  if (done?.capped) return `${done.capped} ${rest}`;
  if (stopped && result) return `Stopped. ${rest}`;
  return error?.message;
}

/** @param {Run} run */
function figuresOf(run) {
  return run.comparison?.figures ?? run.result?.figures ?? [];
}

/**
 * @param {Figure} figure
 * @param {Run} run
 * @param {Pin | null} pinned
 */
function tile({ key, label, text, value, paper }, run, pinned) {
  const isAwaited = key === "speedup" && !run.comparison && !isOver(run);
  const lines = [html("dd", { class: "ours" }, text ?? (isAwaited ? "…" : "–"))];
  const { anomaly, in_rounds } = (key === "speedup" && run.comparison) || {};
  if (anomaly) lines.push(verdict("anomaly", anomaly, in_rounds ? " in time" : ""));
  // The label's line is kept free, so that the page does not jump when it comes.
  else if (isAwaited) lines.push(html("dd", {}, "\u00a0"));
  if (in_rounds) lines.push(verdict("anomaly-in-rounds", in_rounds[1], ` in rounds (${in_rounds[0]})`));
  if (run.result?.capped && text) lines.push(html("dd", { class: "anomaly" }, "cut short"));
  const range = run.band?.ranges[key];
  if (range) lines.push(html("dd", { class: "band" }, `band: ${unbroken(range)}`));
  else if (key === "speedup" && !run.band && !isOver(run)) lines.push(html("dd", {}, "\u00a0"));
  if (paper) lines.push(html("dd", { class: "paper" }, `paper: ${paper}`));
  const then = isPinned(run, pinned) ? undefined : pinned?.figures.find((figure) => figure.key === key);
  if (then) {
    const isAlike = key !== "speedup" || then.label.replace(" in time", "") === label.replace(" in time", "");
    const lacking = key === "speedup" && pinned?.awaitsSpeedup ? "…" : "–";
    const ratio = isAlike && value && then.value ? ` (now\u00a0×${Number((value / then.value).toPrecision(3))})` : "";
    lines.push(html("dd", { class: "pinned" }, `pinned: ${then.as_pinned ?? then.text ?? lacking}${ratio}`));
  }
  return html("div", { id: `figure-${key}`, class: "figure" }, html("dt", {}, label), ...lines);
}

/**
 * @param {string} id
 * @param {string} anomaly
 * @param {string} measure
 */
function verdict(id, anomaly, measure) {
  const isNone = anomaly === "none";
  return html("dd", { id, class: isNone ? "" : "anomaly" }, `${isNone ? "no" : anomaly} anomaly${measure}`);
}

/** @param {string} text In which no line shall end between a time and its unit. */
function unbroken(text) {
  return text.replace(/(\d) ([mµn]?s)\b/g, "$1\u00a0$2");
}

/** @param {TextTable} textTable */
function table({ header, rows, numbers_from }) {
  /** @param {"th" | "td"} tag @param {string[]} cells */
  const row = (tag, cells) =>
    html("tr", {}, ...cells.map((cell, column) => html(tag, column < numbers_from ? {} : { class: "number" }, cell)));
  return html(
    "div",
    { class: "scroll" },
    html("table", {}, row("th", header), ...rows.map((cells) => row("td", cells))),
  );
}
