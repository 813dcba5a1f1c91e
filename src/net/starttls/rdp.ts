import { Refusal } from "../dialogue.ts";
import type { Dialect } from "./dialect.ts";

const REQUEST = Uint8Array.fromHex([
  "03000013", // TPKT: version 3, 19 bytes
  "0ee00000000000", // X.224 Connection Request
  "01000800", // RDP_NEG_REQ, 8 bytes
  "0b000000", // TLS, or either kind of CredSSP, which starts with TLS too
].join(""));

const CONNECTION_CONFIRM = 0xd0;
const CONFIRM_LENGTH = 7;
const NEGOTIATION = { response: 2, failure: 3 } as const;
const PROTOCOL_RDP = 0;

/** Section 2.2.1.2.2. */
const FAILURES: Readonly<Record<number, string>> = {
  1: "SSL_REQUIRED_BY_SERVER",
  2: "SSL_NOT_ALLOWED_BY_SERVER",
  3: "SSL_CERT_NOT_ON_SERVER",
  4: "INCONSISTENT_FLAGS",
  5: "HYBRID_REQUIRED_BY_SERVER",
  6: "SSL_WITH_USER_AUTH_REQUIRED_BY_SERVER",
};

/** MS-RDPBCGR sections 2.2.1.1 and 2.2.1.2. */
export const rdp: Dialect = {
  title: "Remote Desktop",
  port: 3389,
  async negotiate(dialogue) {
    await dialogue.send(REQUEST);
    await dialogue.expect(3, 0);
    const confirm = await dialogue.bytes(await dialogue.integer(2) - 4);
    if (confirm[1] !== CONNECTION_CONFIRM) throw dialogue.unexpected();
    // A server from before TLS sends no negotiation data.
    const [type, , , , value = PROTOCOL_RDP] = confirm.subarray(CONFIRM_LENGTH);
    if (type === NEGOTIATION.failure) {
      throw new Refusal(`answered with ${FAILURES[value] ?? `failure ${value}`}`);
    }
    if (type !== NEGOTIATION.response || value === PROTOCOL_RDP) {
      throw new Refusal("offers only Standard RDP Security, which is not TLS");
    }
  },
};
