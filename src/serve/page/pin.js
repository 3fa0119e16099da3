// The pinned run: what is kept of it, and how the present one differs.

import { amended } from "./api.js";
import { byId, setText } from "./dom.js";

/** @import { Catalog, Figure, Question } from "./api.js" */
/** @import { Run } from "./results.js" */
/**
 * The server makes its timeline again from `question`.
 * @typedef {object} Pin
 * @property {string} title
 * @property {Figure[]} figures
 * @property {boolean} [awaitsSpeedup]
 * @property {Record<string, string>} settings
 * @property {Question} question
 */

/**
 * @param {Run} run
 * @returns {Pin | null}
 */
export function pinOf(run) {
  const { accepted, result, comparison, question } = run;
  const settings = settingsOf(run);
  if (!accepted || !result || !settings) return null;
  return {
    title: `${accepted.title}. ${result.ending}`,
    figures: (comparison ?? result).figures,
    awaitsSpeedup: !comparison,
    settings,
    // A later server may have a newer model.
    question: amended(question, { model: settings.model ?? "" }),
  };
}

/**
 * @param {Run} run
 * @param {Pin | null} pinned
 */
export function isPinned(run, pinned) {
  const now = pinOf(run);
  return Boolean(pinned && now && differences(pinned, now, []).length === 0);
}

/**
 * @param {Run} run
 * @param {Pin | null} pinned
 * @param {Catalog} catalog
 */
export function showPinned(run, pinned, catalog) {
  byId("pinned").hidden = !pinned;
  setText("pinned-title", pinned?.title);
  setText("pin", pinned && !isPinned(run, pinned) ? "Pin this run instead" : "Pin this run");
  const now = pinOf(run);
  if (!pinned || !now) {
    setText("differences", "");
    return;
  }
  const ofMachine = catalog.keys.filter((key) => key.of_machine).map(({ name }) => name);
  const changes = differences(pinned, now, ofMachine).join(", ");
  setText("differences", changes ? `Changed since: ${changes}.` : "Change a setting to compare.");
}

/**
 * The instance and the machine come first. Another machine's own values go without saying.
 * @param {Pin} then
 * @param {Pin} now
 * @param {string[]} ofMachine The names of a machine's settings.
 */
function differences(then, now, ofMachine) {
  const queries = [then, now].map(({ question }) => new URLSearchParams(question.query));
  /** @param {string} name @param {"file" | "machine"} part */
  const isEdited = (name, part) =>
    queries[0]?.get(name) === queries[1]?.get(name) && (then.question[part] ?? null) !== (now.question[part] ?? null);
  const isOtherMachine = then.settings.machine !== now.settings.machine;
  /** @param {string} name */
  const goesWithMachine = (name) =>
    isOtherMachine && ofMachine.includes(name) && name !== "processors" && !queries.some((query) => query.has(name));
  const changed = Object.keys(now.settings).filter((name) => now.settings[name] !== then.settings[name]);
  const named = changed.filter((name) => !goesWithMachine(name));
  const rest = changed.length - named.length;
  /** @param {string} name */
  const change = (name) => {
    const own = name === "machine" && rest > 0 ? ` (with ${rest} of its own values)` : "";
    return `${name} ${then.settings[name] ?? "none"} → ${now.settings[name] || "none"}${own}`;
  };
  return [
    ...(isEdited("file", "file") ? ["the file changed"] : []),
    ...(isEdited("machine_file", "machine") ? ["the machine file changed"] : []),
    ...named.map(change),
  ];
}

/**
 * A result leaves out its model, and the settings that its model did not have.
 * @param {Run} run
 * @returns {Record<string, string> | undefined}
 */
function settingsOf({ accepted, result, question }) {
  if (!accepted || !result) return undefined;
  const all = Object.entries(accepted.settings).map(([name, { value }]) => [name, value]);
  const query = new URLSearchParams(question.query);
  // Two files may give their instances, or their machines, one name.
  const pick = query.has("pick") && query.get("pick") !== "1" ? `:${query.get("pick")}` : "";
  const format = query.has("format") ? ` as ${query.get("format")}` : "";
  const names = {
    instance: query.has("file") ? `${query.get("file")}${pick}${format}` : result.spec.instance,
    machine: query.get("machine_file") ?? result.spec.machine,
  };
  const against = query.get("against") ?? "1";
  return { ...names, model: "", ...Object.fromEntries(all), ...result.spec, ...names, against };
}
