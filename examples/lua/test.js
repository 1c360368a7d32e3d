// Runs nginx.conf, on free ports, before the example gateway's back end.
// DYNPB_LIBRARY names libdynpb_c.so.

'use strict';

const assert = require('node:assert/strict');
const {EventEmitter} = require('node:events');
const fs = require('node:fs');
const {after, before, describe, test} = require('node:test');
const {field, frame, send} = require('../../tests/nginx/client');
const {Nginx, freePorts} = require('../../tests/nginx/nginx');
const {startBackend} = require('../gateway/test/backend');

describe('the Lua example', () => {
  const nginx = new Nginx();
  let backend;
  let port;
  const call = (...request) => send({version: '1.1', port}, ...request);

  before(async () => {
    backend = await startBackend({events: new EventEmitter()});
    [port] = await freePorts(1);
    nginx.write('nginx.conf', fs.readFileSync(`${__dirname}/nginx.conf`, 'utf8')
        .replace(':8080', `:${port}`)
        .replace(':50051', `:${backend.port}`)
        .replaceAll('/tmp/dynpb-lua', `${nginx.folder}/lua`));
    // Under root, the workers are another user.
    fs.chmodSync(nginx.folder, 0o755);
    await nginx.run(__dirname);
  });
  after(() => {
    backend.stop();
    return nginx.stop();
  });

  test('transcodes REST, with metadata, while the collector runs', async () => {
    for (let i = 0; i < 300; ++i) {
      const name = `shelves/a/books/${i}`;
      const book = (await call('GET', `/v1/${name}`, {headers: {authorization: `key${i}`}})).json();
      assert.deepEqual([book.name, book.title], [name, `key${i}`]);
    }
  });

  test('transcodes a long stream, and gRPC-Web', async () => {
    assert.equal((await call('GET', '/v1/shelves/a/books?pageSize=3000')).lines().length, 3000);
    const body = frame(field(1, 'name'));
    const headers = {'content-type': 'application/grpc-web+proto'};
    const {bytes} = await call('POST', '/library.Library/CreateBook', {body, headers});
    assert.deepEqual(bytes.subarray(0, body.length), body);
    assert.match(String(bytes), /grpc-status: ?0/);
  });

  test('passes errors on', async () => {
    const failed = await call('GET', '/v1/shelves/fail/books/5');
    assert.deepEqual([failed.status, failed.json().details[0].reason], [404, 'ASKED']);
    assert.equal((await call('GET', '/v1/shelves/fail/books?pageSize=1')).lines()[1].error.code, 10);
    assert.equal((await call('GET', '/v1/shelves/a/books/b?typo=1')).status, 400);
  });

  test('reads a field and scrubs, in either format', async () => {
    for (const request of [
      {body: Buffer.concat([field(1, 'a'), field(8, 'Ann')])},
      {body: {name: 'a', borrower: 'Ann'}, headers: {'content-type': 'application/json'}},
    ]) {
      const response = await call('POST', '/inspect', request);
      assert.deepEqual([response.headers['x-book'], response.json()], ['a', {name: 'a'}]);
    }
    const cut = await call('POST', '/inspect', {body: field(1, 'abc').subarray(0, 3)});
    assert.equal(cut.status, 400);
    assert.match(String(cut.bytes), /library\.Book/);
  });

  test('says that the back end is down', async () => {
    backend.stop();
    assert.equal((await call('GET', '/v1/shelves/a/books/b')).json().code, 14);
  });
});
