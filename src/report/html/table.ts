import { relativeTime } from "../../base/time.ts";
import { entryOf } from "../../diagnose/catalogue/mod.ts";
import type { Report, Result } from "../../diagnose/result.ts";
import { RANK } from "../../diagnose/verdict.ts";
import { labelsText } from "../labels.ts";
import { leafOf, problemsOf, worstFirst } from "../overview.ts";
import { dayOf, type Markup, markup } from "./markup.ts";
import { siteDetails } from "./site.ts";

const HEADINGS = ["Status", "Site", "Expires", "Issuer", "Findings"];

/** A `tbody` for each site: its row, and below that the details, which the row folds away. */
export function siteTable(report: Report, tagsOf: (result: Result) => string[]): Markup {
  const headings = HEADINGS.map((heading, index) =>
    markup`<th scope="col" aria-sort="${index === 0 ? "ascending" : "none"}">
      <button disabled>${heading}</button>
    </th>`
  );
  const sites = worstFirst(report.results).map((result) =>
    markup`<tbody data-tags="${tagsOf(result).join(" ")}">
      ${row(result, report)}
      <tr class="details"><td colspan="${HEADINGS.length}">
        ${siteDetails(result, report.checkedAt)}
      </td></tr>
    </tbody>`
  );
  return markup`<section class="sites">
    <div class="toolbar">
      <h2>Sites</h2>
      <div id="tools" hidden>
        <output id="shown"></output>
        <button id="clear" hidden>Show all</button>
        <input id="search" type="search" aria-label="Filter" placeholder="Filter by name, label or finding">
      </div>
    </div>
    <table><thead><tr>${headings}</tr></thead>${sites}</table>
  </section>`;
}

function row(result: Result, { results, checkedAt }: Report): Markup {
  const { status, id, expiresAt } = result;
  const labels = labelsText(result);
  const expiry = expiresAt &&
    markup`${relativeTime(expiresAt, checkedAt)} <small>${dayOf(expiresAt)}</small>`;
  const titles = new Set(problemsOf(result).map(({ code }) => entryOf(code).title));
  return markup`<tr>
    <td class="status ${status}" data-order="${-RANK[status]}">${status}</td>
    <th scope="row">
      <details${results.length === 1 && " open"}><summary>${id}</summary></details>
      ${labels && markup` <small>${labels}</small>`}
    </th>
    <td data-order="${expiresAt ? Date.parse(expiresAt) : Number.MAX_SAFE_INTEGER}">${expiry}</td>
    <td>${result.path[1]?.label ?? leafOf(result)?.issuer}</td>
    <td>${[...titles].join("; ")}</td>
  </tr>`;
}
