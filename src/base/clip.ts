import { utf8Bytes } from "./bytes.ts";

/** Cuts text to `most` characters, and marks the cut. */
export function clipped(text: string, most: number): string {
  if (text.length <= most) return text;
  return `${text.slice(0, most - 3).replace(/\p{Cs}$/u, "")}...`;
}

/** The first lines that fit in `most` bytes, then one that counts the others. */
export function linesWithin(lines: readonly string[], most: number): string[] {
  let used = 0;
  const fitting = lines.findIndex((line) => (used += utf8Bytes(line).length + 1) > most);
  if (fitting < 0) return [...lines];
  return [...lines.slice(0, fitting), `... and ${lines.length - fitting} more`];
}
