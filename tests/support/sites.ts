// Servers on loopback that need nothing but Deno.

import { tcpServer, untilClosed } from "./tcp.ts";

export { serveChain } from "../../src/demo/site.ts";

/** A web server for `await using`. `hits` lists each request as "METHOD /path". */
export function webServer() {
  const routes = new Map();
  const hits = [];
  const stop = new AbortController();
  const options = { hostname: "127.0.0.1", port: 0, signal: stop.signal, onListen() {} };
  const server = Deno.serve(options, (request) => {
    const path = request.url.replace(/^http:\/\/[^/]*/, "");
    hits.push(`${request.method} ${path}`);
    const route = routes.get(path) ?? routes.get(path.replace(/\/[^/]*$/, ""));
    if (typeof route === "function") return route(request);
    return route ? new Response(route) : new Response("not found", { status: 404 });
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  return {
    origin,
    hits,
    /** Serves bytes, or a function of the request, at `path` and one level below. Gives the URL. */
    publish(content, path = `/file-${routes.size}`) {
      routes.set(path, content);
      return origin + path;
    },
    async [Symbol.asyncDispose]() {
      stop.abort();
      await server.finished;
    },
  };
}

/** A port that accepts connections and says nothing. `most` is the most that were open at once. */
export function silentServer(hostname = "127.0.0.1") {
  const open = new Set();
  const first = Promise.withResolvers();
  const server = tcpServer(async (connection) => {
    first.resolve();
    silent.connections++;
    silent.most = Math.max(silent.most, open.add(connection).size);
    await untilClosed(connection).catch(() => {});
    open.delete(connection);
  }, { hostname });
  const silent = {
    contacted: first.promise,
    port: server.port,
    connections: 0,
    most: 0,
    [Symbol.dispose]() {
      for (const connection of open) connection.close();
      server[Symbol.asyncDispose]();
    },
  };
  return silent;
}
