import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';
import { HttpServer } from 'wirefile/http';

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

/** Listens on loopback until the test ends. */
export async function serve(app, options = { grace: 0 }) {
  const server = new HttpServer(app, { host: '127.0.0.1', ...options });
  onTestFinished(() => server.close());
  await server.listen();
  return server;
}

/** Sends a request. `answer` gives its `{ status, headers, body }`, or the `{ error }` that broke it off. */
export function send(url, options = {}) {
  const req = request(url, { agent: false, ...options }).end();
  const response = once(req, 'response').then(([res]) => res);
  const answer = response
    .then(async (res) => ({ status: res.statusCode, headers: res.headers, body: await text(res) }))
    .catch((error) => ({ error }));
  return { response, answer, leave: () => void req.on('error', () => {}).destroy() };
}

/** The same over HTTP/2, in a session of its own. */
export function sendHttp2(url, { method = 'GET', ...options } = {}) {
  const session = connectHttp2(url, options).on('error', () => {});
  onTestFinished(() => session.destroy());
  const req = session.request({ ':method': method, ':path': new URL(url).pathname }).end();
  const response = new Promise((resolve) => req.on('response', resolve));
  const answer = text(req)
    .then(async (body) => ({ status: (await response)[':status'], headers: await response, body }))
    .catch((error) => ({ error }));
  return { session, response, answer, leave: () => session.destroy() };
}

/** A connection that the server has accepted. `received` gives all that came, once it has closed. */
export async function openSocket({ server }) {
  const accepted = once(server, 'connection');
  const socket = connect(server.address().port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  let data = '';
  socket.on('data', (chunk) => (data += chunk));
  const received = new Promise((resolve) => socket.on('close', () => resolve(data)));
  const [peer] = await accepted;
  return { socket, peer, received };
}

/** A key and a certificate for 127.0.0.1, which is also the `ca` that a client needs. */
export function certificate() {
  const options = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test';
  const pem = execFileSync('openssl', [...options.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
    stdio: 'pipe',
  });
  return { key: pem, cert: pem };
}
