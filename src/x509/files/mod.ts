export { type Container, readContainer } from "./container.ts";
