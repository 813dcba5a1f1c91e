export { loadTrustStore } from "./load.ts";
export { type TrustPurpose, type TrustStore, trustStoreOf } from "./store.ts";
