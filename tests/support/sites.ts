// Servers on loopback that need nothing but Deno.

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
  const listener = Deno.listen({ hostname, port: 0 });
  const open = new Set();
  const first = Promise.withResolvers();
  const server = {
    contacted: first.promise,
    port: listener.addr.port,
    connections: 0,
    most: 0,
    [Symbol.dispose]() {
      listener.close();
      for (const connection of open) if (open.delete(connection)) connection.close();
    },
  };
  const drain = async (connection) => {
    while (await connection.read(new Uint8Array(4096)).catch(() => null));
    if (open.delete(connection)) connection.close();
  };
  (async () => {
    for await (const connection of listener) {
      first.resolve();
      server.connections++;
      server.most = Math.max(server.most, open.add(connection).size);
      drain(connection);
    }
  })().catch(() => {});
  return server;
}
