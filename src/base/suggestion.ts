import { closestMatch } from "leven";

/** " Did you mean X?" where a known word is near the mistyped one; else nothing. */
export function suggestion(typed: string, known: readonly string[]): string {
  const completed = known.find((word) => typed.length > 3 && word.startsWith(typed));
  const nearest = completed ??
    closestMatch(typed, known, { maxDistance: Math.max(2, Math.floor(typed.length / 3)) });
  return nearest ? ` Did you mean ${nearest}?` : "";
}
