// CRLs and issuers from a directory, by anonymous search (RFC 4516, RFC 5280 4.2.1.13).

import { connect, type Socket } from "node:net";
import { Client, ResultCodeError } from "ldapts";
import { abortable } from "../../base/abort.ts";
import { concatBytes } from "../../base/bytes.ts";
import { DownloadError, tooLarge } from "./error.ts";
import type { Bounds, Copy } from "./request.ts";
import { hostOf } from "./url.ts";

const DEFAULT_PORT = 389;

/** `fallback` is the attribute to read where the URL names none. Its values come back to back. */
export async function ldapTransfer(url: URL, fallback: string, bounds: Bounds): Promise<Copy> {
  const [host, port] = [hostOf(url), Number(url.port || DEFAULT_PORT)];
  await bounds.vet(host, port);
  const overflow = new AbortController();
  const socket = connect(port, host).on("error", () => {}).on("data", () => {
    if (socket.bytesRead > bounds.maxBytes) overflow.abort(tooLarge(bounds.maxBytes));
  });
  const client = new Client({ url: `ldap://${url.host}`, createConnection: (): Socket => socket });
  try {
    const signal = AbortSignal.any([bounds.signal, overflow.signal]);
    return { bytes: concatBytes(await abortable(readValues(client, url, fallback), signal)) };
  } catch (error) {
    if (!(error instanceof ResultCodeError)) throw error;
    throw new DownloadError(`the directory refused an anonymous search (${error.name})`);
  } finally {
    socket.destroy();
  }
}

async function readValues(client: Client, url: URL, fallback: string): Promise<Uint8Array[]> {
  const names = (decodeURIComponent(url.search.split("?")[1] ?? "") || fallback).split(",");
  // OpenLDAP wants the ";binary" option, and Active Directory's URLs leave it out.
  const attributes = names.map((name) => name.replace(/;.*/, "")).flatMap((
    name,
  ) => [name, `${name};binary`]);
  const base = decodeURIComponent(url.pathname.slice(1));
  const { searchEntries } = await client.search(base, { scope: "base", attributes });
  await client.unbind();
  const values = searchEntries.flatMap((entry) => Object.values(entry).flat())
    .filter((value) => typeof value !== "string");
  if (values.length > 0) return values;
  throw new DownloadError(`the directory shows no ${names.join(" or ")} to an anonymous search`);
}
