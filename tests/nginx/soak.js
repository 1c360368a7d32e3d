// Soaks the module in good and bad requests, clients that stall or leave,
// reloads, and a back end that dies and returns.
//
//   NGINX_MODULE=$PWD/build/ngx_http_dynpb_module.so node tests/nginx/soak.js SECONDS [RATE]
//
// It fails if a worker dies, if a reply is wrong or holds another request's
// token, or, in a run of five minutes or more, if memory grows. A reload would
// hide a worker's leak, so a second nginx gets the same traffic without them.

'use strict';

const assert = require('node:assert/strict');
const {spawn} = require('node:child_process');
const {randomBytes, randomInt} = require('node:crypto');
const {once} = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const http2 = require('node:http2');
const {setTimeout: sleep} = require('node:timers/promises');
const zlib = require('node:zlib');
const {field, frame, open, read, send} = require('./client');
const {ECHO, Nginx, freePorts, residentKib} = require('./nginx');

const [seconds, rate = 100] = process.argv.slice(2).map(Number);
const TOKEN = /token-[0-9a-f]{16}/g;
const MOST_UNDER_WAY = 64;

const pick = (choices) => choices[randomInt(choices.length)];
const note = (token) => ({id: token, text: `${token} `.repeat(pick([1, 1, 1, 10, 100, 3000]))});
const errorCode = (response) =>
    (response.status === 200 ? response.lines().at(-1).error : response.json()).code;

// Each kind gets a server, a token, and a `send` that checks for other tokens.
const KINDS = {
  async get(_, token, call) {
    assert.deepEqual((await call('GET', `/v1/notes/${token}`)).json(), {id: token});
  },
  async post(_, token, call) {
    const body = note(token);
    const path = pick(['/v1/one', '/spilled/v1/one', '/echo.Echo/One']);
    const headers = {'content-type': 'application/json'};
    assert.deepEqual((await call('POST', path, {body: {...body, secret: 's'}, headers})).json(), body);
  },
  async gzip(_, token, call) {
    const body = note(token);
    const request = {body: zlib.gzipSync(JSON.stringify(body)), headers: {'content-encoding': 'gzip'}};
    assert.deepEqual((await call('POST', '/v1/one', request)).json(), body);
  },
  async framed(_, token, call) {
    const body = frame(field(1, token));
    const type = pick(['application/grpc-web', 'application/connect+proto', 'application/grpc']);
    const {bytes} = await call('POST', '/echo.Echo/Many', {body, headers: {'content-type': type}});
    assert.deepEqual(bytes.subarray(0, body.length), body);
  },
  async stream(_, token, call) {
    const body = Array.from({length: randomInt(5)}, () => note(token));
    assert.deepEqual((await call('POST', pick(['/v1/many', '/spilled/v1/many']), {body})).lines(), body);
  },
  async badJson(_, token, call) {
    const text = JSON.stringify(note(token));
    const body = pick([text.slice(0, -1), `{"${token}": 1}`, `{"time": "${token}"}`, `${text}]`]);
    assert.equal(errorCode(await call('POST', pick(['/v1/one', '/v1/many']), {body})), 3);
  },
  async noise(_, token, call) {
    const type = pick(['json', 'proto', 'grpc-web', 'grpc-web-text', 'connect+json']);
    const body = pick([(bytes) => bytes, frame])(randomBytes(randomInt(1, 200)));
    const request = {body, headers: {'content-type': `application/${type}`}};
    assert.ok((await call('POST', pick(['/echo.Echo/One', '/echo.Echo/Many']), request)).complete);
  },
  async refused(_, token, call) {
    assert.equal((await call('GET', `/v2/${token}`)).status, 404);
    assert.equal((await call('POST', '/small/v1/one', {body: token.repeat(100)})).status, 413);
  },
  async badBackend(_, token, call) {
    const [act, code] = pick([['fail', 5], ['refuse', 7], ['html', 16], ['reset', 14], ['drop', 14], ['hang', 4]]);
    const headers = {'x-act': act, ...act === 'hang' && {'grpc-timeout': '100m'}};
    const response = await call('POST', pick(['/v1/one', '/v1/many']), {body: {id: token}, headers});
    assert.equal(errorCode(response), code);
  },
  async leave(server, token) {
    const headers = {'x-act': pick(['echo', 'wait', 'hang', 'flood']), 'x-count': 50};
    const {input, head, leave} = open(server, 'POST', pick(['/v1/one', '/v1/many']), headers);
    head.then(({output}) => output.on('error', () => {}), () => {});
    input[pick(['write', 'end'])](JSON.stringify(note(token)));
    // Some stay until nginx's own timeouts have passed.
    await sleep(pick([0, 1, 5, 30, 30, 30, 30, 2500]));
    leave();
  },
  async slowReader(server, token) {
    const body = note(token);
    const {input, head} = open(server, 'POST', '/v1/many', {'x-act': 'flood', 'x-count': 8});
    input.end(JSON.stringify(body));
    (await head).output.on('error', () => {});
    await sleep(50);
    assert.deepEqual((await read(head)).lines(), Array(8).fill(body));
  },
};

class BackendProcess {
  // Goes up by one when it dies and when it is back, so it is even while up.
  changes = 1;

  constructor(port) {
    this.port = port;
    process.on('exit', () => this.process.kill());
  }

