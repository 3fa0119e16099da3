// The settings: their controls, and the query that holds those which the user has set.

import { addEntry, filesOfEntry, readAddress, replaceEntry } from "./address.js";
import { byId, capitalised, html, sentence, setMessage, setText, withCode } from "./dom.js";
import { check, FILE_KINDS } from "./files.js";
import { keep, kept, NOT_KEPT } from "./store.js";

/** @import { Catalog, Events, Key, Question, Settings } from "./api.js" */
/** @import { FileKind, OwnFiles } from "./files.js" */
/**
 * @typedef {object} Control
 * @property {HTMLElement} row
 * @property {HTMLInputElement | HTMLSelectElement} field
 * @property {HTMLElement} error
 * @property {HTMLElement} note A warning, or what a file was taken for.
 * @property {HTMLInputElement} [slider]
 */

/** @type {Record<string, string>} */
const LABELS = { scheme: "Balancing", file: "Or drop a file", pick: "Which of them", against: "Speedup over" };
const OF_INSTANCE = ["instance", "file", "pick", "format"];
/** The value that stands for the user's file among the bundled instances, or machines. */
const OWN_FILE = "";
const AGAINST = { name: "against", help: "the processors of the run to compare with", choices: [], stops: [] };

export class Controls {
  #catalog;
  #changed;
  #query = new URLSearchParams();
  /** @type {Map<string, Control>} */
  #controls = new Map();
  /** @type {OwnFiles} */
  #files = { file: kept("file") ?? undefined, machine_file: kept("machine_file") ?? undefined };
  #isFileKept = true;
  /** @type {File | null} The file that was last refused, for which a format may yet be chosen. */
  #refused = null;
  #curve = /** @type {HTMLSelectElement} */ (byId("curve-by"));
  #bands = /** @type {HTMLInputElement} */ (byId("curve-bands"));
  #ownOptions = { file: html("option", { value: OWN_FILE }), machine_file: html("option", { value: OWN_FILE }) };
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
    machine.field.prepend(this.#ownOptions.machine_file);
    machine.row.append(this.#machineHint);
    machine.field.addEventListener("change", () => {
      const replaced = this.#chooseMachine(machine.field.value);
      this.#commit();
      setMessage(machine.note, replaced);
    });
    const inView = catalog.keys.filter((key) => key.in_view !== null);
    inView.sort((a, b) => (a.in_view ?? 0) - (b.in_view ?? 0));
    for (const key of inView) this.#addSetting(key.of_machine ? "machine" : "search", key);
    this.#addSetting("machine", AGAINST);
    for (const key of catalog.keys) if (!this.#controls.has(key.name)) this.#addSetting("more", key);
    byId("settings").addEventListener("submit", (event) => event.preventDefault());
    byId("reset").addEventListener("click", () => this.#startOver([]));
    byId("show-example").addEventListener("click", () => this.#startOver(this.#example()?.set ?? []));
    byId("curve-choices").addEventListener("change", () => {
      this.#put("curve", this.#curve.value === "strategy" ? "" : this.#curve.value);
      this.#put("bands", this.#bands.checked ? "on" : "");
      addEntry(this.#query.toString(), this.#files, "");
      curveChanged();
    });
  }

  /**
   * Takes the settings and the files of the history's present entry.
   * @returns {string[]} A warning for each part of the address that was left out.
   */
  load() {
    const { query, warnings } = readAddress(this.#catalog);
    this.#query = query;
    for (const kind of FILE_KINDS) this.#files[kind] = filesOfEntry()[kind] ?? this.#files[kind];
    this.showMembers([]);
    this.#fill();
    this.syncAddress();
    return warnings;
  }

  syncAddress() {
    replaceEntry(this.#query.toString(), this.#files);
  }

  /** @returns {Question} */
  question() {
    const [file = null, machine] = FILE_KINDS.map(
      (kind) => (this.#query.has(kind) && this.#files[kind]?.base64) || null,
    );
    return { query: this.#query.toString(), file, machine };
  }

  /** A file that the address names, if it has not been given in this tab. */
  missingFile() {
    const missing = FILE_KINDS.find(
      (kind) => this.#query.has(kind) && this.#query.get(kind) !== this.#files[kind]?.name,
    );
    return missing ? this.#query.get(missing) : null;
  }

  /**
   * Takes an instance, a machine, or one of each. A file that cannot be used changes nothing.
   * @param {File[]} files
   * @param {string} [chosenFormat]
   */
  async useFiles(files, chosenFormat) {
    /** @type {Set<FileKind>} */
    const taken = new Set();
    const errors = [];
    let refused = null;
    let replaced = "";
    byId("results").setAttribute("aria-busy", "true");
    for (const file of files) {
      const isSame = this.#query.get("file") === file.name;
      const format = chosenFormat ?? (isSame ? this.#query.get("format") : null) ?? "";
      const checked = await check(file, format, this.#catalog.most_upload_bytes);
      if ("error" in checked) {
        errors.push(checked.error);
        refused = file;
      } else if (taken.has(checked.kind)) {
        errors.push(`${file.name} was left out: the page takes one instance and one machine at a time`);
      } else {
        taken.add(checked.kind);
        this.#files[checked.kind] = checked.own;
        this.#isFileKept = keep(checked.kind, checked.own);
        if (checked.kind === "file") this.#chooseFile(file.name, format, checked.pick);
        else if (this.#query.get("machine_file") !== file.name) replaced = this.#chooseMachine(OWN_FILE);
      }
    }
    if (taken.size > 0) this.#commit();
    this.#refused = refused;
    this.#control("format").row.hidden = !refused && !this.#query.has("file");
    setMessage(this.#control("machine").note, replaced);
    if (errors.length > 0) {
      this.showError("file", errors.join(". "));
      this.#control("file").row.scrollIntoView({ block: "nearest" });
    }
    byId("results").removeAttribute("aria-busy");
  }

  /** @param {[string, string][]} set */
  apply(set) {
    for (const [name, value] of set) this.#put(name, value);
    this.#commit();
  }

  /** @param {Events["accepted"]} accepted What the server has understood. */
  showAccepted({ settings, warnings, taken_for }) {
    this.#show(settings);
    for (const [name, warning] of Object.entries(warnings)) setMessage(this.#control(name).note, sentence(warning));
    setMessage(this.#control("file").note, [taken_for, this.#isFileKept ? "" : NOT_KEPT].filter(Boolean).join(" "));
  }

  /**
   * Shows what was set, which the server has refused or may yet refuse.
   * @param {Settings} settings The values of all else.
   */
  showGiven(settings) {
    this.#show(settings);
    for (const [name, value] of this.#query) {
      if (Object.hasOwn(settings, name)) this.#control(name).field.value = value;
    }
  }

  /** @param {Settings} settings */
  #show(settings) {
    for (const [name, { value, stop }] of Object.entries(settings)) {
      const { field, slider } = this.#control(name);
      if (!field.hasAttribute("data-typing")) field.value = value;
      if (slider && stop !== null) slider.valueAsNumber = stop;
      slider?.setAttribute("aria-valuetext", value);
    }
    const { field } = this.#control("against");
    if (!field.hasAttribute("data-typing")) field.value = this.#query.get("against") ?? "1";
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
    setMessage(error, message);
    field.setAttribute("aria-invalid", "true");
    row.hidden = false;
    row.closest("details")?.setAttribute("open", "");
    return label(name);
  }

  clearMessages() {
    this.#refused = null;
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
    const instance = this.#add("problem", "instance", html("select", {}, this.#ownOptions.file, ...groups)).field;
    instance.addEventListener("change", () => {
      for (const key of OF_INSTANCE) this.#query.delete(key);
      this.showMembers([]);
      if (instance.value === OWN_FILE) this.#set("file", this.#files.file?.name ?? "");
      else this.#set("instance", instance.value);
    });

    const picker = html("input", { type: "file", multiple: "" });
    this.#add("problem", "file", picker);
    picker.addEventListener("change", () => {
      this.useFiles([...(picker.files ?? [])]);
      // Else choosing the same file again, after mending it, would be no change.
      picker.value = "";
    });
    const layouts = select(formats);
    layouts.prepend(html("option", { value: "" }, "by its content"));
    const pick = this.#add("problem", "pick", select([])).field;
    pick.addEventListener("change", () => this.#set("pick", pick.value));
    this.#add("problem", "format", layouts);
    layouts.addEventListener("change", () => {
      if (this.#refused) this.useFiles([this.#refused], layouts.value);
      else this.#set("format", layouts.value);
    });
  }

  /**
   * @param {string} group
   * @param {Pick<Key, "name" | "help" | "choices" | "stops">} key
   */
  #addSetting(group, { name, help, choices, stops }) {
    const field = choices.length ? select(choices) : html("input", { type: "text", spellcheck: "false" });
    const control = this.#add(group, name, field);
    if (group === "more") control.row.append(html("p", { class: "hint" }, ...withCode(help)));
    else control.row.title = help.replaceAll("`", "");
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
      this.#put(name, field.value);
      this.#commit(name);
    });
    control.slider = slider;
    control.row.classList.add("slider");
    control.error.before(slider);
  }

  /**
   * @param {string} name
   * @param {string} format
   * @param {number | null} pick
   */
  #chooseFile(name, format, pick) {
    if (this.#query.get("file") !== name) for (const key of OF_INSTANCE) this.#query.delete(key);
    this.#put("file", name);
    this.#put("format", format);
    this.#put("pick", this.#query.get("pick") ?? String(pick ?? ""));
    this.showMembers([]);
  }

  /**
   * @param {string} machine Its own links, memory and costs replace those that were set.
   * @returns {string} A sentence on those, if there were any.
   */
  #chooseMachine(machine) {
    const own = this.#catalog.keys.filter(({ name, of_machine }) => of_machine && name !== "processors");
    const replaced = own
      .filter(({ name }) => this.#query.has(name))
      .map(({ name }) => `\`${name}=${this.#query.get(name)}\``);
    for (const { name } of own) this.#query.delete(name);
    this.#put("machine", machine);
    this.#put("machine_file", machine === OWN_FILE ? (this.#files.machine_file?.name ?? "") : "");
    return replaced.length > 0 ? `Its own values replace your ${replaced.join(", ")}. Back restores those.` : "";
  }

  /** @param {[string, string][]} set All that is set from now on, but for the instance. */
  #startOver(set) {
    this.#query = new URLSearchParams([...this.#query].filter(([name]) => OF_INSTANCE.includes(name)).concat(set));
    this.#fill();
    this.#commit();
  }

  /** The anomaly that the instance was made for, unless its settings are those of the page. */
  #example() {
    const example = this.#catalog.examples.find(({ instance }) => instance === this.#query.get("instance"));
    return example?.set.some(([name, value]) => this.#query.get(name) !== value) ? example : undefined;
  }

  /**
   * @param {string} name
   * @param {string} value Empty for the default.
   */
  #set(name, value) {
    this.#put(name, value);
    if (name === "model") this.#fill();
    this.#commit();
  }

  /** @param {string} slider The one that made the change, if any did. */
  #commit(slider = "") {
    this.#mark();
    addEntry(this.#query.toString(), this.#files, slider);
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

  #fill() {
    for (const { field } of this.#controls.values()) field.removeAttribute("data-typing");
    this.showGiven(this.#defaults());
    this.#mark();
  }

  /** Brings up to date what depends on the query alone. */
  #mark() {
    const { machines, default_instance, keys } = this.#catalog;
    const query = this.#query;
    for (const kind of FILE_KINDS) {
      const option = this.#ownOptions[kind];
      option.textContent = query.get(kind) ?? this.#files[kind]?.name ?? "";
      option.hidden = option.disabled = !option.textContent;
    }
    this.#control("instance").field.value = query.has("file") ? OWN_FILE : (query.get("instance") ?? default_instance);
    this.#control("format").field.value = query.get("format") ?? "";
    this.#control("format").row.hidden = !query.has("file");
    const machine = query.has("machine_file") ? OWN_FILE : (query.get("machine") ?? machines[0]?.name ?? "");
    this.#control("machine").field.value = machine;
    this.#machineHint.textContent = machines.find(({ name }) => name === machine)?.description ?? "";
    for (const { name } of [...keys, AGAINST]) this.#control(name).row.classList.toggle("changed", query.has(name));
    byId("example").hidden = !this.#example();
    setText("example-text", this.#example()?.text);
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
