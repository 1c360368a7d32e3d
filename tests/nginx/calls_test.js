// How the module moves a call's bytes, and what it makes of nginx's failures.
// The protocols themselves are tested through host.js.

'use strict';

const assert = require('node:assert/strict');
const {once} = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const {after, before, describe, test} = require('node:test');
const {setTimeout: sleep} = require('node:timers/promises');
const zlib = require('node:zlib');
const {Backend, echo} = require('./backend');
const {field, frame, open, read, send} = require('./client');
const {ECHO, Nginx, eventually, freePorts} = require('./nginx');

// Each location has its own settings, and serves the API under its name.
const LOCATIONS = {
  impatient: 'grpc_read_timeout 100ms;',
  small: 'client_max_body_size 1k;',
  closed: 'deny all;',
  private: 'auth_basic x; auth_basic_user_file /dev/null; dynpb_cors_origins http://a.test;',
  spilled: 'mirror /nothing; client_body_buffer_size 1k; sendfile on;',
  zipped: 'gzip on; gzip_types *; gzip_min_length 1; add_header x-added $dynpb_method;',
  scrubbed: 'dynpb_scrub debug_redact;',
  labelled: 'grpc_set_header x-seen "$request_method $request_uri $arg_text"; grpc_hide_header x-token;',
};

const server = (deadPort) => `
  ${ECHO}
  access_log access.log calls;
  client_max_body_size 0;
  location / { grpc_pass grpc://backend; }
  location /nothing { return 204; }
  ${Object.entries(LOCATIONS).map(([name, settings]) => `location /${name}/ {
    ${settings} rewrite ^/${name}(.*) $1 break; grpc_pass grpc://backend;
  }`).join('\n')}
  location /dead/ { rewrite ^/dead(.*) $1 break; grpc_pass grpc://127.0.0.1:${deadPort}; }
  location /retried/ { rewrite ^/retried(.*) $1 break; grpc_pass grpc://second_is_up; }
  location /rescued/ {
    rewrite ^/rescued(.*) $1 break;
    error_page 502 = @spare;
    grpc_pass grpc://127.0.0.1:${deadPort};
  }
  location @spare { grpc_pass grpc://backend; }
  location /guarded { auth_request /v1/notes/a; }`;

let backend;
let nginx;

// Resolves once `progress` has stood still for a while.
async function settled(progress) {
  for (let last = -1; progress() !== last; await sleep(300)) last = progress();
  return progress();
}

const notes = (count, size) =>
    Array.from({length: count}, (_, i) => ({id: String(i), text: 'x'.repeat(size)}));
const GRPC = {'content-type': 'application/grpc', 'te': 'trailers'};

