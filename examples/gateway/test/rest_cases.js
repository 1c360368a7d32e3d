// REST, and what the protocols' own clients would never send.

'use strict';

const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const {once} = require('node:events');
const zlib = require('node:zlib');
const {ECHO, cancelled} = require('./fixture.js');

const ERROR_INFO = {'@type': 'type.googleapis.com/google.rpc.ErrorInfo', 'reason': 'ASKED'};

function frame(flags, payload) {
  const prefix = Buffer.from([flags, 0, 0, 0, 0]);
  prefix.writeUInt32BE(payload.length, 1);
  return Buffer.concat([prefix, Buffer.from(payload)]);
}

function defineUnary(test, fixture, post) {
  test('a request is read from the path, the query, JSON, a form or gzip', async () => {
    const note = {text: 'a b', mood: 'GLAD'};
    for (const response of [
      await fixture.http.get('/v1/say/a%20b?mood=GLAD&$fields=x'),
      await post('/v1/say', JSON.stringify(note)),
      await post('/v1/say', 'text=a+b&mood=1',
                 {'content-type': 'application/x-www-form-urlencoded'}),
      await post('/v1/say', zlib.gzipSync(JSON.stringify(note)), {'content-encoding': 'gzip'}),
    ]) {
      assert.equal(response.status, 200);
      assert.equal(response.headers['content-type'], 'application/json');
      assert.deepEqual(response.json(), note);
    }
    const text = 'é'.repeat(400_000);
    assert.deepEqual((await post('/v1/say', JSON.stringify({text}))).json(), {text});
  });

  test('a bad request is refused before it reaches the back end', async () => {
    let calls = 0;
    const count = () => ++calls;
    fixture.events.on('call', count);
    const bomb = zlib.gzipSync(Buffer.alloc(50 << 20, ' '));
    for (const [response, status, code] of [
      [await fixture.http.get('/v1/say/a?colour=red'), 400, 3],
      [await post('/v1/say', '{"text": 1}'), 400, 3],
      [await post('/v1/say', bomb, {'content-encoding': 'gzip'}), 413, 8],
      [await post('/echo.Hidden/Say', '{}'), 404, 5],
      [await fixture.http.get('/v1/say'), 405, 12],
    ]) {
      assert.deepEqual([response.status, response.json().code], [status, code]);
    }
    fixture.events.off('call', count);
    assert.equal(calls, 0);
  });

  test('metadata goes both ways, and reserved headers do not', async () => {
    const call = fixture.next('call');
    const echoed = {'x-head': 'a%2F%', 'x-head-bin': 'AP8', 'x-tail': 'b', 'x-tail-bin': '/wA'};
    const {headers} = await fixture.http.get('/v1/say/a', {
      ...echoed, 'grpc-encoding': 'snappy', 'grpc-foo': '1', 'proxy-authorization': 'x',
    });
    for (const [name, value] of Object.entries(echoed)) {
      assert.equal(headers[name].replace(/=/g, ''), value);
    }
    assert.deepEqual(Object.keys(headers).filter((name) => name.startsWith('grpc-')), []);
    const {metadata} = await call;
    assert.deepEqual(metadata.get('x-head-bin'), [Buffer.from([0, 255])]);
    assert.deepEqual([...metadata.get('grpc-foo'), ...metadata.get('proxy-authorization')], []);
  });

  test('an error in the trailers sets the status, and its text stays text', async () => {
    const text = '100% "é"\r\nx-injected: 1';
    const response = await post('/v1/say', JSON.stringify({text, fail: 5}), {'x-head': 'a'});
    assert.equal(response.status, 404);
    assert.equal(response.headers['x-injected'], undefined);
    assert.deepEqual(response.json(), {code: 5, message: text, details: [ERROR_INFO]});
  });

  test('a deadline reaches the back end, and ends the call', async () => {
    const call = fixture.next('call');
    const response = await fixture.http.get('/v1/say/a?hang=true', {'grpc-timeout': '500m'});
    assert.deepEqual([response.status, response.json().code], [504, 4]);
    assert.ok((await call).getDeadline() < Date.now() + 500);
  });

  test('a client that leaves cancels the call', async () => {
    for (const target of ['/v1/say/a?hang=true', '/v1/repeat?hang=true&count=1']) {
      const waiting = fixture.next('waiting');
      const {request, response, leave} = fixture.http.start('GET', target);
      response.catch(() => {});
      request.end();
      const call = await waiting;
      leave();
      await cancelled(call);
    }
  });
}

