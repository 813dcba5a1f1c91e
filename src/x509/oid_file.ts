import { InputError, messageOf } from "../base/errors.ts";
import { decodeSavedText } from "../base/saved_text.ts";
import type { OidNames } from "./oid_names.ts";

const OID = /^[0-2](\.\d+)+$/;

/** Reads names for OIDs: OpenSSL's `name = OID` lines, or a JSON object either way round. */
export function parseOidFile(bytes: Uint8Array, file: string): OidNames {
  const text = decodeSavedText(bytes);
  if (text.trim() === "") throw new InputError(`Cannot read ${file}: it is empty`);
  return new Map(text.trimStart().startsWith("{") ? jsonNames(text, file) : lineNames(text, file));
}

function jsonNames(text: string, file: string): [string, string][] {
  let members: [string, unknown][];
  try {
    members = Object.entries(JSON.parse(text));
  } catch (error) {
    throw new InputError(`Cannot read ${file}: it is not JSON (${messageOf(error)})`);
  }
  return members.map(([key, value]) => {
    if (typeof value === "string" && OID.test(key.trim())) return [key.trim(), value];
    if (typeof value === "string" && OID.test(value.trim())) return [value.trim(), key];
    throw new InputError(`Cannot read ${file}: "${key}" does not pair an OID with a name`);
  });
}

function lineNames(text: string, file: string): [string, string][] {
  return text.split("\n").flatMap((raw, index) => {
    const line = raw.replace(/#.*/, "").trim();
    if (line === "" || /^\[.*\]$/.test(line) || /^oid_section\s*=/.test(line)) return [];
    // OpenSSL takes `short = long name, OID` in its configuration, `OID short long name` in a file.
    const { oid = "", short = "", long } =
      (/^(?<short>[^=]+)=(?:(?<long>.*),)?\s*(?<oid>\S+)$/.exec(line) ??
        /^(?<oid>\S+)\s+(?<short>\S+)(?<long>\s.+)?$/.exec(line))?.groups ?? {};
    if (OID.test(oid)) return [[oid, (long ?? short).trim()]];
    throw new InputError(`Cannot read ${file}, line ${index + 1}: it is not "name = OID"`);
  });
}
