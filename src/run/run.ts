import { onAbort } from "../base/abort.ts";
import { InputError } from "../base/errors.ts";
import { SECOND } from "../base/time.ts";
import { Summaries } from "../diagnose/summary.ts";
import { defaultCacheFolder, Downloader } from "../net/download/mod.ts";
import type { Crl } from "../revocation/crl.ts";
import { Responders } from "../revocation/responders.ts";
import { PROFILES, PURPOSES } from "../trust/path.ts";
import { loadTrustStore, type TrustStore } from "../trust/store/mod.ts";
import { type Certificate, toPem } from "../x509/certificate.ts";
import { parseOidFile } from "../x509/oid_file.ts";
import { type Criteria, type CriteriaOptions, parseCriteria } from "./criteria.ts";
import { type InspectOptions, REVOCATION_MODES, type Source } from "./options.ts";
import { bytesOf, nameOf, readCertificates, readCrls } from "./sources.ts";

type Settings = Required<
  Pick<InspectOptions, "at" | "profile" | "purpose" | "revocation" | "timeout" | "retries">
>;

/** What all the checks of one call share: options, files, downloads and their memory. */
export interface Run extends Settings, Disposable {
  readonly options: InspectOptions;
  /** Aborts with the caller's signal, and at the end. */
  readonly signal: AbortSignal;
  readonly criteria: Criteria;
  readonly untrusted: readonly Certificate[];
  readonly crls: readonly Crl[];
  readonly downloader: Downloader;
  readonly responders: Responders;
  readonly summaries: Summaries;
  /** The anchors as PEM, for HTTPS of our own. */
  roots(): string[];
  /** The run's criteria with one row's in their place; `ignore` adds to the run's. */
  criteriaWith(row: CriteriaOptions): Promise<Criteria>;
}

/** Throws an {@link InputError} for an option or file that cannot be used. */
export async function openRun(options: InspectOptions): Promise<Run> {
  options.signal?.throwIfAborted();
  const settings = settingsOf(options);
  const criteriaWith = criteriaReader(options, settings);
  const { oids, offline, ldapServer } = options;
  const [criteria, untrusted, crls, oidNames] = await Promise.all([
    criteriaWith({}),
    readCertificates(options.untrusted ?? [], options),
    readCrls(options.crls ?? [], options),
    oids === undefined
      ? new Map()
      : bytesOf(oids).then((bytes) => parseOidFile(bytes, nameOf(oids))),
  ]);
  options.signal?.throwIfAborted();

  const ending = new AbortController();
  const { signal } = ending;
  const unwatch = onAbort(options.signal, (reason) => ending.abort(reason));
  const cacheFolder = options.cache === false ? undefined : defaultCacheFolder();
  const roots = (): string[] => criteria.store.all().map(({ der }) => toPem(der));
  const downloader = new Downloader({
    ...settings,
    signal,
    offline,
    ldapServer,
    cacheFolder,
    roots,
  });
  return {
    ...settings,
    options,
    signal,
    criteria,
    criteriaWith,
    roots,
    untrusted,
    crls,
    downloader,
    responders: new Responders(downloader),
    summaries: new Summaries(oidNames, options.showcerts ?? false),
    [Symbol.dispose](): void {
      unwatch();
      ending.abort();
      downloader.close();
    },
  };
}

function settingsOf(options: InspectOptions): Settings {
  const { at = new Date(), timeout = 10 * SECOND, retries = 1 } = options;
  if (Number.isNaN(at.getTime())) throw new InputError("Cannot use `at`: it is not a time");
  if (!(timeout > 0)) throw new InputError("Cannot use the timeout: it has to be above zero");
  return {
    // Certificates know no fractions of a second, and neither does the report.
    at: new Date(at.getTime() - at.getUTCMilliseconds()),
    timeout,
    retries,
    profile: oneOf(PROFILES, options.profile ?? "rfc2818"),
    purpose: oneOf(PURPOSES, options.purpose ?? "server"),
    revocation: oneOf(REVOCATION_MODES, options.revocation ?? "soft"),
  };
}

/** A caller in plain JavaScript has no types to stop a slip such as "Hard". */
function oneOf<T extends string>(choices: readonly T[], value: T): T {
  if (choices.includes(value)) return value;
  throw new InputError(`Cannot use "${value}": it is not one of ${choices.join(", ")}`);
}

function criteriaReader(options: InspectOptions, { purpose }: Settings): Run["criteriaWith"] {
  const stores = new Map<string | undefined, Promise<TrustStore>>();
  const load = async (paths: readonly Source[]): Promise<TrustStore> => {
    const { store, problems } = await loadTrustStore(paths, {
      purpose,
      password: options.password,
    });
    for (const problem of problems) options.onNotice?.(problem);
    return store;
  };
  return async (row) => {
    const parsed = parseCriteria({
      names: options.names,
      pins: row.pins ?? options.pins,
      warn: row.warn ?? options.warn,
      critical: row.critical ?? options.critical,
      ignore: [...options.ignore ?? [], ...row.ignore ?? []],
    });
    const store = stores.getOrInsertComputed(
      row.ca?.join("\0"),
      () => load(row.ca ?? options.ca ?? []),
    );
    return { ...parsed, store: await store };
  };
}
