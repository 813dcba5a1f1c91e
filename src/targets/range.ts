import ipaddr from "ipaddr.js";
import { InputError } from "../base/errors.ts";

/** A /16 of IPv4, or a /112 of IPv6. */
const MAX_RANGE_BITS = 16;

/** Every address of the network that holds `address`, as nmap takes a range. */
export function addressesInRange(address: string, prefix: number): string[] {
  const bytes = ipaddr.parse(address).toByteArray();
  const bits = bytes.length * 8;
  if (bits - prefix > MAX_RANGE_BITS) {
    throw new InputError(
      `a range holds at most ${2 ** MAX_RANGE_BITS} addresses (a /${bits - MAX_RANGE_BITS})`,
    );
  }
  const size = 2 ** (bits - prefix);
  const [high = 0, low = 0] = bytes.splice(-2);
  const first = (high << 8 | low) & -size;
  return Array.from({ length: size }, (_, index) => {
    const tail = first + index;
    return ipaddr.fromByteArray([...bytes, tail >> 8, tail & 0xff]).toString();
  });
}
