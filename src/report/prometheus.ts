// The text exposition format, for the node exporter's textfile collector.

import { printable } from "../base/text.ts";
import { SECOND } from "../base/time.ts";
import type { Report, Result } from "../diagnose/result.ts";
import { RANK } from "../diagnose/verdict.ts";
import { labelNames, labelValue } from "./labels.ts";
import { leafOf, worstFirst } from "./overview.ts";

type Labels = Readonly<Record<string, string>>;
type Sample = readonly [value: number, labels?: Labels];

interface Gauge<Source> {
  readonly name: string;
  readonly help: string;
  readonly samples: (source: Source) => readonly Sample[];
}

const INTERRUPTED_STATUS = 3;

const RUN_GAUGES: readonly Gauge<{ report: Report; now: Date }>[] = [{
  name: "tlsdoctor_last_run_timestamp_seconds",
  help: "When the run ended.",
  samples: ({ now }) => [[Math.floor(now.getTime() / SECOND)]],
}, {
  name: "tlsdoctor_run_status",
  help: "The worst status: 0 ok, 1 warning, 2 critical, 3 the run was interrupted.",
  samples: ({ report }) => [[report.interrupted ? INTERRUPTED_STATUS : RANK[report.status]]],
}, {
  name: "tlsdoctor_targets",
  help: "How many targets have each status.",
  samples: ({ report }) =>
    (["ok", "warning", "critical"] as const).map((status) => [report.summary[status], { status }]),
}];

const TARGET_GAUGES: readonly Gauge<Result>[] = [{
  name: "tlsdoctor_status",
  help: "The target's worst finding: 0 ok, 1 warning, 2 critical.",
  samples: ({ status }) => [[RANK[status]]],
}, {
  name: "tlsdoctor_valid",
  help: "1 if a client with these roots accepts the certificate.",
  // A scan, or a file with only a CRL, judges no certificate.
  samples: ({ valid, protocols, documents, chain }) =>
    protocols || (documents?.[0] && !chain[0]) ? [] : [[Number(valid)]],
}, {
  name: "tlsdoctor_finding",
  help: "1 for each finding of the target.",
  samples: ({ findings }) => findings.map(({ code, severity }) => [1, { code, severity }]),
}, {
  name: "tlsdoctor_expiry_timestamp_seconds",
  help: "The earliest end of a certificate on the path.",
  samples: (result) => expiry(result),
}, {
  name: "probe_ssl_earliest_cert_expiry",
  help: "The same end, under the name that dashboards for blackbox_exporter use.",
  samples: (result) => expiry(result, { instance: result.id }),
}, {
  name: "tlsdoctor_certificate_info",
  help: "The first certificate that was sent.",
  samples: (result) => {
    const leaf = leafOf(result);
    if (!leaf) return [];
    const { subject, issuer, serial, sha256 } = leaf;
    return [[1, { subject, issuer, serial, sha256 }]];
  },
}, {
  name: "tlsdoctor_connection_info",
  help: "What the server chose.",
  samples: ({ connection }) =>
    connection ? [[1, { protocol: connection.protocol, cipher: connection.cipher }]] : [],
}, {
  name: "tlsdoctor_handshake_duration_seconds",
  help: "How long the handshake took.",
  samples: ({ connection }) =>
    connection ? [[Number((connection.timings.handshake / SECOND).toFixed(6))]] : [],
}, {
  name: "tlsdoctor_protocol_supported",
  help: "1 if a scan found that the server accepts the protocol.",
  samples: ({ protocols = [] }) =>
    protocols.map(({ name, supported }) => [Number(supported), { protocol: name }]),
}];

const RESERVED_LABELS = [
  ...["target", "code", "severity", "subject", "issuer", "serial", "sha256", "protocol", "cipher"],
  // Prometheus gives these a meaning.
  ...["instance", "job", "le", "quantile", "alertname", "alertstate"],
];

export function renderPrometheus(report: Report, now: Date = new Date()): string {
  const targets = [...identified(report.results)];
  return [
    ...RUN_GAUGES.map((gauge) => family(gauge, [["", { report, now }]])),
    ...TARGET_GAUGES.map((gauge) => family(gauge, targets)),
  ].join("");
}

function expiry({ expiresAt }: Result, labels?: Labels): Sample[] {
  return expiresAt === null ? [] : [[Date.parse(expiresAt) / SECOND, labels]];
}

/** Results by the labels that name them. Of two with the same labels, the worse is kept. */
function identified(results: readonly Result[]): Map<string, Result> {
  const names = [...labelNames(results, RESERVED_LABELS, snakeCase)];
  const targets = new Map<string, Result>();
  for (const result of worstFirst(results)) {
    const own = names.map(([label, name]) => [name, labelValue(result, label)]);
    const identity = labelList({ target: result.id, ...Object.fromEntries(own) });
    if (!targets.has(identity)) targets.set(identity, result);
  }
  return targets;
}

/** One duplicate series would make the collector drop the whole file. */
function family<Source>(
  { name, help, samples }: Gauge<Source>,
  sources: readonly (readonly [identity: string, Source])[],
): string {
  const series = new Map<string, number>();
  for (const [identity, source] of sources) {
    for (const [value, labels = {}] of samples(source)) {
      const list = [identity, labelList(labels)].filter(Boolean).join(",");
      series.set(list ? `${name}{${list}}` : name, value);
    }
  }
  if (series.size === 0) return "";
  const lines = [...series].map(([key, value]) => `${key} ${value}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} gauge\n${lines.join("")}`;
}

/** To Prometheus an empty label is the same as none. */
function labelList(labels: Labels): string {
  return Object.entries(labels).filter(([, value]) => value !== "")
    .map(([name, value]) => `${name}="${printable(value).replace(/["\\]/g, "\\$&")}"`).join(",");
}

/** "Cost Centre" and "costCentre" become `cost_centre`; letters beyond Latin become their codes. */
function snakeCase(label: string): string {
  return label.normalize("NFKD").replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase()
    .replace(/(?![a-z])\p{L}/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`)
    .replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "").replace(/^(?=\d)/, "label_");
}
