import assert from "node:assert/strict";

/** The codes of a result's findings above `info`, sorted. */
export function alarms({ findings }) {
  return findings.filter(({ severity }) => severity !== "info").map(({ code }) => code).sort();
}

/** Asserts that these are the only alarms, and that some message fits `says`. */
export function assertAlarms(result, codes, says) {
  const messages = result.findings.map(({ message }) => message).join("\n");
  assert.deepEqual(alarms(result), codes, messages);
  if (says) assert.match(messages, says);
}

export function found(result, code) {
  return result.findings.find((finding) => finding.code === code);
}
