import { closest, distance } from "fastest-levenshtein";

/** " Did you mean X?" where a known word is near the mistyped one; else nothing. */
export function suggestion(typed: string, known: readonly string[]): string {
  const nearest = known.find((word) => typed.length > 3 && word.startsWith(typed)) ??
    closest(typed, known);
  const isNear = nearest.startsWith(typed) ||
    distance(typed, nearest) <= Math.max(2, typed.length / 3);
  return isNear ? ` Did you mean ${nearest}?` : "";
}