function singleMessageTests(call) {
  test('a back end gets a gRPC request, and none of the client\'s framing', async () => {
    const arrived = once(backend, 'call');
    const response = await call('GET', '/v1/notes/a%2Fb?text=hi', {headers: {'x-token': 't'}});
    assert.deepEqual(response.json(), {id: 'a/b', text: 'hi'});
    assert.equal(response.headers['content-length'], String(response.bytes.length));
    assert.equal(response.headers['x-token'], 't');
    const [, headers] = await arrived;
    assert.deepEqual([headers[':method'], headers[':path'], headers.te, headers['content-length']],
                     ['POST', '/echo.Echo/One', 'trailers', undefined]);
    await nginx.logged('access.log', /^GET .v1.notes.a.b 200 rest echo.Echo.One 0 -$/m);
  });

  test('HEAD gets the head of the converted response', async () => {
    const {status, headers, bytes} = await call('HEAD', '/v1/notes/a');
    assert.deepEqual([status, headers['content-length'], bytes.length], [200, '10', 0]);
  });

  test('a large body arrives whole, from a socket or from a file', async () => {
    const [body] = notes(1, 1 << 20);
    for (const prefix of ['', '/spilled']) {
      assert.deepEqual((await call('POST', `${prefix}/v1/one`, {body})).json(), body);
    }
    assert.match(nginx.log, /buffered to a temporary file/);
  });

  test('a bad request never reaches the back end', async () => {
    const {calls} = backend;
    const response = await call('POST', '/v1/one', {body: {txet: 1}});
    assert.deepEqual([response.status, response.json().code], [400, 3]);
    assert.equal((await call('POST', '/v2/none', {body: 'x'.repeat(1e5)})).status, 404);
    assert.equal(backend.calls, calls);
  });

  test('calls share a connection to the back end, whatever their status', async () => {
    await call('GET', '/v1/notes/a');
    const {connections} = backend;
    for (const act of ['echo', 'fail', 'echo', 'fail']) {
      await call('GET', '/v1/notes/a', {headers: {'x-act': act}});
    }
    assert.equal(backend.connections, connections);
  });

  test('other directives see the client\'s request and the converted response', async () => {
    const arrived = once(backend, 'call');
    const labelled = await call('GET', '/labelled/v1/notes/a?text=b', {headers: {'x-token': 't'}});
    assert.equal((await arrived)[1]['x-seen'], 'GET /labelled/v1/notes/a?text=b b');
    assert.equal(labelled.headers['x-token'], undefined);

    const body = notes(2000, 100);
    const zipped = await call('POST', '/zipped/v1/many', {body, headers: {'accept-encoding': 'gzip'}});
    assert.equal(zipped.headers['x-added'], 'echo.Echo.Many');
    assert.equal(String(zlib.gunzipSync(zipped.bytes)),
                 body.map((note) => `${JSON.stringify(note)}\n`).join(''));
  });

  test('a converted request is sent again, to the next server or location', async () => {
    const [body] = notes(1, 1e5);
    for (const prefix of ['/retried', '/retried', '/rescued']) {
      assert.deepEqual((await call('POST', `${prefix}/v1/one`, {body})).json(), body);
    }
    // A stream's start is gone, and the rest must not pass for the whole.
    assert.equal((await call('POST', '/rescued/v1/many', {body: [{id: 'a'}]})).status, 503);
  });
}

function failureTests(call, over) {
  for (const [what, path, headers, status, code] of [
    ['a dead back end', '/dead', {}, 503, 14],
    ['a back end that sends no head', '/impatient', {'x-act': 'wait'}, 504, 4],
    ['a back end that sends no trailers', '/impatient', {'x-act': 'hang'}, 504, 4],
    ['a deadline before the head', '', {'x-act': 'wait', 'grpc-timeout': '50m'}, 504, 4],
    ['a deadline after the head', '', {'x-act': 'hang', 'grpc-timeout': '200m'}, 504, 4],
    ['a stream that is reset', '', {'x-act': 'reset'}, 503, 14],
    ['a connection that breaks', '', {'x-act': 'drop'}, 503, 14],
    ['an error in the head', '', {'x-act': 'refuse'}, 403, 7],
    ['an error in the trailers', '', {'x-act': 'fail'}, 404, 5],
    ['a head that is too long for nginx', '', {'x-act': 'verbose'}, 503, 14],
    ['an answer that is not gRPC', '', {'x-act': 'html'}, 401, 16],
    ['an access rule', '/closed', {}, 403, 7],
    ['a missing password', '/private', {}, 401, 16],
  ]) {
    test(`${what} is an error in the client's protocol`, async () => {
      const single = await call('POST', `${path}/v1/one`, {body: {id: 'a'}, headers});
      assert.deepEqual([single.status, single.json().code, single.complete], [status, code, true]);

      const stream = await call('POST', `${path}/v1/many`, {body: [{id: 'a'}], headers});
      const last = stream.status === 200 ? stream.lines().at(-1).error : stream.json();
      assert.deepEqual([last.code, stream.complete], [code, true]);

      const web = await call('POST', `${path}/echo.Echo/One`, {
        body: frame(field(1, 'a')),
        headers: {...headers, 'content-type': 'application/grpc-web+proto'},
      });
      assert.equal(web.headers['grpc-status'] ?? /grpc-status: ?(\d+)/.exec(web.bytes)[1],
                   String(code));
    });
  }

  test('a body that is too large is refused, with or without a length', async () => {
    const body = JSON.stringify(notes(1, 2000)[0]);
    for (const path of ['/small/v1/one', '/small/v1/many']) {
      const unsized = open(over(), 'POST', path);
      unsized.input.write(body);
      for (const response of [await call('POST', path, {body}), await read(unsized.head)]) {
        assert.deepEqual([response.status, response.json().code], [413, 8]);
      }
      unsized.leave();
    }
  });

  test('a deadline holds while the body is still coming', async () => {
    const slow = open(over(), 'POST', '/v1/one', {'grpc-timeout': '50m'});
    slow.input.write('{');
    assert.equal((await read(slow.head)).json().code, 4);
    slow.leave();
  });

  test('a download that fails does not end as a whole one', async () => {
    const response = await call('POST', '/v1/download', {
      body: 'part', headers: {'x-act': 'fail', 'content-type': 'text/plain'},
    });
    assert.deepEqual([response.status, response.complete], [200, false]);
  });

  test('a preflight needs no password, and an unknown path tells nothing', async () => {
    const headers = {'origin': 'http://a.test', 'access-control-request-method': 'POST'};
    const preflight = await call('OPTIONS', '/private/v1/one', {headers});
    assert.deepEqual([preflight.status, preflight.headers['access-control-allow-origin']],
                     [204, 'http://a.test']);
    assert.equal((await call('GET', '/private/v2/none')).json().code, 16);
  });

  test('a target that nginx and a route would read differently is refused', async () => {
    assert.equal((await call('GET', '/v1/notes/a%2F..%2F..%2Fb')).status, 400);
    assert.equal((await call('GET', '/v1/notes/a#b')).status, 400);
    assert.deepEqual((await call('GET', '/v1/notes/a..%2F%2Fb')).json(), {id: 'a..//b'});
  });

  test('a subrequest is refused', async () => {
    assert.equal((await call('GET', '/guarded', {headers: {'x-act': 'fail'}})).status, 500);
  });

  test('an error\'s text stays on its line of the log', async () => {
    await call('GET', '/v1/notes/log', {headers: {'x-act': 'refuse'}});
    await nginx.logged('access.log', /^GET .v1.notes.log 403 rest echo.Echo.One 7 keep out$/m);
  });
}

