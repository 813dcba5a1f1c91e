// Names are resolved by getaddrinfo, as clients resolve them: hosts file, search domains and all.

import { readIfThere } from "../base/files.ts";
import { Limiter } from "../base/limiter.ts";

/**
 * getaddrinfo blocks a thread and cannot be cancelled. Deno has 32 such threads, which files and
 * WebCrypto need too, so some are always left to them.
 */
const MAX_LOOKUP_THREADS = 24;
/** Milliseconds of waiting for a thread that show that slow names hold them all. */
const MAX_THREAD_WAIT = 1000;

const threads = new Limiter(MAX_LOOKUP_THREADS);
/** The lookups that have waited that long, and wait still. */
const overdue = new Set<AbortSignal>();

/** Finds a name's addresses, or rejects with a getaddrinfo `code`. `signal` aborts at the end. */
export type Lookup = (host: string, signal: AbortSignal) => Promise<readonly string[]>;

/**
 * While slow names hold every thread, the system's name servers are also asked directly, which
 * takes none. Only addresses are believed from them: the system may know names that they do not.
 */
export const systemLookup: Lookup = (host, signal) => {
  const { promise, resolve, reject } = Promise.withResolvers<readonly string[]>();
  const timer = setTimeout(async () => {
    overdue.add(signal);
    // Such a name is never slow, and the name servers must not overrule the file.
    if (isInHostsFile(host)) return getaddrinfo(host).then(resolve, reject);
    const addresses = await askNameServers(host, signal);
    if (addresses.length > 0) resolve(addresses);
  }, overdue.size > 0 ? 0 : MAX_THREAD_WAIT);
  const stopWaiting = (): void => {
    clearTimeout(timer);
    overdue.delete(signal);
  };
  signal.addEventListener("abort", stopWaiting);
  threads.run(() => {
    stopWaiting();
    signal.throwIfAborted();
    return getaddrinfo(host);
  }).then(resolve, reject);
  return promise;
};

async function getaddrinfo(host: string): Promise<string[]> {
  const { lookup } = await import("node:dns/promises");
  return (await lookup(host, { all: true, order: "verbatim" })).map(({ address }) => address);
}

let namesInHostsFile: ReadonlySet<string> | undefined;

function isInHostsFile(host: string): boolean {
  namesInHostsFile ??= new Set(readHostsFile().replace(/#.*/g, "").toLowerCase().split(/\s+/));
  return namesInHostsFile.has(host);
}

function readHostsFile(): string {
  const folder = Deno.build.os === "windows" ? "C:/Windows/System32/drivers/etc" : "/etc";
  return new TextDecoder().decode(readIfThere(`${folder}/hosts`));
}

async function askNameServers(host: string, signal: AbortSignal): Promise<string[]> {
  const ask = (type: "A" | "AAAA"): Promise<string[]> =>
    Deno.resolveDns(host, type, { signal }).catch(() => []);
  return (await Promise.all([ask("A"), ask("AAAA")])).flat();
}
