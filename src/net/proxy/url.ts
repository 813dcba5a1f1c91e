import { concatBytes, utf8Bytes } from "../../base/bytes.ts";
import { InputError } from "../../base/errors.ts";
import { endpoint, parsePort, toAsciiHost } from "../host.ts";

/** curl's default, for every kind of proxy. */
const DEFAULT_PORT = "1080";
/** RFC 1929 section 2. */
const MAX_SOCKS_CREDENTIAL_BYTES = 255;

const PROXY_URL = /^(?:([a-z][a-z\d]*):\/\/)?(?:(.*)@)?(\[[^\]]*\]|[^:/]*)(?::([^/]*))?\/?$/is;

export interface Credentials {
  readonly user: Uint8Array;
  readonly password: Uint8Array;
}

export interface Proxy {
  readonly protocol: "http" | "socks5";
  readonly host: string;
  readonly port: number;
  /** The URL without its credentials, for messages. */
  readonly name: string;
  /** Whether the proxy looks up the targets' names. Under `socks5://` we do, as curl does. */
  readonly resolvesNames: boolean;
  readonly credentials?: Credentials;
}

/** Reads `[SCHEME://][USER:PASSWORD@]HOST[:PORT]`. No error repeats any part of it. */
export function parseProxy(url: string): Proxy {
  const [, given = "http", userInfo, hostText = "", portText = DEFAULT_PORT] =
    url.trim().match(PROXY_URL) ?? [];
  const scheme = given.toLowerCase();
  if (!["http", "socks5", "socks5h"].includes(scheme)) {
    throw unusable("its scheme is not http, socks5 or socks5h");
  }
  const protocol = scheme === "http" ? "http" : "socks5";
  const credentials = userInfo ? parseCredentials(userInfo, protocol) : undefined;
  try {
    const [host, port] = [toAsciiHost(hostText), parsePort(portText)];
    const name = `${scheme}://${endpoint(host, port)}`;
    return { protocol, host, port, name, resolvesNames: scheme !== "socks5", credentials };
  } catch {
    throw unusable("its URL is not SCHEME://[USER:PASSWORD@]HOST[:PORT]");
  }
}

function parseCredentials(userInfo: string, protocol: Proxy["protocol"]): Credentials {
  const [name = "", ...rest] = userInfo.split(":");
  const [user, password] = [percentDecode(name), percentDecode(rest.join(":"))];
  if (
    protocol === "socks5" && Math.max(user.length, password.length) > MAX_SOCKS_CREDENTIAL_BYTES
  ) {
    throw unusable(
      `SOCKS5 takes a name and a password of ${MAX_SOCKS_CREDENTIAL_BYTES} bytes at most`,
    );
  }
  return { user, password };
}

/** A `%` that starts no escape stands for itself. */
function percentDecode(text: string): Uint8Array {
  const parts = text.split(/%([\da-f]{2})/i);
  return concatBytes(parts.map((part, i) => i % 2 ? Uint8Array.fromHex(part) : utf8Bytes(part)));
}

function unusable(reason: string): InputError {
  return new InputError(`Cannot use the proxy: ${reason}`);
}