function defineStreams(test, fixture, post) {
  test('a server stream is JSON Lines or events', async () => {
    const lines = await fixture.http.get('/v1/repeat?count=3000&text=a%0A');
    assert.equal(lines.headers['content-type'], 'application/x-ndjson');
    assert.ok(lines.complete);
    assert.deepEqual(lines.lines().map(({count = 0}) => count), [...Array(3000).keys()]);

    const events = await fixture.http.get('/v1/repeat?count=2&text=a%0A%0A',
                                          {accept: 'text/event-stream'});
    assert.equal(events.headers['content-type'], 'text/event-stream');
    assert.equal(String(events.bytes),
                 'data: {"text":"a\\n\\n"}\n\ndata: {"text":"a\\n\\n","count":1}\n\n');
  });

  test('a server stream is sent as it comes', async () => {
    const {request, response, leave} = fixture.http.start('GET', '/v1/repeat?count=1&hang=true');
    request.end();
    assert.equal(String((await once((await response).body, 'data'))[0]), '{}\n');
    leave();
  });

  test('a server stream that fails says so', async () => {
    assert.equal((await fixture.http.get('/v1/repeat?fail=7')).status, 403);
    const late = await fixture.http.get('/v1/repeat?count=1&fail=7');
    assert.deepEqual(late.lines(), [{}, {error: {code: 7, details: [ERROR_INFO]}}]);
  });

  test('a client stream is an array, or objects in a row', async () => {
    for (const body of ['[{"text": "a"}, {"text": "]"}]', '{"text": "a"}\n{"text": "]"}']) {
      assert.deepEqual((await post('/v1/join', body)).json(), {text: 'a]', count: 2});
      assert.deepEqual((await post('/v1/chat', body)).lines(), [{text: 'a'}, {text: ']'}]);
    }
    assert.deepEqual((await post('/v1/join', '[]')).json(), {});
    const broken = await post('/v1/join', '[{"text": "a"}, {"txet": "b"}]');
    assert.equal(broken.status, 400);
    assert.match(broken.json().message, /message 2.*txet/);
  });

  test('an HttpBody goes up and down in pieces', async () => {
    const data = crypto.randomBytes(900_000);
    const {text, count} = (await post('/v1/upload', data, {'content-type': 'image/png'})).json();
    assert.equal(text, `image/png ${crypto.createHash('sha256').update(data).digest('hex')}`);
    assert.ok(count > 1);

    const download = await fixture.http.get('/v1/download?count=5000&text=a,b%0A');
    assert.equal(download.headers['content-type'], 'text/csv');
    assert.deepEqual([download.complete, String(download.bytes)], [true, 'a,b\n'.repeat(5000)]);
    const failed = await fixture.http.get('/v1/download?count=2&text=a&fail=13')
                       .catch(() => ({complete: false}));
    assert.equal(failed.complete, false);
  });

  test('gRPC-Web may be in base64', async () => {
    const note = frame(0, '\x0a\x01a');
    const type = 'application/grpc-web-text';
    const response = await post('/echo.Echo/Say', note.toString('base64'),
                                {'content-type': type, 'accept': type});
    assert.equal(response.headers['content-type'], `${type}+proto`);
    const groups = String(response.bytes).match(/.{4}/g);
    assert.deepEqual(Buffer.concat(groups.map((group) => Buffer.from(group, 'base64'))),
                     Buffer.concat([note, frame(0x80, 'grpc-status: 0\r\n')]));
  });
}

function define(test, fixture) {
  const post = (path, body, headers) => fixture.http.send(
      'POST', path, {body, headers: {'content-type': 'application/json', ...headers}});
  defineUnary(test, fixture, post);
  defineStreams(test, fixture, post);
}

module.exports = {setup: ECHO, define};
