export { parseProxy, type Proxy } from "./url.ts";
export { tunnel } from "./tunnel.ts";
