/** How a signature was made, whether on a certificate or in a handshake. */
export interface SignatureAlgorithm {
  readonly kind: "rsa" | "rsa-pss" | "ecdsa" | "dsa" | "ed25519" | "ed448";
  /** As `node:crypto` names it, or `md5-sha1`: both digests, bare, as before TLS 1.2. */
  readonly hash?: string;
  /** RSA-PSS only, in bytes. */
  readonly saltLength?: number;
}
