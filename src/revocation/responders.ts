import { Memo } from "../base/memo.ts";
import { type Downloader, orReason, wrongContent } from "../net/download/mod.ts";
import { tryDecode } from "../x509/asn1/element.ts";
import { type OcspResponse, parseOcspResponse } from "./ocsp.ts";

const MAX_RESPONSE_BYTES = 2 ** 20;
const MAX_REMEMBERED = 2048;

type Method = "POST" | "GET";

/** Asks OCSP responders for one run, each question once (RFC 6960 appendix A). */
export class Responders {
  readonly #downloader: Downloader;
  readonly #answers = new Memo<Promise<OcspResponse | string>>(MAX_REMEMBERED);
  readonly #wantingGet = new Set<string>();

  constructor(downloader: Downloader) {
    this.#downloader = downloader;
  }

  /** The response, not yet verified, or why none came. */
  ask(url: string, request: Uint8Array<ArrayBuffer>): Promise<OcspResponse | string> {
    return this.#answers.get(`${url} ${request.toBase64()}`, () => this.#eitherWay(url, request));
  }

  async #eitherWay(url: string, request: Uint8Array<ArrayBuffer>): Promise<OcspResponse | string> {
    const [usual, other]: [Method, Method] = this.#wantingGet.has(url)
      ? ["GET", "POST"]
      : ["POST", "GET"];
    const first = await orReason(this.#send(usual, url, request));
    if (typeof first !== "string" && first.status !== "malformedRequest") return first;
    // A responder that has only ever been silent counts as down by now: no second time-out.
    const second = await orReason(this.#send(other, url, request));
    if (typeof second === "string") return first;
    if (other === "GET" && second.basic) this.#wantingGet.add(url);
    return second;
  }

  async #send(method: Method, url: string, body: Uint8Array<ArrayBuffer>): Promise<OcspResponse> {
    const question = method === "POST"
      ? { post: { type: "application/ocsp-request", body } }
      : { path: encodeURIComponent(body.toBase64()) };
    const bytes = await this.#downloader.ask(url, question, MAX_RESPONSE_BYTES);
    const response = tryDecode(() => parseOcspResponse(bytes));
    if (!response) throw wrongContent(bytes, "an OCSP response");
    return response;
  }
}
