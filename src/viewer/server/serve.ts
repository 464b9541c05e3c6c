import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { UsageError } from '../../diagnostics/diagnostic.js';
import { CHANGES_PATH } from '../site-data.js';
import { ChangeFeed } from './changes.js';
import { PAGE, type Site } from './site.js';

const LOOPBACK = '127.0.0.1';
/** Any port, so that a tunnel works. It is the name that gives away a site that points its own name here. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
};
const EVENT_STREAM = 'text/event-stream';
const HEADERS = {
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  // The data are scripts, which any other site could otherwise include.
  'Cross-Origin-Resource-Policy': 'same-origin',
};

export interface Server {
  readonly url: string;
  close(): void;
}

interface Answer {
  readonly status: number;
  readonly type?: string;
  readonly body: string | Buffer;
}

/** Serves the site to this machine alone. Port 0 takes any free one. */
export async function serve(site: Site, port: number): Promise<Server> {
  const changes = new ChangeFeed(site.source);
  const server = http.createServer(async (request, response) => {
    const { status, type = 'text/plain', body } = await answer(site, request);
    response.writeHead(status, { ...HEADERS, Allow: 'GET, HEAD', 'Content-Type': `${type}; charset=utf-8` });
    if (type !== EVENT_STREAM || request.method === 'HEAD') return void response.end(body);
    const stop = changes.listen((change) => response.write(`data: ${JSON.stringify(change)}\n\n`));
    response.on('close', stop);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (fault) {
    const { code } = fault as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new UsageError(
      `Port ${port} ${cause}; choose another with --port, or leave that out for any free one.`,
    );
  }
  void changes.run();
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address}:${bound.port}/`,
    close() {
      changes.stop();
      server.close().closeAllConnections();
    },
  };
}

async function answer(site: Site, request: http.IncomingMessage): Promise<Answer> {
  const { method, headers, url = '' } = request;
  if (!OWN_HOST.test(headers.host ?? ''))
    return { status: 403, body: `Open this page as ${LOOPBACK} or localhost.\n` };
  if (method !== 'GET' && method !== 'HEAD') return { status: 405, body: 'The viewer only reads.\n' };

  const file = url.split('?')[0].slice(1) || PAGE;
  const isFromElsewhere = /^(cross|same)-site$/.test(String(headers['sec-fetch-site']));
  if (isFromElsewhere && file !== PAGE) return { status: 403, body: 'Other sites may not load this.\n' };
  if (file === CHANGES_PATH) return { status: 200, type: EVENT_STREAM, body: '' };
  try {
    if (file === PAGE && !isFromElsewhere) await site.source.refresh();
    const body = await site.read(file, true);
    if (body === undefined) return { status: 404, body: 'Not found.\n' };
    return { status: 200, type: TYPES[path.extname(file)], body };
  } catch (fault) {
    return { status: 500, body: `${(fault as Error).message}\n` };
  }
}
