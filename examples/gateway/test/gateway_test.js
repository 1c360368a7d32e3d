// Tests what is the example's own: its flags, its HTTP server and its reloads.

'use strict';

const assert = require('node:assert/strict');
const {execFileSync} = require('node:child_process');
const {EventEmitter, once} = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const {test: unboundedTest} = require('node:test');
const {setTimeout: sleep} = require('node:timers/promises');
const zlib = require('node:zlib');
const {startBackend} = require('./backend.js');
const {Gateway} = require('./harness.js');

const test = (name, body) => unboundedTest(name, {timeout: 90_000}, body);

const EXAMPLE = path.join(__dirname, '..');
const SOURCE = fs.readFileSync(path.join(EXAMPLE, 'library.proto'), 'utf8');
const BOOK = '/v1/shelves/1/books/2';
const CREATE = '/library.Library/CreateBook';

// Starts a backend, and a gateway on a copy of the schema.
async function setUp(t, flags = [], source = SOURCE) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gateway-'));
  t.after(() => fs.rmSync(folder, {recursive: true}));
  const writeSchema = (text) => fs.writeFileSync(`${folder}/library.proto`, text);
  writeSchema(source);
  const events = new EventEmitter();
  const backend = await startBackend({events});
  t.after(backend.stop);
  const gateway = await Gateway.start(t, [
    `--backend=127.0.0.1:${backend.port}`, `--import_path=${folder}`,
    '--schema=library.proto', ...flags]);
  return {gateway, backend, events, writeSchema};
}

function assertFails(response, status, code, message = /./) {
  assert.equal(response.status, status);
  assert.equal(response.headers['content-type'], 'application/json');
  assert.equal(response.json().code, code);
  assert.match(response.json().message, message);
}

test('path, query and body reach the backend', async (t) => {
  const {gateway} = await setUp(t);
  const book = await gateway.get('/v1/shelves/a%20b/books/c%2Fd%0A',
                                 {Authorization: 'Bearer x', Range: 'bytes=0-1'});
  assert.equal(book.status, 200);
  assert.deepEqual(book.json(), {
    name: 'shelves/a b/books/c%2Fd\n', title: 'Bearer x', tags: ['a', 'b'], isbn: '978',
  });
  assert.deepEqual((await gateway.get(`${BOOK}/tags`)).json(), ['a', 'b']);

  const patched = await gateway.send('PATCH', `${BOOK}?updateMask=pageCount,title`,
                                     {body: '{"name": "other", "page_count": 7}'});
  assert.deepEqual(patched.json(), {
    book: {name: 'shelves/1/books/2', pageCount: '7'},
    updateMask: 'pageCount,title',
  });

  const full = {
    title: 'é"\u{1F600}', pageCount: '-9007199254740993', genre: 'POETRY',
    publishTime: '2001-02-03T04:05:06.007Z',
  };
  const created = await gateway.send('POST', CREATE, {
    body: JSON.stringify(full),
    headers: {'Content-Type': 'application/x-www-form-urlencoded'},  // As curl does.
  });
  assert.deepEqual(created.json(), full);
  assert.deepEqual((await gateway.send('POST', CREATE)).json(), {});
});

test('an HttpBody passes through unchanged', async (t) => {
  const {gateway} = await setUp(t);
  const body = Buffer.from([0x89, 0, 0xff]);
  const cover = await gateway.send('PUT', `${BOOK}:cover`,
                                   {body, headers: {'Content-Type': 'image/png'}});
  assert.equal(cover.headers['content-type'], 'image/png');
  assert.deepEqual(cover.bytes, body);
});

test('a bad request is refused, and says why', async (t) => {
  const {gateway} = await setUp(t);
  const post = (body, headers) => gateway.send('POST', CREATE, {body, headers});
  assertFails(await post('{"pageCount": "many"}'), 400, 3, /pageCount/);
  assertFails(await post('{"titel": ""}'), 400, 3, /titel.*did you mean/);
  assertFails(await post('{'), 400, 3);
  assertFails(await post('{}', {Authorization: 'caf\xe9'}), 400, 3, /Authorization/);
  assertFails(await post('--a--', {'Content-Type': 'multipart/form-data; boundary=a'}),
              400, 3, /multipart/);
  assertFails(await gateway.get(`${BOOK}?colour=red`), 400, 3, /colour/);
  assertFails(await gateway.get('/v1/shelves/%ff/books/1'), 400, 3, /name/);
  assertFails(await gateway.get(`/${'a/'.repeat(4000)}`), 404, 5);
  assertFails(await gateway.get(`/${'a'.repeat(9000)}`), 414, 3);
  assertFails(await gateway.get(BOOK, {Range: 'bytes=0-1,9-5'}), 416, 3);
  const wrongMethod = await gateway.send('DELETE', BOOK);
  assertFails(wrongMethod, 405, 12);
  assert.equal(wrongMethod.headers.allow, 'GET, PATCH');
});

