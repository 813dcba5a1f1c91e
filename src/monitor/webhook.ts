// The URL is a secret. The runtime's errors quote it, so none of their text is passed on.

import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../base/errors.ts";
import { count } from "../base/text.ts";
import { MINUTE, readableSpan, SECOND } from "../base/time.ts";
import type { Message } from "./message.ts";

const MAX_ATTEMPTS = 3;
/** Doubled after each attempt. */
const FIRST_PAUSE = SECOND;
/** A server that asks for a longer pause is left to the next run. */
const MAX_RETRY_AFTER = MINUTE;

export interface DeliveryOptions {
  /** Milliseconds for each attempt. */
  readonly timeout: number;
  /** PEM certificates to trust for the webhook, beside the runtime's own. */
  readonly webhookRoots?: readonly string[];
  readonly signal?: AbortSignal;
}

interface Failure {
  readonly reason: string;
  readonly status?: number;
  /** The least pause before another attempt; none where that would fail the same way. */
  readonly retryAfter?: number;
}

export function parseWebhookUrl(text: string): URL {
  const url = URL.parse(text.trim());
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new InputError("Cannot use the webhook: it is not an http:// or https:// URL");
}

/** Posts the message. Gives the reason where it was not accepted. */
export async function deliver(
  url: URL,
  message: Message,
  options: DeliveryOptions,
): Promise<string | undefined> {
  using client = Deno.createHttpClient({ caCerts: [...options.webhookRoots ?? []] });
  const send = (body: object): Promise<Failure | undefined> =>
    withRetries(() => post(url, JSON.stringify(body), client, options), options.signal);
  const failure = await send(message);
  // A list that is too long for the server would otherwise stay pending for ever.
  return (failure?.status === 413 ? await send({ ...message, changes: undefined }) : failure)
    ?.reason;
}

async function withRetries(
  attempt: () => Promise<Failure | undefined>,
  signal?: AbortSignal,
): Promise<Failure | undefined> {
  for (let attempts = 1;; attempts++) {
    const failure = await attempt();
    if (failure?.retryAfter === undefined) return failure;
    const { reason, retryAfter } = failure;
    if (retryAfter > MAX_RETRY_AFTER) {
      return { reason: `${reason} and asked for a pause of ${readableSpan(retryAfter)}` };
    }
    if (attempts === MAX_ATTEMPTS) return { reason: `${reason} (${count(attempts, "attempt")})` };
    const pause = Math.max(retryAfter, FIRST_PAUSE * 2 ** (attempts - 1));
    // After an abort, the next attempt fails at once and says so.
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}

async function post(
  url: URL,
  body: string,
  client: Deno.HttpClient,
  { timeout, signal }: DeliveryOptions,
): Promise<Failure | undefined> {
  const deadline = AbortSignal.timeout(Math.ceil(timeout));
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", "user-agent": "tlsdoctor" },
      body,
      // A redirect to a login page would end in a 200 with nothing delivered.
      redirect: "manual",
      client,
      signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
    });
    await response.body?.cancel().catch(() => {});
    return response.ok ? undefined : refusal(response);
  } catch (error) {
    if (signal?.aborted) return { reason: "the run was interrupted" };
    return { reason: deadline.aborted ? "no answer came in time" : cause(error), retryAfter: 0 };
  }
}

function refusal({ status, headers }: Response): Failure {
  const reason = `the server answered HTTP ${status}${status < 400 ? ", a redirect" : ""}`;
  if (status !== 408 && status !== 429 && status < 500) return { reason, status };
  // RFC 9110 section 10.2.3: a number of seconds, or a date.
  const header = headers.get("retry-after") ?? "";
  const pause = /^\d+(\.\d+)?$/.test(header)
    ? Number(header) * SECOND
    : Date.parse(header) - Date.now();
  return { reason, status, retryAfter: pause || 0 };
}

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/connection refused|actively refused/i, "the connection was refused"],
  [/dns error/i, "its host name does not resolve"],
  [/UnknownIssuer/, "its certificate is not from a trusted CA"],
  [/invalid peer certificate/i, "its certificate is not valid"],
];

function cause(error: unknown): string {
  const text = `${messageOf(error)} ${error instanceof Error ? messageOf(error.cause) : ""}`;
  return CAUSES.find(([pattern]) => pattern.test(text))?.[1] ?? "the connection failed";
}