function streamTests(call, over) {
  test('each message of a stream is answered before the next is sent', async () => {
    const {input, head} = open(over(), 'POST', '/v1/many');
    input.write('{"id": "0"}');
    const {output} = await head;
    for (let i = 0; i < 3; ++i) {
      assert.equal(String((await once(output, 'data'))[0]), `{"id":"${i}"}\n`);
      input.write(`{"id": "${i + 1}"}`);
    }
    input.end();
    assert.deepEqual((await read(head)).lines(), [{id: '3'}]);
  });

  test('a stream may be empty, small, long, or in a file', async () => {
    assert.deepEqual((await call('POST', '/v1/many')).lines(), []);
    for (const prefix of ['', '/spilled']) {
      for (const body of [notes(2, 1), notes(2, 2000), notes(3000, 300), notes(3, 1e6)]) {
        assert.deepEqual((await call('POST', `${prefix}/v1/many`, {body})).lines(), body);
      }
    }
  });

  test('a bad message ends a stream, and the back end sees no end', async () => {
    const arrived = once(backend, 'call');
    const {input, head, leave} = open(over(), 'POST', '/v1/many');
    input.write('{"id": "a"}');
    await head;
    input.write('{"id": 7}');
    const [first, last] = (await read(head)).lines();
    assert.deepEqual([first, last.error.code], [{id: 'a'}, 3]);
    const [stream] = await arrived;
    await eventually(() => stream.destroyed);
    assert.notEqual(stream.rstCode, 0);
    leave();
  });

  // The sockets on the way hold some megabytes, and the whole is far more.
  const [note] = notes(1, 1 << 16);
  const count = 1000;

  test('a client that doesn\'t read holds the back end up', async () => {
    const arrived = once(backend, 'call');
    const {input, head} = open(over(), 'POST', '/v1/many', {'x-act': 'flood', 'x-count': count});
    input.end(JSON.stringify(note));
    const [[stream]] = await Promise.all([arrived, head]);
    assert.ok(await settled(() => stream.flooded) < count / 2);
    assert.equal((await read(head)).bytes.length, count * (JSON.stringify(note).length + 1));
  });

  test('a back end that doesn\'t read holds the client up', async () => {
    const arrived = once(backend, 'call');
    const {input, head} = open(over(), 'POST', '/v1/many', {'x-act': 'wait'});
    let written = 0;
    (function write() {
      if (written++ < count) input.write(JSON.stringify(note), write); else input.end();
    })();
    const [stream, headers] = await arrived;
    assert.ok(await settled(() => written) < count / 2);
    echo(stream, headers);
    assert.equal((await read(head)).bytes.length, count * (JSON.stringify(note).length + 1));
  });

  for (const [when, path, act, ends] of [
    ['before the head', '/v1/one', 'wait', true],
    ['before the trailers', '/v1/one', 'hang', true],
    ['in a response stream', '/v1/many', 'hang', true],
    ['in a request stream', '/v1/many', 'echo', false],
  ]) {
    test(`a client that leaves ${when} cancels the call`, async () => {
      fs.truncateSync(`${nginx.folder}/access.log`);
      const arrived = once(backend, 'call');
      const {input, leave} = open(over(), 'POST', path, {'x-act': act});
      input[ends ? 'end' : 'write']('{}');
      const [stream] = await arrived;
      await sleep(50);
      assert.ok(!stream.destroyed);
      leave();
      await eventually(() => stream.destroyed);
      await nginx.logged('access.log', /rest echo.Echo.\w+ 1 -$/m);
    });
  }
}

