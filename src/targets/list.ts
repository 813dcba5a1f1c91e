import type { Row } from "./row.ts";

/** One target a line. A `#` at the start or after a space begins a comment. */
export function readList(text: string, name: string): Row[] {
  return text.split("\n").flatMap((line, index) => {
    const target = line.replace(/(?:^|\s)#.*/s, "").trim();
    return target === "" ? [] : [{ text: target, origin: `${name}:${index + 1}` }];
  });
}
