// What outlasts a reload. Each tab has its own, so two tabs may hold different files of one name.

/** @import { OwnFile } from "./files.js" */
/** @import { Pin } from "./pin.js" */
/** @typedef {{file: OwnFile, machine_file: OwnFile, pin: Pin}} Stored */

/** The number is the version of what is stored. */
const PREFIX = "meiko-1-";

/**
 * @template {keyof Stored} Name
 * @param {Name} name
 * @param {Stored[Name] | null} value
 * @returns {boolean} False if the browser has no room, or stores nothing for this site.
 */
export function keep(name, value) {
  try {
    // The old value must not come back if the new one is refused.
    sessionStorage.removeItem(PREFIX + name);
    if (value) sessionStorage.setItem(PREFIX + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/**
 * @template {keyof Stored} Name
 * @param {Name} name
 * @returns {Stored[Name] | null}
 */
export function kept(name) {
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + name) ?? "null");
  } catch {
    return null;
  }
}

export const NOT_KEPT = "The browser would not store it, so a reload loses it.";

/** @param {ArrayBuffer} bytes */
export function toBase64(bytes) {
  return btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {string} text */
export function fromBase64(text) {
  return new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
}
