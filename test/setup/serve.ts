import { EventEmitter, once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { text } from 'node:stream/consumers';

export interface Site {
  url: string;
  /** The body of the next POST to a path, for a browser that nothing drives. */
  posted(path: string): Promise<string>;
  close(): void;
}

const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** Serves a folder as it is, on the loopback address. `files` adds to it, by path. */
export async function serve(
  folder: string,
  files: Record<string, string> = {},
  headers: Record<string, string> = {},
): Promise<Site> {
  const posts = new EventEmitter();
  const server = createServer(async (request, response) => {
    const path = new URL(request.url ?? '/', 'http://localhost').pathname.replace(/\/$/, '/index.html');
    if (posts.listenerCount(path) > 0 && request.method === 'POST') posts.emit(path, await text(request));
    const body = files[path] ?? (await readFile(join(folder, path)).catch(() => undefined));
    response.writeHead(body === undefined ? 404 : 200, {
      ...headers,
      'content-type': TYPES[extname(path)] ?? 'text/plain',
    });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    posted: async (path) => (await once(posts, path))[0],
    close: () => server.close().closeAllConnections(),
  };
}
