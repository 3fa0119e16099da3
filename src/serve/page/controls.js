// The settings: their controls, and the query that holds those which the user has set.

import { byId, capitalised, html, sentence, setText } from "./dom.js";
import { keep, kept, NOT_KEPT, toBase64 } from "./store.js";

/** @import { Catalog, Events, Key, Question, Remedy, Settings } from "./api.js" */
/** @typedef {{name: string, base64: string}} OwnFile */
/**
 * @typedef {object} Control
 * @property {HTMLElement} row
 * @property {HTMLInputElement | HTMLSelectElement} field
 * @property {HTMLElement} error
 * @property {HTMLElement} note A warning, or what a file was taken for.
 * @property {HTMLInputElement} [slider]
 */

/** @type {Record<string, string>} */
const LABELS = { scheme: "Balancing", file: "Or drop a file", pick: "Which of them", format: "Layout" };
const OF_INSTANCE = ["instance", "file", "pick", "format"];
/** The value that stands for the user's file among the bundled instances. */
const OWN_FILE = "";

export class Controls {
  #catalog;
  #changed;
  #query = new URLSearchParams(location.search);
  /** @type {Map<string, Control>} */
  #controls = new Map();
  #file = kept("file");
  #isFileKept = true;
  #curve = /** @type {HTMLSelectElement} */ (byId("curve-by"));
  #bands = /** @type {HTMLInputElement} */ (byId("curve-bands"));
  #ownFile = html("option", { value: OWN_FILE });
  #machineHint = html("p", { class: "hint" });

