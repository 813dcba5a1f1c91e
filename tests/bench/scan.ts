// Times the whole `scan` command beside sslscan and nmap: deno task bench:scan [RUNS]

import { execute } from "../support/process.ts";
import { nmapArguments, SCANNED_SERVERS, sslscanArguments } from "../support/tls_scanners.ts";

const RUNS = Number(Deno.args[0] ?? 5);
const MAIN = `${import.meta.dirname}/../../main.ts`;

const SCANNERS = {
  tlsdoctor: (port) => [Deno.execPath(), ["run", "-A", MAIN, "scan", `127.0.0.1:${port}`]],
  sslscan: (port) => ["sslscan", sslscanArguments(port)],
  nmap: (port) => ["nmap", nmapArguments(port)],
};

async function seconds([program, args]) {
  const started = performance.now();
  const { stdout, stderr } = await execute(program, args);
  if (!/AES.?128/.test(stdout)) throw new Error(`${program} listed no suites: ${stderr}`);
  return (performance.now() - started) / 1000;
}

const medians = {};
for (const [name, start] of Object.entries(SCANNED_SERVERS)) {
  await using server = await start();
  medians[name] = {};
  for (const [scanner, command] of Object.entries(SCANNERS)) {
    const times = [];
    for (let run = 0; run < RUNS; run++) times.push(await seconds(command(server.port)));
    medians[name][scanner] = Number(times.sort((a, b) => a - b)[RUNS >> 1].toFixed(2));
  }
}
console.log(`Seconds, the median of ${RUNS} runs:`);
console.table(medians);
