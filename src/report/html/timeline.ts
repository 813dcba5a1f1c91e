import { count } from "../../base/text.ts";
import { DAY } from "../../base/time.ts";
import type { Report, Result } from "../../diagnose/result.ts";
import { daysLeft } from "../overview.ts";
import { grouped, type Markup, markup } from "./markup.ts";

const WEEKS = 13;
/** The chart is at least this many sites high, so that a single one does not tower. */
const LEAST_SCALE = 4;

/** Names the column of the timeline that a result belongs to. */
export function weekTag(result: Result, now: string): string {
  const days = daysLeft(result, now);
  if (days === undefined) return "undated";
  if (days < 0) return "expired";
  return days < WEEKS * 7 ? `week${Math.floor(days / 7)}` : "later";
}

export function timeline({ results, checkedAt }: Report): Markup {
  const byTag = Map.groupBy(results, (result) => weekTag(result, checkedAt));
  const columns = [
    { tag: "expired", label: "Past", meaning: "expired" },
    ...Array.from({ length: WEEKS }, (_, week) => {
      const label = shortDate(Date.parse(checkedAt) + week * 7 * DAY);
      return { tag: `week${week}`, label, meaning: `expiring in the week from ${label}` };
    }),
  ].map((column) => ({ ...column, results: byTag.get(column.tag) ?? [] }));
  const tallest = Math.max(...columns.map(({ results }) => results.length));
  const bars = columns.map(({ tag, label, meaning, results }) => {
    const name = `${count(results.length, "site")} ${meaning}`;
    const bar = markup`<button data-tag="${tag}" title="${name}" aria-label="${name}" disabled>
      <b>${grouped(results.length)}</b>${segments(results, Math.max(tallest, LEAST_SCALE))}
    </button>`;
    return markup`<li><div>${results.length > 0 && bar}</div><small>${label}</small></li>`;
  });
  const rest = [["later", "later"], ["undated", "with no date"]].flatMap(
    ([tag = "", words]) => byTag.has(tag) ? `${grouped(byTag.get(tag)?.length ?? 0)} ${words}` : [],
  );
  return markup`<section class="timeline">
    <h2>Expiries in the next ${WEEKS} weeks</h2>
    ${tallest > 0 ? markup`<ol>${bars}</ol>` : markup`<p>None</p>`}
    <p>${rest.length > 0 && `Other sites: ${rest.join(", ")}`}</p>
  </section>`;
}

function segments(results: readonly Result[], scale: number): (Markup | false)[] {
  return ["ok", "warning", "critical"].map((status) => {
    const share = results.filter((result) => result.status === status).length / scale;
    return share > 0 && markup`<i class="${status}" style="--share:${share.toFixed(3)}"></i>`;
  });
}

/** "5 Jan" */
function shortDate(time: number): string {
  const [, day, month] = new Date(time).toUTCString().split(" ");
  return `${Number(day)} ${month}`;
}