function plainGrpcTests() {
  const id = field(1, 'a');
  const body = frame(Buffer.concat([id, field(3, 'secret')]));
  const call = (path, headers) =>
      send(nginx.over['2'], 'POST', path, {body, headers: {...GRPC, ...headers}});
  const status = ({headers, trailers}) => trailers['grpc-status'] ?? headers['grpc-status'];

  test('plain gRPC passes through, and is logged', async () => {
    const response = await call('/echo.Echo/One', {'x-act': 'fail'});
    assert.deepEqual([response.bytes, status(response)], [body, '5']);
    await nginx.logged('access.log', /^POST .echo.Echo.One 200 grpc echo.Echo.One 5 -$/m);
  });

  test('plain gRPC gets no hidden service and no scrubbed field', async () => {
    assert.equal(status(await call('/echo.Hidden/One')), '12');
    const response = await call('/scrubbed/echo.Echo/One');
    assert.deepEqual([response.bytes, status(response), response.trailers['x-last']],
                     [frame(id), '0', 'word']);
  });

  test('plain gRPC gets nginx\'s failures as a status', async () => {
    assert.equal(status(await call('/dead/echo.Echo/One')), '14');
    assert.equal(status(await call('/closed/echo.Echo/One')), '7');
  });
}

describe('nginx', () => {
  before(async () => {
    backend = await Backend.start();
    const [deadPort] = await freePorts(1);
    nginx = await Nginx.start({
      backendPort: backend.port,
      http: `upstream second_is_up {
        server 127.0.0.1:${deadPort} max_fails=0;
        server 127.0.0.1:${backend.port};
      }`,
      server: server(deadPort),
    });
  });
  after(() => {
    backend.stop();
    return nginx.stop();
  });

  for (const version of ['1.1', '2']) {
    describe(`over HTTP/${version}`, {timeout: 120000}, () => {
      const over = () => nginx.over[version];
      const call = (...request) => send(over(), ...request);
      singleMessageTests(call);
      failureTests(call, over);
      streamTests(call, over);
    });
  }
  plainGrpcTests();

  test('a client\'s connection outlives the errors of its calls', async () => {
    const agent = new http.Agent({keepAlive: true, maxSockets: 1});
    const sockets = new Set();
    for (const act of ['echo', 'fail', 'reset', 'drop', 'refuse', 'html', 'echo']) {
      for (const path of ['/v1/one', '/v1/many', '/v2/none']) {
        const {input, head} = open({...nginx.over['1.1'], agent}, 'POST', path, {'x-act': act});
        input.on('socket', (socket) => sockets.add(socket)).end('{}');
        await read(head);
      }
    }
    agent.destroy();
    assert.equal(sockets.size, 1);
  });
});