  /**
   * @param {Catalog} catalog
   * @param {() => void} changed
   * @param {() => void} curveChanged
   */
  constructor(catalog, changed, curveChanged) {
    this.#catalog = catalog;
    this.#changed = changed;
    this.#addProblem();
    const machine = this.#add("machine", "machine", select(catalog.machines.map(({ name }) => name)));
    machine.row.append(this.#machineHint);
    machine.field.addEventListener("change", () => this.#chooseMachine(machine.field.value));
    const inView = catalog.keys.filter((key) => key.in_view !== null);
    inView.sort((a, b) => (a.in_view ?? 0) - (b.in_view ?? 0));
    for (const key of inView) this.#addSetting(key.of_machine ? "machine" : "search", key);
    for (const key of catalog.keys) if (!this.#controls.has(key.name)) this.#addSetting("more", key);
    byId("settings").addEventListener("submit", (event) => event.preventDefault());
    byId("reset").addEventListener("click", () => this.#reset());
    byId("curve-choices").addEventListener("change", () => {
      this.#put("curve", this.#curve.value === "strategy" ? "" : this.#curve.value);
      this.#put("bands", this.#bands.checked ? "on" : "");
      curveChanged();
    });
    this.#fill();
  }

  /** @returns {Question} */
  question() {
    return { query: this.#query.toString(), file: this.#query.has("file") ? (this.#file?.base64 ?? null) : null };
  }

  /** The file that the URL names, if it has not been given in this tab. */
  missingFile() {
    const name = this.#query.get("file");
    return name === this.#file?.name ? null : name;
  }

  /** @param {File} file */
  async useFile(file) {
    const { name } = file;
    // One byte past the cap is enough for the server to refuse. The copy outlasts changes to the file.
    const start = file.slice(0, this.#catalog.most_upload_bytes + 1);
    const bytes = await start.arrayBuffer().catch(() => null);
    if (!bytes) {
      this.showError("file", `${name} could not be read`);
      return;
    }
    if (this.#query.get("file") !== name) for (const key of OF_INSTANCE) this.#query.delete(key);
    this.#file = { name, base64: toBase64(bytes) };
    this.#isFileKept = keep("file", this.#file);
    this.showMembers([]);
    this.#set("file", name);
  }

  /** @param {Remedy} remedy */
  apply({ set }) {
    for (const [name, value] of set) this.#put(name, value);
    this.#mark();
    this.#changed();
  }

  /** @param {Events["accepted"]} accepted What the server has understood. */
  showAccepted({ settings, warnings, taken_for }) {
    this.#show(settings);
    for (const [name, warning] of Object.entries(warnings)) this.#control(name).note.textContent = sentence(warning);
    this.#control("file").note.textContent = taken_for && !this.#isFileKept ? `${taken_for} ${NOT_KEPT}` : taken_for;
  }

  /** @param {Settings} settings */
  #show(settings) {
    for (const [name, { value, stop }] of Object.entries(settings)) {
      const { field, slider } = this.#control(name);
      if (!field.hasAttribute("data-typing")) field.value = value;
      if (slider && stop !== null) slider.valueAsNumber = stop;
      slider?.setAttribute("aria-valuetext", value);
    }
  }

  /** @param {string[]} names Of the instances in the file. */
  showMembers(names) {
    const { row, field } = this.#control("pick");
    if (field.childElementCount !== names.length) {
      field.replaceChildren(...names.map((name, index) => html("option", { value: index + 1 }, name)));
    }
    field.value = this.#query.get("pick") ?? "1";
    row.hidden = names.length === 0;
  }

  /**
   * @param {string} name
   * @param {string} message
   * @returns {string} The control's label.
   */
  showError(name, message) {
    const { row, field, error } = this.#control(name);
    error.textContent = message;
    field.setAttribute("aria-invalid", "true");
    row.hidden = false;
    row.closest("details")?.setAttribute("open", "");
    return label(name);
  }

  clearMessages() {
    for (const { field, error, note } of this.#controls.values()) {
      error.textContent = note.textContent = "";
      field.removeAttribute("aria-invalid");
    }
  }

  /** @param {string} name */
  #control(name) {
    const control = this.#controls.get(name);
    if (!control) throw new Error(`the page has no control for ${name}`);
    return control;
  }

  /**
   * @param {string} group
   * @param {string} name
   * @param {Control["field"]} field
   */
  #add(group, name, field) {
    field.id = `set-${name}`;
    field.setAttribute("aria-describedby", `error-${name} note-${name}`);
    const error = html("p", { id: `error-${name}`, class: "error", role: "alert" });
    const note = html("p", { id: `note-${name}`, class: name === "file" ? "hint" : "warning" });
    const row = html("div", { class: "control" }, html("label", { for: field.id }, label(name)), field, error, note);
    byId(`group-${group}`).append(row);
    /** @type {Control} */
    const control = { row, field, error, note };
    this.#controls.set(name, control);
    return control;
  }

  #addProblem() {
    const { instances, problems, formats } = this.#catalog;
    const groups = [...new Set(instances.map(({ problem }) => problem))].map((kind) => {
      const members = instances.filter(({ problem }) => problem === kind);
      const options = members.map(({ name, size }) => html("option", { value: name }, `${name} (${size})`));
      return html("optgroup", { label: problems[kind] ?? kind }, ...options);
    });
    const instance = this.#add("problem", "instance", html("select", {}, this.#ownFile, ...groups)).field;
    instance.addEventListener("change", () => {
      for (const key of OF_INSTANCE) this.#query.delete(key);
      this.showMembers([]);
      if (instance.value === OWN_FILE) this.#set("file", this.#file?.name ?? "");
      else this.#set("instance", instance.value);
    });

    const picker = html("input", { type: "file" });
    this.#add("problem", "file", picker);
    picker.addEventListener("change", () => {
      for (const file of picker.files ?? []) this.useFile(file);
      // Else choosing the same file again, after mending it, would be no change.
      picker.value = "";
    });
    const layouts = select(formats);
    layouts.prepend(html("option", { value: "" }, "by its content"));
    for (const [name, field] of Object.entries({ pick: select([]), format: layouts })) {
      this.#add("problem", name, field).row.hidden = true;
      field.addEventListener("change", () => this.#set(name, field.value));
    }
  }

  /**
   * @param {string} group
   * @param {Key} key
   */
  #addSetting(group, { name, help, choices, stops }) {
    const field = choices.length ? select(choices) : html("input", { type: "text", spellcheck: "false" });
    const control = this.#add(group, name, field);
    if (group === "more") control.row.append(html("p", { class: "hint" }, help));
    else control.row.title = help;
    field.addEventListener("input", () => field.toggleAttribute("data-typing", true));
    field.addEventListener("blur", () => field.removeAttribute("data-typing"));
    field.addEventListener("change", () => {
      field.removeAttribute("data-typing");
      this.#set(name, field.value.trim());
    });
    if (!stops.length) return;

    const attributes = { type: "range", id: `slide-${name}`, max: stops.length - 1, "aria-label": label(name) };
    const slider = html("input", attributes);
    slider.addEventListener("input", () => {
      field.value = stops[slider.valueAsNumber] ?? "";
      slider.setAttribute("aria-valuetext", field.value);
      this.#set(name, field.value);
    });
    control.slider = slider;
    control.row.classList.add("slider");
    control.error.before(slider);
  }

  /** @param {string} machine Its own links, memory and costs replace those that were set. */
  #chooseMachine(machine) {
    for (const { name, of_machine } of this.#catalog.keys) {
      if (of_machine && name !== "processors") this.#query.delete(name);
    }
    this.#set("machine", machine);
  }

  #reset() {
    this.#query = new URLSearchParams([...this.#query].filter(([name]) => OF_INSTANCE.includes(name)));
    this.#fill();
    this.#changed();
  }

  /**
   * @param {string} name
   * @param {string} value Empty for the default.
   */
  #set(name, value) {
    this.#put(name, value);
    if (name === "model") this.#fill();
    else this.#mark();
    this.#changed();
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  #put(name, value) {
    // A list has no empty choice, so choosing the model's own value is how a setting is handed back to the model.
    const isOfModel = name !== "model" && this.#catalog.keys.some((key) => key.name === name && !key.of_machine);
    if (value && !(isOfModel && value === this.#defaults()[name]?.value)) this.#query.set(name, value);
    else this.#query.delete(name);
  }

  #defaults() {
    return this.#catalog.models[this.#query.get("model") ?? ""] ?? this.#catalog.defaults;
  }

  /** Shows the query as it stands, which the server may yet refuse. */
  #fill() {
    this.#show(this.#defaults());
    for (const [name, value] of this.#query) {
      if (name in this.#catalog.defaults) this.#control(name).field.value = value;
    }
    this.#mark();
  }

  /** Brings up to date what depends on the query alone. */
  #mark() {
    const { machines, default_instance, keys } = this.#catalog;
    const query = this.#query;
    this.#ownFile.textContent = query.get("file") ?? this.#file?.name ?? "";
    this.#ownFile.hidden = this.#ownFile.disabled = !this.#ownFile.textContent;
    this.#control("instance").field.value = query.has("file") ? OWN_FILE : (query.get("instance") ?? default_instance);
    this.#control("format").field.value = query.get("format") ?? "";
    this.#control("format").row.hidden = !query.has("file");
    const machine = query.get("machine") ?? machines[0]?.name ?? "";
    this.#control("machine").field.value = machine;
    this.#machineHint.textContent = machines.find(({ name }) => name === machine)?.description ?? "";
    for (const { name } of keys) this.#control(name).row.classList.toggle("changed", query.has(name));
    this.#curve.value = query.get("curve") ?? "strategy";
    this.#bands.checked = query.get("bands") === "on";
    const others = byId("group-more").querySelectorAll(".changed").length;
    setText("more-changed", others ? `(${others} set)` : "");
  }
}

/** @param {string[]} names */
function select(names) {
  return html("select", {}, ...names.map((name) => html("option", { value: name }, name)));
}

/** @param {string} name */
function label(name) {
  return LABELS[name] ?? capitalised(name.replace(/[_.]/g, " "));
}
