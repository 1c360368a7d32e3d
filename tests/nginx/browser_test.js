// A page in headless Chromium calls nginx across origins. It runs under the
// example gateway's run.sh, for its npm packages, and DYNPB names the command.

'use strict';

const assert = require('node:assert/strict');
const {execFileSync, spawn} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const {text} = require('node:stream/consumers');
const {test} = require('node:test');
const {Nginx, freePorts} = require('./nginx');

const EXAMPLE = path.join(__dirname, '../../examples/gateway/test');
const PACKAGES = process.env.NODE_PATH;
const {startBackend} = require(`${EXAMPLE}/backend.js`);

// Lets the page import the packages by their names, without a bundler.
function importMap() {
  const imports = {};
  for (const name of ['@bufbuild/protobuf', '@connectrpc/connect', '@connectrpc/connect-web']) {
    const {exports} = JSON.parse(fs.readFileSync(`${PACKAGES}/${name}/package.json`));
    for (const [entry, {import: file}] of Object.entries(exports)) {
      if (file) imports[path.join(name, entry)] = path.join('/npm', name, file.default ?? file);
    }
  }
  return JSON.stringify({imports});
}

// Emits 'result' with what the page posts.
async function servePage() {
  const page = `<!doctype html>
    <script type="importmap">${importMap()}</script>
    <script>
      addEventListener('error', ({message}) => fetch('/result', {
        method: 'POST', body: JSON.stringify({error: message ?? 'a script is missing'}),
      }), true);
    </script>
    <script type="module" src="/page.js"></script>`;
  const server = http.createServer(async (request, response) => {
    const {pathname} = new URL(request.url, 'http://127.0.0.1');
    if (pathname === '/') return response.setHeader('content-type', 'text/html').end(page);
    if (pathname === '/schema') {
      return response.end(execFileSync(
          process.env.DYNPB, ['compile', '-I', EXAMPLE, '--include-imports', '-o', '-', 'echo.proto']));
    }
    if (pathname === '/result') server.emit('result', JSON.parse(await text(request)));
    if (!pathname.endsWith('.js')) return response.end();
    const file = pathname === '/page.js' ? `${__dirname}/browser_page.js` :
                                           path.join(PACKAGES, pathname.slice('/npm'.length));
    response.setHeader('content-type', 'text/javascript').end(fs.readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

// Returns how to close it. It can reach nothing but loopback.
async function openInChromium(url) {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'dynpb-chromium-'));
  const chromium = spawn('chromium', [
    '--headless', '--no-sandbox', '--disable-gpu', '--disable-dev-shm-usage', '--no-proxy-server',
    '--disable-background-networking', '--disable-component-update',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--remote-debugging-pipe',
    `--user-data-dir=${profile}`, url,
  ], {stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'], detached: true});
  await once(chromium, 'spawn');
  const exited = once(chromium, 'exit');
  return async () => {
    // All of its processes, since any of them may go on writing to the profile.
    process.kill(-chromium.pid, 'SIGKILL');
    await exited;
    await fs.promises.rm(profile, {recursive: true, maxRetries: 10});
  };
}

test('a page of an allowed origin calls in each protocol', {timeout: 120000}, async (t) => {
  const stops = [];
  t.after(() => Promise.all(stops.reverse().map((stop) => stop())));
  const page = await servePage();
  stops.push(() => page.close());
  const backend = await startBackend({events: page});
  stops.push(backend.stop);

  const origin = `http://127.0.0.1:${page.address().port}`;
  const [deadPort] = await freePorts(1);
  const location = (name, origins, port) => `location /${name}/ {
    dynpb_cors_origins ${origins};
    rewrite ^/${name}(.*) $1 break;
    grpc_pass grpc://127.0.0.1:${port};
  }`;
  const nginx = await Nginx.start({
    server: `dynpb_import_path ${EXAMPLE}; dynpb_schema echo.proto; dynpb_services echo.Echo;
      ${location('open', origin, backend.port)}
      ${location('down', origin, deadPort)}
      ${location('closed', 'http://other.test', backend.port)}`,
  });
  stops.push(() => nginx.stop());

  const query = new URLSearchParams(['open', 'down', 'closed'].map(
      (name) => [name, `http://127.0.0.1:${nginx.over['1.1'].port}/${name}`]));
  const result = once(page, 'result');
  stops.push(await openInChromium(`${origin}/?${query}`));

  const calls = {header: 'a', single: 'é', stream: [0, 1, 2], open: 'open', failure: 5};
  assert.deepEqual((await result)[0], {
    'Connect': calls,
    'Connect by GET': calls,
    'gRPC-Web': calls,
    'REST': {text: 'a'},
    'events': {text: 'b'},
    'dead back end': 14,
    'other origin': 'TypeError',
  });
});
