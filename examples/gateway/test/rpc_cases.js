// Connect, gRPC-Web and gRPC, through @connectrpc/connect-node and buf curl.

'use strict';

const assert = require('node:assert/strict');
const {execFile} = require('node:child_process');
const {PassThrough} = require('node:stream');
const {promisify} = require('node:util');
const {Code, createClient} = require('@connectrpc/connect');
const node = require('@connectrpc/connect-node');
const {ECHO, HTTP_VERSION, cancelled} = require('./fixture.js');

const IS_HTTP2 = HTTP_VERSION === '2';
const GZIP = {sendCompression: node.compressionGzip, compressMinBytes: 0};

const TRANSPORTS = {
  'Connect': [node.createConnectTransport, {}],
  'Connect in JSON': [node.createConnectTransport, {useBinaryFormat: false}],
  'Connect in gzip': [node.createConnectTransport, GZIP],
  'Connect by GET': [node.createConnectTransport, {useHttpGet: true, ...GZIP}],
  'Connect by GET in JSON':
      [node.createConnectTransport, {useHttpGet: true, useBinaryFormat: false}],
  'gRPC-Web': [node.createGrpcWebTransport, {}],
  'gRPC-Web in JSON and gzip': [node.createGrpcWebTransport, {useBinaryFormat: false, ...GZIP}],
  ...(IS_HTTP2 && {gRPC: [node.createGrpcTransport, {}]}),
};

async function* stream(notes) {
  yield* notes;
}

async function collect(notes, texts = []) {
  for await (const {text, count} of notes) texts.push(`${text}${count}`);
  return texts;
}

function defineTransport(test, fixture, name) {
  // `body` gets a client of the exposed service, and one of the hidden one.
  const withClient = (title, body, options) => test(`${name}: ${title}`, async (t) => {
    const [create, settings] = TRANSPORTS[name];
    const sessionManager = IS_HTTP2 ? new node.Http2SessionManager(fixture.url) : undefined;
    t.after(() => sessionManager?.abort());
    const transport =
        create({baseUrl: fixture.url, httpVersion: HTTP_VERSION, sessionManager, ...settings});
    await body(createClient(fixture.service, transport),
               createClient(fixture.registry.getService('echo.Hidden'), transport));
  }, options);

  withClient('each kind of method works, with metadata', async (client) => {
    const text = 'é?&= +\u{1F600}';
    for (const [call, expected] of [
      [async (options) => (await client.say({text}, options)).text, text],
      [async (options) => (await client.say({}, options)).text, ''],
      [(options) => collect(client.repeat({text: 'a', count: 2}, options)), ['a0', 'a1']],
      [(options) => collect(client.repeat({}, options)), []],
      [async (options) => (await client.join(stream([{text}, {text}]), options)).text, text + text],
    ]) {
      const seen = {};
      assert.deepEqual(await call({
        headers: {'x-head': 'a', 'x-tail-bin': 'AP8'},
        onHeader: (headers) => seen.head = headers.get('x-head'),
        onTrailer: (trailers) => seen.tail = trailers.get('x-tail-bin')?.replace(/=/g, ''),
      }), expected);
      assert.deepEqual(seen, {head: 'a', tail: 'AP8'});
    }
  });

  withClient('an error has its code, message, details and metadata', async (client, hidden) => {
    const text = '100% "é"\r\ngrpc-status: 0';
    const options = {headers: {'x-tail': 'b'}};
    const isAsked = (error) => {
      assert.deepEqual([error.code, error.rawMessage], [Code.Aborted, text]);
      assert.equal(error.metadata.get('x-tail'), 'b');
      assert.deepEqual(error.details.map(({type, value}) => [type, String(Buffer.from(value))]),
                       [['google.rpc.ErrorInfo', '\n\x05ASKED']]);
      return true;
    };
    await assert.rejects(client.say({text, fail: 10}, options), isAsked);
    const texts = [];
    await assert.rejects(collect(client.repeat({text, count: 1, fail: 10}, options), texts), isAsked);
    assert.deepEqual(texts, [`${text}0`]);
    await assert.rejects(hidden.say({}), {code: Code.Unimplemented});
  });

  withClient('the deadline and a cancellation reach the back end', async (client) => {
    const waiting = fixture.next('waiting');
    const controller = new AbortController();
    const failed = assert.rejects(
        client.say({hang: true}, {timeoutMs: 20_000, signal: controller.signal}),
        {code: Code.Canceled});
    const call = await waiting;
    const left = call.getDeadline() - Date.now();
    assert.ok(left > 10_000 && left < 21_000, `${left} ms are left`);
    controller.abort();
    await failed;
    await cancelled(call);
  });

  withClient('a chat takes turns', async (client) => {
    const requests = new PassThrough({objectMode: true});
    requests.write({count: 1});
    const counts = [];
    async function* notes() {
      yield* requests;
    }
    for await (const {count} of client.chat(notes())) {
      counts.push(count);
      count < 3 ? requests.write({count: count + 1}) : requests.end();
    }
    assert.deepEqual(counts, [1, 2, 3]);
  }, {skip: !IS_HTTP2 && 'it needs HTTP/2'});
}

function defineBufCurl(test, fixture, protocol) {
  test(`buf curl speaks ${protocol}`, async () => {
    const curl = (method, data) => {
      const run = promisify(execFile)(process.env.BUF, [
        'curl', '--schema', '-#format=binpb', '--protocol', protocol, '--data', data,
        ...(IS_HTTP2 ? ['--http2-prior-knowledge'] : []), `${fixture.url}/echo.Echo/${method}`]);
      run.child.stdin.end(fixture.descriptorSet);
      return run.then(({stdout}) => stdout.replace(/\s/g, ''));
    };
    assert.equal(await curl('Say', '{"mood": 1}'), '{"mood":"GLAD"}');
    assert.equal(await curl('Repeat', '{"count": 2}'), '{}{"count":1}');
    assert.equal(await curl('Join', '{"text": "a"} {"text": "b"}'), '{"text":"ab","count":2}');
    await assert.rejects(curl('Say', '{"text": "no", "fail": 5}'),
                         {stderr: /"not_found"[^]*"no"[^]*google.rpc.ErrorInfo/});
  }, {skip: !process.env.BUF && 'BUF is not set'});
}

function define(test, fixture) {
  for (const name of Object.keys(TRANSPORTS)) defineTransport(test, fixture, name);
  for (const protocol of ['connect', 'grpcweb', ...(IS_HTTP2 ? ['grpc'] : [])]) {
    defineBufCurl(test, fixture, protocol);
  }
}

module.exports = {setup: ECHO, define};
