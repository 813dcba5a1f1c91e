// One page that needs nothing else. It is whole without its script, which only sorts and filters:
// each site carries tags, and a button with `data-tag` shows the sites that have that tag.

import { hash } from "node:crypto";
import { readableTime } from "../../base/time.ts";
import type { Report, Result } from "../../diagnose/result.ts";
import { type Cause, commonCauses, INTERRUPTED, totals } from "../overview.ts";
import { grouped, Markup, markup } from "./markup.ts";
import { SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { siteTable } from "./table.ts";
import { timeline, weekTag } from "./timeline.ts";

const MAX_CAUSES = 6;

export function renderHtml(report: Report): string {
  const causes = commonCauses(report);
  const members = causes.slice(0, MAX_CAUSES).map((cause) => new Set(cause.results));
  const tagsOf = (result: Result): string[] => [
    result.status,
    weekTag(result, report.checkedAt),
    ...members.flatMap((results, index) => results.has(result) ? [`cause${index}`] : []),
  ];
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; ` +
    `script-src 'sha256-${hash("sha256", SCRIPT, "base64")}'`;
  const page = markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>TLS report: ${report.interrupted ? "interrupted" : totals(report)}</title>
      <style>${new Markup(STYLE)}</style>
    </head>
    <body>
      ${heading(report)}
      <main>
        ${tiles(report)}
        <div class="panels">${timeline(report)}${causeList(causes)}</div>
        ${changeList(report)}
        ${siteTable(report, tagsOf)}
      </main>
      <script>${new Markup(SCRIPT)}</script>
    </body>
    </html>`;
  return `${page.source}\n`;
}

function heading(report: Report): Markup {
  const { summary: { total, closed }, results, interrupted, checkedAt } = report;
  const notes = [
    `Checked ${readableTime(checkedAt)}`,
    results.length < total && `${grouped(results.length)} of ${grouped(total)} results are listed`,
    closed > 0 && `nothing listens at ${grouped(closed)} of the addresses`,
  ];
  return markup`<header class="${interrupted ? "critical" : report.status}">
    <p class="brand">tlsdoctor</p>
    <h1>${verdict(report)}</h1>
    <p>${notes.filter(Boolean).join(" · ")}</p>
  </header>`;
}

function verdict({ summary: { total, ok }, interrupted }: Report): string {
  if (interrupted) return INTERRUPTED;
  if (total === 0) return "No site was found";
  if (total === 1) return ok === 1 ? "The site is healthy" : "The site needs attention";
  if (ok === total) return `All ${grouped(total)} sites are healthy`;
  const need = total - ok === 1 ? "needs" : "need";
  return `${grouped(total - ok)} of ${grouped(total)} sites ${need} attention`;
}

function tiles({ summary }: Report): Markup {
  const tile = (status: "critical" | "warning" | "ok"): Markup =>
    markup`<button class="${summary[status] > 0 && status}" data-tag="${status}" disabled>
      <b>${grouped(summary[status])}</b> <span class="status">${status}</span>
    </button>`;
  return markup`<section class="tiles" aria-label="Totals">
    ${tile("critical")}${tile("warning")}${tile("ok")}
  </section>`;
}

function causeList(causes: readonly Cause[]): Markup | false {
  const items = causes.slice(0, MAX_CAUSES).map(({ severity, results, text }, index) =>
    markup`<li><button class="${severity}" data-tag="cause${index}" disabled>
      <b class="status">${grouped(results.length)}</b> <span title="${text}">${text}</span>
    </button></li>`
  );
  const more = causes.length - items.length;
  return items.length > 0 && markup`<section class="causes">
    <h2>What to mend</h2>
    <ol>${items}</ol>
    ${more > 0 && markup`<p>and ${grouped(more)} more, in the table</p>`}
  </section>`;
}

function changeList({ changes = [] }: Report): Markup | false {
  const items = changes.map(({ id, message }) => markup`<li><b>${id}</b> ${message}</li>`);
  return items.length > 0 && markup`<section class="changes">
    <h2>Since the last run</h2>
    <ul>${items}</ul>
  </section>`;
}