  async start() {
    this.process = spawn(process.execPath, [`${__dirname}/backend.js`, this.port],
                         {stdio: ['ignore', 'pipe', 'inherit']});
    await once(this.process.stdout, 'data');
    ++this.changes;
  }

  async kill() {
    ++this.changes;
    assert.ok(this.process.kill('SIGKILL'), 'the back end ended by itself');
    await once(this.process, 'exit');
  }
}

function startNginx(backendPort) {
  return Nginx.start({
    backendPort,
    files: {'echo.proto': fs.readFileSync(`${__dirname}/echo.proto`)},
    server: `${ECHO.replace(__dirname, '.')}
      dynpb_scrub debug_redact;
      client_body_timeout 2s;
      send_timeout 2s;
      keepalive_requests 100000000;
      keepalive_time 24h;
      location / { grpc_pass grpc://backend; }
      location /nothing { return 204; }
      location /spilled/ { mirror /nothing; rewrite ^/spilled(.*) $1 break; grpc_pass grpc://backend; }
      location /small/ { client_max_body_size 1k; rewrite ^/small(.*) $1 break; grpc_pass grpc://backend; }`,
  });
}

const counts = {requests: 0, 'during an outage': 0, reloads: 0, 'bad reloads': 0, outages: 0};
const failures = [];

async function request(server, backend) {
  const token = `token-${randomBytes(8).toString('hex')}`;
  const [name, kind] = pick(Object.entries(KINDS));
  const {changes} = backend;
  let last = '';
  ++counts.requests;
  try {
    await kind(server, token, async (method, path, {headers, body} = {}) => {
      last = `${method} ${path}`;
      const response = await send(server, method, path, {body, headers: {...headers, 'x-token': token}});
      const all = JSON.stringify([response.headers, response.trailers]) + response.bytes;
      last += `: ${response.status} ${all.slice(0, 500)}`;
      const other = all.match(TOKEN)?.find((found) => found !== token);
      if (other) failures.push(`${name}: the reply to ${token} holds ${other}`);
      return response;
    });
  } catch (error) {
    if (changes % 2 === 1 || changes !== backend.changes) {
      ++counts['during an outage'];
    } else {
      failures.push(`${name} over HTTP/${server.version}: ${error.message.slice(0, 200)}\n${last}`);
    }
  }
}

async function reload(nginx) {
  const good = counts.reloads++ % 3 !== 2;
  const schema = fs.readFileSync(`${__dirname}/echo.proto`);
  nginx.write('echo.proto', `${schema} message Added${counts.reloads} ${good ? '{}' : '{'}`);
  if (!good) ++counts['bad reloads'];
  assert.equal(await nginx.reload(), good);
}

// Compares the middle values of the second and the last quarter of the run.
function checkFlat(name, samples) {
  const [early, late] = [1, 3].map((quarter) => {
    const part = samples.slice(quarter * samples.length / 4, (quarter + 1) * samples.length / 4);
    return part.sort((a, b) => a - b)[part.length >> 1];
  });
  console.log(`${name}: ${early} KiB resident in the second quarter, ${late} KiB in the last`);
  if (seconds >= 300 && late > early + 1024) failures.push(`the memory of ${name} grows`);
}

async function main() {
  assert.ok(seconds > 0 && rate > 0, 'usage: soak.js SECONDS [RATE]');
  const backend = new BackendProcess(...await freePorts(1));
  await backend.start();
  const steady = await startNginx(backend.port);
  const reloaded = await startNginx(backend.port);
  const [worker] = steady.workers();

  // A reload closes idle connections, which races with their next request. So
  // only the steady nginx gets connections that are kept.
  const agent = new http.Agent({keepAlive: true, timeout: 30000});
  const session = http2.connect(`http://127.0.0.1:${steady.over['2'].port}`, {maxSessionMemory: 1000});
  const servers = [{...steady.over['1.1'], agent}, {...steady.over['2'], session},
                   reloaded.over['1.1']];

  const end = Date.now() + seconds * 1000;
  const every = async (milliseconds, action) => {
    while (Date.now() + milliseconds < end && failures.length < 10) {
      await sleep(milliseconds);
      await action();
    }
  };
  const underWay = new Set();
  const memory = {worker: [], master: []};
  await Promise.all([
    every(1000 / rate, () => {
      if (underWay.size >= MOST_UNDER_WAY) return;
      const promise = request(pick(servers), backend).then(() => underWay.delete(promise));
      underWay.add(promise);
    }),
    every(Math.min(seconds * 100, 10000), () => reload(reloaded)),
    every(Math.min(seconds * 400, 60000), async () => {
      ++counts.outages;
      await backend.kill();
      await sleep(500);
      await backend.start();
    }),
    every(seconds * 10, () => {
      memory.worker.push(residentKib(worker));
      memory.master.push(residentKib(reloaded.process.pid));
    }),
  ]);
  await Promise.race([Promise.all(underWay), sleep(30000, null, {ref: false})]);
  if (underWay.size > 0) failures.push(`${underWay.size} requests never ended`);

  console.log(counts);
  checkFlat('the worker that was never reloaded', memory.worker);
  checkFlat('the master that was reloaded', memory.master);
  assert.deepEqual(steady.workers(), [worker]);
  agent.destroy();
  session.destroy();
  await Promise.all([steady.stop(), reloaded.stop(), backend.kill()]);
  assert.equal(failures.length, 0);
}

main().catch((error) => {
  console.error(error, ['', ...failures].join('\n\n'));
  process.exit(1);
});
