import { type AsnType, fromBER } from "asn1js";
import { messageOf } from "../../base/errors.ts";
import { DecodeError, type Element, Tag } from "./element.ts";

const MAX_DEPTH = 32;
const MAX_NODES = 20_000;

/** An element with the elements inside it. */
export interface Asn1 extends Element {
  readonly tagNumber: number;
  readonly children: readonly Asn1[];
}

/** Parses exactly one value with asn1js. */
export function parseAsn1(bytes: Uint8Array, maxNodes: number = MAX_NODES): Asn1 {
  try {
    const { offset, result } = fromBER(bytes as Uint8Array<ArrayBuffer>, {
      maxDepth: MAX_DEPTH,
      maxNodes,
      parseEmbedded: false,
      copyInput: false,
      requireFullInput: true,
    });
    if (offset === -1) throw new Error(result.error);
    return toNode(result);
  } catch (error) {
    throw new DecodeError(`it is not ASN.1 (${messageOf(error)})`);
  }
}

function toNode(block: AsnType): Asn1 {
  const { idBlock, lenBlock, valueBlock, valueBeforeDecodeView: der } = block;
  const inner = idBlock.isConstructed && "value" in valueBlock ? valueBlock.value : undefined;
  return {
    tag: der[0] ?? 0,
    tagNumber: idBlock.tagNumber,
    der,
    content: der.subarray(idBlock.blockLength + lenBlock.blockLength),
    children: Array.isArray(inner) ? (inner as AsnType[]).map(toNode) : [],
  };
}

/** Checks that a required field is there and has the given tag. */
export function expectTag<T extends Element>(element: T | undefined, tag: number): T {
  if (!element) throw new DecodeError("a required field is missing");
  if (element.tag !== tag) throw new DecodeError("a field is of the wrong type");
  return element;
}

/** The items of a SEQUENCE OF, or of a list under another tag. */
export function items(node: Asn1 | undefined, tag: number = Tag.sequence): readonly Asn1[] {
  return expectTag(node, tag).children;
}

/** The one value inside an explicit tag. */
export function unwrap(node: Asn1 | undefined): Asn1 {
  const [inner, ...rest] = node?.children ?? [];
  if (!inner || rest.length > 0) throw new DecodeError("a tagged field does not hold one value");
  return inner;
}

/** Stands for any tag in {@link fields}. */
export const ANY = -1;

/** Names the fields of a SEQUENCE by their tags, given in wire order. Each may be absent. */
export function fields<Field extends string>(
  node: Asn1 | undefined,
  tags: Readonly<Record<Field, number>>,
): Partial<Record<Field, Asn1>> {
  const children = items(node);
  const found: Partial<Record<Field, Asn1>> = {};
  let next = 0;
  for (const field in tags) {
    const child = children[next];
    if (!child || (tags[field] !== ANY && tags[field] !== child.tag)) continue;
    found[field] = child;
    next++;
  }
  if (next < children.length) throw new DecodeError("it holds a field that does not belong there");
  return found;
}
