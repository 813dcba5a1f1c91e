export { monitor } from "./monitor.ts";
export { parseWebhookUrl } from "./webhook.ts";