test('an unread body is not taken for the next request', async (t) => {
  const {gateway} = await setUp(t);
  const body = `GET ${BOOK} HTTP/1.1\r\nConnection: close\r\n\r\n`;
  for (const method of ['GET', 'HEAD', 'POST', 'TRACE']) {
    const socket = net.connect(gateway.port, '127.0.0.1').on('error', () => {});
    let received = '';
    socket.on('data', (data) => received += data).once('data', () => socket.write(body));
    socket.write(`${method} ${BOOK} HTTP/1.1\r\nContent-Length: ${body.length}\r\n` +
                 'Content-Type: multipart/form-data; boundary=a\r\n\r\n');
    await new Promise((resolve) => socket.on('close', resolve));
    assert.deepEqual(received.match(/HTTP.1.1 \d+/g), ['HTTP/1.1 400'], method);
  }
});

test('the cap holds for plain, chunked and compressed bodies', async (t) => {
  const {gateway} = await setUp(t, ['--max_body_bytes=1000']);
  const post = (body, headers) => gateway.send('POST', CREATE, {body, headers});
  const fits = '{}'.padEnd(1000);
  for (const response of [
    await post(`${fits} `),
    await post(fits.repeat(1000), {'Transfer-Encoding': 'chunked'}),
    await post(zlib.gzipSync(`${fits} `), {'Content-Encoding': 'gzip'}),
  ]) {
    assertFails(response, 413, 8, /max_body_bytes/);
  }
  assert.equal((await post(fits)).status, 200);
});

test('a gRPC status becomes an HTTP status, with its details', async (t) => {
  const {gateway} = await setUp(t);
  for (const [code, status] of [[3, 400], [5, 404], [7, 403], [13, 500], [16, 401]]) {
    const response = await gateway.get(`/v1/shelves/fail/books/${code}`);
    assertFails(response, status, code, /^as "asked"$/);
    assert.deepEqual(response.json().details, [
      {'@type': 'type.googleapis.com/google.rpc.ErrorInfo', 'reason': 'ASKED'}]);
  }
  assertFails(await gateway.get('/v1/shelves/unprintable/books/1'), 500, 13);
});

test('a call has a deadline', async (t) => {
  const {gateway} = await setUp(t, ['--timeout=300ms']);
  assertFails(await gateway.get('/v1/shelves/slow/books/1'), 504, 4);
  assertFails(await gateway.get('/v1/shelves/slow/books'), 504, 4);
});

test('a dead backend is a 503 until it is back', async (t) => {
  const {gateway, backend} = await setUp(t);
  assert.equal((await gateway.get(BOOK)).status, 200);
  backend.stop();
  await gateway.get(BOOK);  // This one may meet the connection as it goes.
  assertFails(await gateway.get(BOOK), 503, 14);
  assertFails(await gateway.get('/v1/shelves/1/books'), 503, 14);

  t.after((await startBackend({port: backend.port})).stop);
  let status = 503;
  for (let tries = 0; tries < 300 && status === 503; ++tries) {
    await sleep(100);
    ({status} = await gateway.get(BOOK));
  }
  assert.equal(status, 200);
});

test('a server stream is JSON Lines', async (t) => {
  const {gateway} = await setUp(t);
  const books = await gateway.get(
      '/v1/shelves/1/books?pageSize=500&like.tags=x+y&like.tags=z&like.genre=POETRY');
  assert.equal(books.headers['content-type'], 'application/x-ndjson');
  assert.ok(books.complete);
  assert.deepEqual(books.lines(), Array.from({length: 500}, (_, i) => (
    {name: `shelves/1/books/${i}`, genre: 'POETRY', tags: ['x y', 'z']})));

  const none = await gateway.get('/v1/shelves/1/books');
  assert.deepEqual([none.status, none.complete, none.lines()], [200, true, []]);
});

test('a stream that fails never ends as a success', async (t) => {
  const {gateway} = await setUp(t);
  assertFails(await gateway.get('/v1/shelves/fail/books'), 409, 10);
  for (const [shelf, code] of [['fail', 10], ['unprintable', 13]]) {
    const books = await gateway.get(`/v1/shelves/${shelf}/books?pageSize=2`);
    assert.equal(books.complete, false);
    assert.deepEqual(books.lines().map((line) => line.error?.code),
                     [undefined, undefined, code]);
  }
});

