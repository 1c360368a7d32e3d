// One interface to HTTP/1.1 and HTTP/2 requests on loopback.

'use strict';

const http = require('node:http');
const http2 = require('node:http2');

// Returns the stream to write the body to, a promise of the response's head with
// the stream of its body, and a function that leaves. `agent` or `session` is a
// connection to reuse.
function open({port, version, agent = false, session}, method, path, headers = {}) {
  if (version === '1.1') {
    const input = http.request({host: '127.0.0.1', port, agent, method, path, headers});
    const head = new Promise((resolve, reject) => {
      input.on('error', reject).on('response', (output) => resolve({
        status: output.statusCode,
        headers: output.headers,
        output,
        end: () => ({complete: output.complete, trailers: output.trailers}),
      }));
    });
    head.catch(() => {});
    return {input, head, leave: () => input.destroy()};
  }

  const connection = session ?? http2.connect(`http://127.0.0.1:${port}`).on('error', () => {});
  const abort = new AbortController();
  const input = connection.request({':method': method, ':path': path, ...headers},
                                   {signal: abort.signal});
  if (!session) input.on('close', () => connection.destroy());
  let trailers = {};
  input.on('trailers', (received) => trailers = received);
  const head = new Promise((resolve, reject) => {
    input.on('error', reject).on('close', () => reject(new Error('no response')));
    input.on('response', (received) => resolve({
      status: received[':status'],
      headers: received,
      output: input,
      end: () => ({complete: !input.rstCode, trailers}),
    }));
  });
  head.catch(() => {});
  return {input, head, leave: () => abort.abort()};
}

// Reads a response to its end. `complete` says whether it ended as HTTP requires.
async function read(head) {
  const {status, headers, output, end} = await head;
  const chunks = [];
  await new Promise((resolve) => {
    if (output.destroyed) resolve();
    output.on('data', (chunk) => chunks.push(chunk)).resume();
    for (const event of ['end', 'error', 'close']) output.on(event, resolve);
  });
  const bytes = Buffer.concat(chunks);
  return {
    status, headers, bytes, ...end(),
    json: () => JSON.parse(bytes),
    lines: () => String(bytes).split('\n').slice(0, -1).map((line) => JSON.parse(line)),
  };
}

// `body` is bytes, text, or a value to send as JSON.
async function send(server, method, path, {headers, body} = {}) {
  if (body !== undefined) {
    if (typeof body !== 'string' && !Buffer.isBuffer(body)) body = JSON.stringify(body);
    if (!headers?.['transfer-encoding']) {
      headers = {'content-length': Buffer.byteLength(body), ...headers};
    }
  }
  const call = open(server, method, path, headers);
  call.input.end(body);
  const response = await read(call.head);
  if (server.version === '2' && !call.input.writableFinished) call.leave();
  return response;
}

// The envelope of gRPC, gRPC-Web and Connect's streams.
function frame(payload) {
  const bytes = Buffer.concat([Buffer.alloc(5), Buffer.from(payload)]);
  bytes.writeUInt32BE(bytes.length - 5, 1);
  return bytes;
}

// A string field in the binary format. Its text is under 128 bytes.
const field = (number, text) =>
    Buffer.concat([Buffer.from([number << 3 | 2, text.length]), Buffer.from(text)]);

module.exports = {field, frame, open, read, send};
