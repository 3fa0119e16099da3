// Dropped files. The server checks each before the page takes it, so that a bad one replaces nothing.

import { ask, UNREACHABLE } from "./api.js";
import { toBase64 } from "./store.js";

/** @typedef {{name: string, base64: string}} OwnFile */
/** @typedef {"file" | "machine_file"} FileKind An instance or a machine, by the name that it has in a query. */
/** @typedef {Partial<Record<FileKind, OwnFile>>} OwnFiles */

/** @type {FileKind[]} */
export const FILE_KINDS = ["file", "machine_file"];

/**
 * @param {File} file
 * @param {string} format Empty if the content is to decide.
 * @param {number} mostBytes
 * @returns {Promise<{kind: FileKind, own: OwnFile, pick: number | null} | {error: string}>}
 */
export async function check(file, format, mostBytes) {
  const { name } = file;
  // One byte past the cap is enough for the server to refuse. The copy outlasts changes to the file.
  const start = file.slice(0, mostBytes + 1);
  const bytes = await start.arrayBuffer().catch(() => null);
  if (!bytes) return { error: `${name} could not be read` };
  const own = { name, base64: toBase64(bytes) };
  const query = new URLSearchParams({ file: name, ...(format && { format }) }).toString();
  for await (const event of ask("check", { query, file: own.base64 }, new AbortController().signal)) {
    if (event.kind === "checked") return { kind: event.is_machine ? "machine_file" : "file", own, pick: event.pick };
    if (event.kind === "error") return { error: event.message };
  }
  return { error: UNREACHABLE };
}