test('a stream is sent as it comes, and cancelled if the client leaves', async (t) => {
  const {gateway, events} = await setUp(t, ['--timeout=10m']);
  const waiting = once(events, 'waiting');
  const {body: response} = await gateway.open('GET', '/v1/shelves/slow/books?pageSize=1');
  assert.match(String((await once(response, 'data'))[0]), /books\/0/);
  const [call] = await waiting;
  response.destroy();
  for (let tries = 0; tries < 300 && !call.cancelled; ++tries) {
    call.write({});
    await sleep(20);
  }
  assert.ok(call.cancelled);
});

test('a bad schema leaves the old one serving', async (t) => {
  const {gateway, writeSchema} = await setUp(t);
  for (const source of ['', 'message {', SOURCE.replace('"book"', '"nope"')]) {
    writeSchema(source);
    assert.match(await gateway.reload(), /^cannot load/);
    assert.equal((await gateway.get(BOOK)).status, 200);
  }
  gateway.close();
  gateway.process.kill('SIGTERM');
  assert.deepEqual(await gateway.exited, [0, null]);
});

test('reloads under load fail no request and keep memory flat', async (t) => {
  // With the padding, keeping the 200 pools of the measured rounds would show.
  const padding = `option java_package = "${'x'.repeat(100_000)}";`;
  const withIsbn = SOURCE + padding;
  const withoutIsbn = withIsbn.replace('string isbn = 7;', '');
  const {gateway, writeSchema} = await setUp(t, ['--threads=8'], withoutIsbn);

  let loading = true;
  const statuses = {};
  const clients = Array.from({length: 4}, async (_, client) => {
    const target = client % 2 ? BOOK : '/v1/shelves/1/books?pageSize=3';
    for (let sent = 0; loading && sent < 100_000; ++sent) {
      const {status, complete} = await gateway.get(target);
      const outcome = complete ? status : 'cut short';
      statuses[outcome] = (statuses[outcome] ?? 0) + 1;
    }
  });
  const reloadRounds = async (count) => {
    for (let round = 0; round < count; ++round) {
      for (const [source, isbn] of [[withIsbn, '978'], [withoutIsbn, undefined]]) {
        writeSchema(source);
        assert.match(await gateway.reload(), /^loaded/);
        assert.equal((await gateway.get(BOOK)).json().isbn, isbn);
      }
    }
    return gateway.residentKib();
  };
  try {
    const warm = await reloadRounds(50);
    const later = await reloadRounds(100);
    t.diagnostic(`resident memory went from ${warm} KiB to ${later} KiB`);
    assert.ok(later - warm < 4096);
  } finally {
    loading = false;
    await Promise.all(clients);
  }
  t.diagnostic(`${statuses[200]} requests were served`);
  assert.deepEqual(Object.keys(statuses), ['200']);
});

for (const reflection of ['v1', 'v1alpha']) {
  test(`the schema can come from reflection ${reflection}`, async (t) => {
    const descriptorSet = execFileSync(process.env.DYNPB, [
      'compile', '-I', EXAMPLE, '--include-imports', '-o', '-', 'library.proto']);
    const backend = await startBackend({reflection, descriptorSet});
    t.after(backend.stop);
    const gateway = await Gateway.start(t, [`--backend=127.0.0.1:${backend.port}`]);
    assert.equal((await gateway.get(BOOK)).json().isbn, '978');
    gateway.process.kill('SIGHUP');
    await gateway.logged(/does not describe no.Descriptor/);
    await gateway.logged(/^loaded 6 routes/);
  });
}

test("the schema can come from grpc-js's own reflection", async (t) => {
  const backend = await startBackend({reflection: 'grpc-js'});
  t.after(backend.stop);
  const gateway = await Gateway.start(t, [`--backend=127.0.0.1:${backend.port}`]);
  const book = {pageCount: '7', genre: 'POETRY', publishTime: '2001-02-03T04:05:06Z'};
  const created = await gateway.send('POST', CREATE, {body: JSON.stringify(book)});
  assert.deepEqual(created.json(), book);
});

test('without a schema the gateway does not start', async (t) => {
  const backend = await startBackend();
  t.after(backend.stop);
  const gateway = new Gateway(t, [`--backend=127.0.0.1:${backend.port}`]);
  await gateway.logged(/cannot load the schema/);
  assert.deepEqual(await gateway.exited, [1, null]);
});
