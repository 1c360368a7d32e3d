// Runs in Chromium, for browser_test.js: calls the gateway across origins with
// @connectrpc/connect-web, and posts what came of it to its own server.

import {createFileRegistry, fromBinary} from '@bufbuild/protobuf';
import {FileDescriptorSetSchema} from '@bufbuild/protobuf/wkt';
import {createClient} from '@connectrpc/connect';
import {createConnectTransport, createGrpcWebTransport} from '@connectrpc/connect-web';

const query = new URLSearchParams(location.search);
const schema = new Uint8Array(await (await fetch('/schema')).arrayBuffer());
const service = createFileRegistry(fromBinary(FileDescriptorSetSchema, schema)).getService('echo.Echo');
const failure = (promise) => promise.then(() => 'no error', (error) => error.code ?? error.name);

async function use(transport) {
  const client = createClient(service, transport);
  const seen = {};
  seen.single = (await client.say({text: 'é'}, {
    headers: {'x-head': 'a'},
    timeoutMs: 60000,
    onHeader: (headers) => seen.header = headers.get('x-head'),
  })).text;
  seen.stream = [];
  for await (const {count} of client.repeat({count: 3})) seen.stream.push(count);
  // This stream never ends, so its message must come without the end.
  const leave = new AbortController();
  for await (const {text} of client.repeat({text: 'open', count: 1, hang: true}, leave)) {
    seen.open = text;
    break;
  }
  leave.abort();
  seen.failure = await failure(client.say({fail: 5}));
  return seen;
}

function firstEvent(url) {
  const source = new EventSource(url);
  return new Promise((resolve, reject) => {
    source.onmessage = ({data}) => resolve(JSON.parse(data));
    source.onerror = () => reject(new Error('no event came'));
  }).finally(() => source.close());
}

const baseUrl = query.get('open');
const down = await fetch(`${query.get('down')}/v1/say/a`);
await fetch('/result', {method: 'POST', body: JSON.stringify({
  'Connect': await use(createConnectTransport({baseUrl})),
  'Connect by GET': await use(createConnectTransport({baseUrl, useHttpGet: true, useBinaryFormat: true})),
  'gRPC-Web': await use(createGrpcWebTransport({baseUrl})),
  'REST': await (await fetch(`${baseUrl}/v1/say/a`, {credentials: 'include'})).json(),
  'events': await firstEvent(`${baseUrl}/v1/repeat?text=b&count=1&hang=true`),
  'dead back end': (await down.json()).code,
  'other origin': await failure(fetch(`${query.get('closed')}/v1/say/a`)),
})});
