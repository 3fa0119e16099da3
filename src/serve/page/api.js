// Talking to the server. The types are those of event.rs and controls.rs.

import { fromBase64 } from "./store.js";

/**
 * @typedef {Record<string, {value: string, stop: number | null}>} Settings
 * @typedef {{name: string, colour: string}} Activity
 * @typedef {object} Key
 * @property {string} name
 * @property {string} help
 * @property {string[]} choices
 * @property {string[]} stops
 * @property {boolean} of_machine
 * @property {boolean} is_numeric
 * @property {number | null} in_view Its rank among the settings that are always in view, if it is one.
 */

/**
 * @typedef {object} Catalog
 * @property {Record<string, string>} problems The title of each.
 * @property {{name: string, problem: string, size: string}[]} instances
 * @property {string} default_instance
 * @property {{name: string, description: string}[]} machines The first is the default.
 * @property {string[]} formats
 * @property {Key[]} keys
 * @property {Settings} defaults Those of the newest model.
 * @property {Record<string, Settings>} models Each model's defaults.
 * @property {{instance: string, text: string, set: [string, string][]}[]} examples
 * @property {Activity[]} activities
 * @property {number} most_upload_bytes
 */

/**
 * @typedef {object} Figure
 * @property {string} key
 * @property {string} label
 * @property {string | null} text
 * @property {string | null} as_pinned
 * @property {number | null} value
 * @property {string | null} paper
 */

/**
 * @typedef {{header: string[], rows: string[][], numbers_from: number}} TextTable
 * @typedef {{status: string, rounds: number | null, fingerprint: string}} Outcome
 *   Its other numbers may be above 2^53, and so rounded here.
 * @typedef {{svg: string | null, narrower: {width: number, svg: string}[]}} Picture
 * @typedef {object} Recording
 * @property {number} slices
 * @property {{processors: {start: number, end: number}, per_mille: number[][]}[]} timeline
 * @property {number[]} moments
 * @property {{processors: {start: number, end: number}, nodes: number[]}[]} pools
 * @property {{from: number, to: number, bytes: number}[]} links
 */

/**
 * @typedef {Record<string, string>} Warnings By the name of the setting.
 * @typedef {{set: [string, string][], effect: string}} Remedy
 * @typedef {object} Wording
 * @property {string[]} findings
 * @property {string[]} sentences
 * @property {string | null} identity
 * @property {TextTable[]} tables
 * @property {Remedy[]} remedies
 * @property {number} leading
 */

/**
 * @typedef {object} Result
 * @property {string} ending
 * @property {string | null} capped
 * @property {string | null} paper
 * @property {string | null} contradiction
 * @property {Figure[]} figures
 * @property {Outcome} outcome
 * @property {string} json
 * @property {Record<string, string>} spec
 */

/**
 * @typedef {object} Comparison
 * @property {Figure[]} figures
 * @property {string | null} anomaly
 * @property {[string, string] | null} in_rounds The speedup and its label.
 * @property {string} timeline
 * @property {Picture["narrower"]} narrower
 * @property {string} key
 * @property {Picture} tree
 * @property {string} tree_caption
 * @property {Picture} machine
 * @property {string} machine_caption
 * @property {number[]} placement The processor of each rank, or none if each is on its own.
 * @property {Recording} recording
 * @property {string[]} times
 * @property {Wording} account
 */

/**
 * Each kind of event, and what it holds.
 * @typedef {object} Events
 * @property {{is_machine: boolean, pick: number | null}} checked
 * @property {{names: string[]}} members
 * @property {{title: string, command: string, settings: Settings, warnings: Warnings, taken_for: string | null}}
 *   accepted
 * @property {{nodes: string, seconds: number, reruns: number}} progress
 * @property {Result} result
 * @property {Comparison} comparison
 * @property {Wording} explanation
 * @property {Picture & {caption: string | null, csv: string, runs_done: number, runs: number}} curve
 * @property {{ranges: Record<string, string>, caption: string}} band
 * @property {Picture} timelines
 * @property {{sentence: string, brackets: {value: string, command: string}[][], picture: Picture}} threshold
 * @property {{text: string, note: string | null}} trace
 * @property {{capped: string | null}} done
 * @property {{control: string | null, message: string, settings?: Settings | null}} error
 */

/** @typedef {{[Kind in keyof Events]: {kind: Kind} & Events[Kind]}[keyof Events]} Event */
/** @typedef {{query: string, file: string | null, machine?: string | null}} Question The files are in base 64. */

export const UNREACHABLE = "The server does not answer. Is meiko serve still running?";

/** @returns {Promise<Catalog>} */
export async function fetchCatalog() {
  return (await fetch("api/catalog")).json();
}

/**
 * The answer's events, of which the last is `done` or `error`. Aborting `signal` cancels the work on the server, and no
 * event comes after that, even one that has already arrived.
 * @param {"check" | "run" | "band" | "curve" | "threshold" | "timelines" | "trace"} what
 * @param {Question} question
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Event>}
 */
export async function* ask(what, { query, file, machine }, signal) {
  try {
    const parts = [machine, file].map((text) => fromBase64(text ?? ""));
    const address = `api/${what}?${query}&machine_bytes=${parts[0]?.size}`;
    const body = new Blob(parts);
    for await (const line of lines(await fetch(address, { method: "POST", body, signal }))) {
      if (signal.aborted) return;
      /** @type {Event} */
      const event = JSON.parse(line);
      yield event;
      if (event.kind === "done" || event.kind === "error") return;
    }
  } catch {
    // A broken answer is reported below, like one that ends too early.
  }
  if (!signal.aborted) yield { kind: "error", control: null, message: UNREACHABLE };
}

/**
 * @param {Question} question
 * @param {Record<string, string>} changes
 * @returns {Question}
 */
export function amended({ query, ...files }, changes) {
  const parts = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) parts.set(name, value);
  return { query: parts.toString(), ...files };
}

/** @param {Response} response */
async function* lines(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let open = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const [first = "", ...others] = chunk.value.split("\n");
    open += first;
    for (const next of others) {
      yield open;
      open = next;
    }
  }
  if (open) yield open;
}
