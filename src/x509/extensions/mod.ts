import { Memo } from "../../base/memo.ts";
import { DerCursor } from "../asn1/cursor.ts";
import { DecodeError, type Element, Tag } from "../asn1/element.ts";
import { parseAsn1 } from "../asn1/node.ts";
import { readFlag, readOid } from "../asn1/values.ts";
import * as keys from "./keys.ts";
import * as microsoft from "./microsoft.ts";
import * as names from "./names.ts";
import * as netscape from "./netscape.ts";
import * as policies from "./policies.ts";
import * as revocation from "./revocation.ts";
import * as transparency from "./transparency.ts";
import type { ExtensionType } from "./type.ts";

/** Whatever these modules export is an extension that we decode. */
const TYPES = {
  ...keys,
  ...names,
  ...policies,
  ...revocation,
  ...transparency,
  ...netscape,
  ...microsoft,
};

export type ExtensionKind = keyof typeof TYPES;
export type ValueOf<Kind extends ExtensionKind> = ReturnType<typeof TYPES[Kind]["decode"]>;

const KINDS = new Map(
  (Object.keys(TYPES) as ExtensionKind[]).map((kind) => [TYPES[kind].oid, kind]),
);

export class Extension {
  /** Absent for an extension that we do not know. */
  readonly kind?: ExtensionKind;
  #decoded?: { readonly value?: unknown; readonly error?: string };

  constructor(readonly oid: string, readonly critical: boolean, readonly bytes: Uint8Array) {
    this.kind = KINDS.get(oid);
  }

  get type(): ExtensionType<unknown> | undefined {
    return this.kind && TYPES[this.kind];
  }

  /** What a message calls the extension. */
  get label(): string {
    return this.type ? `"${this.type.name}"` : this.oid;
  }

  /** Absent where the extension is unknown or malformed. */
  get value(): unknown {
    return (this.#decoded ??= this.#decode()).value;
  }

  /** Why the extension is malformed. */
  get error(): string | undefined {
    return (this.#decoded ??= this.#decode()).error;
  }

  #decode(): { value?: unknown; error?: string } {
    try {
      return { value: this.type?.decode(parseAsn1(this.bytes)) };
    } catch (error) {
      if (error instanceof DecodeError) return { error: error.message };
      throw error;
    }
  }
}

// Certificates from one CA differ in few extensions, so most are decoded once a run.
const distinct = new Memo<Extension>(512);

function readExtension({ content }: Element): Extension {
  return distinct.get(content.toBase64(), () => {
    const fields = new DerCursor(content);
    const oid = readOid(fields.any("an extension's OID"));
    const critical = readFlag(fields.optional(Tag.boolean, "an extension's critical flag"));
    const value = fields.read(Tag.octetString, `the value of extension ${oid}`);
    fields.expectEnd(`extension ${oid}`);
    return new Extension(oid, critical, value.content.slice());
  });
}

/** The extensions of a certificate, a request, a CRL, a CRL entry or an OCSP response. */
export class Extensions {
  /** In order, repeats included. */
  readonly all: Extension[] = [];

  /** `der` is the SEQUENCE OF Extension. */
  constructor(der?: Uint8Array) {
    if (!der) return;
    const whole = new DerCursor(der);
    const list = whole.enter(Tag.sequence, "the list of extensions");
    whole.expectEnd("the list of extensions");
    while (!list.done) this.all.push(readExtension(list.read(Tag.sequence, "an extension")));
  }

  find(kind: ExtensionKind): Extension | undefined {
    return this.all.find((extension) => extension.kind === kind);
  }

  /** The decoded value; `undefined` where the extension is absent or malformed. */
  value<Kind extends ExtensionKind>(kind: Kind): ValueOf<Kind> | undefined {
    return this.find(kind)?.value as ValueOf<Kind> | undefined;
  }

  /** The second and later of each repeated extension. */
  get repeats(): Extension[] {
    return [...Map.groupBy(this.all, ({ oid }) => oid).values()].flatMap((same) => same.slice(1));
  }
}
