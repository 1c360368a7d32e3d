// The directives, `nginx -t` and reloads.

'use strict';

const assert = require('node:assert/strict');
const {execFileSync} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const {test} = require('node:test');
const {Backend, echo} = require('./backend');
const {send} = require('./client');
const {ECHO, Nginx, freePorts} = require('./nginx');

const location = (settings) => `location / { ${settings} grpc_pass grpc://backend; }`;
const OWN = 'dynpb_schema own.proto; dynpb_services Own;';
const ownSchema = (name) => `syntax = "proto3";
service Own { rpc Get(Item) returns (Item); }
message Item { string ${name} = 1; }`;

async function start(t, options) {
  const backend = await Backend.start();
  t.after(() => backend.stop());
  const nginx = await Nginx.start({backendPort: backend.port, ...options});
  t.after(() => nginx.stop());
  return {backend, nginx, call: (...request) => send(nginx.over['1.1'], ...request)};
}

for (const [what, settings, pattern] of [
  ['an error in a schema', OWN, /own\.proto:3:\d+: .* in \S+nginx\.conf:\d+/],
  ['a missing schema', 'dynpb_schema none.proto; dynpb_services A;', /none\.proto/],
  ['services without a schema', 'dynpb_services A;', /no "dynpb_schema"/],
  ['a schema without services', ECHO.replace(/dynpb_services.*/, ''), /no "dynpb_services"/],
  ['an unknown service', `${ECHO} dynpb_services echo.Eco;`, /echo\.Eco/],
  ['an unknown option to scrub', `${ECHO} dynpb_scrub no.such;`, /no\.such/],
  ['missing rules', `${ECHO} dynpb_rules none.json;`, /cannot open \S+none\.json/],
  ['a bad switch', 'dynpb_html_safe yes;', /"yes" in "dynpb_html_safe".*"on" or "off"/],
  ['a bad size', 'dynpb_max_body_size 0;', /a size above zero/],
  ['a bad time', 'dynpb_max_timeout soon;', /a time above zero/],
  ['a bad number', 'dynpb_max_depth 9999999999;', /must be a number/],
  ['a directive given twice', 'dynpb_indent 1; dynpb_indent 2;', /is duplicate/],
]) {
  test(`nginx -t refuses ${what}`, async () => {
    const files = {'own.proto': ownSchema('not a name')};
    const {ok, said} = await Nginx.check({server: location(settings), files});
    assert.match(said, pattern);
    assert.ok(!ok);
  });
}

test('nginx -t warns of an unused schema and of a route that loses', async () => {
  const rules = `rules { selector: "echo.Echo.WithoutRule" post: "/v1/one" }`;
  const {ok, said} = await Nginx.check({
    server: `location /unused { ${ECHO} } ${location(`${ECHO} dynpb_rules rules.txtpb;`)}`,
    files: {'rules.txtpb': rules},
  });
  assert.match(said, /\[warn\].*no location with "grpc_pass" uses the schema/);
  assert.match(said, /\[warn\].*echo\.Echo\.WithoutRule loses to POST \/v1\/one of echo\.Echo\.One/);
  assert.ok(ok);
});

// Each request gets this answer with the directive, and another without it.
const ONE = ['POST', '/v1/one'];
const DIRECTIVES = [
  ['dynpb off', 'GET', '/v1/notes/a', undefined, /^200 $/],
  ['dynpb_rules rules.json', 'GET', '/v2/a', undefined, /^200 {"id":"a"}/],
  ['dynpb_expose_methods_without_rule off', 'POST', '/echo.Echo/WithoutRule', {}, /^404/],
  ['dynpb_skip_parameters key utm_*', 'GET', '/v1/notes/a?key=1&utm_a=2&$b=3', undefined, /^200/],
  ['dynpb_skip_unknown_parameters on', 'GET', '/v1/notes/a?any=1', undefined, /^200/],
  ['dynpb_ignore_unknown_fields on', ...ONE, {any: 1}, /^200 {}/],
  ['dynpb_use_proto_names on', ...ONE, {wordCount: 1}, /word_count/],
  ['dynpb_print_defaults on', ...ONE, {}, /"text":""/],
  ['dynpb_unquoted_int64 on', ...ONE, {wordCount: 1}, /:1}/],
  ['dynpb_html_safe on', ...ONE, {id: '<'}, /\\u003c/],
  ['dynpb_indent 3', ...ONE, {id: 'a'}, /\n {3}"id"/],
  ['dynpb_stream_as_array on', 'POST', '/v1/many', [{}, {}], /^200 \[/],
  ['dynpb_scrub debug_redact', ...ONE, {reply: {secret: 's'}}, /{"reply":{}}/],
  ['dynpb_max_body_size 1k', ...ONE, {id: 'a'.repeat(1024)}, /"code":8/],
  ['dynpb_max_response_size 1k', ...ONE, {id: 'a'.repeat(1024)}, /"code":8/],
  ['dynpb_max_depth 1', ...ONE, {reply: {reply: {}}}, /max_depth/],
];

test('each directive has its effect, in its location alone', async (t) => {
  const {call} = await start(t, {
    http: ECHO,
    server: location('') + DIRECTIVES.map(([directive], i) => `location /${i}/ {
      ${directive}; rewrite ^/${i}(.*) $1 break; grpc_pass grpc://backend;
    }`).join('\n'),
    files: {'rules.json': '{"rules": [{"selector": "echo.Echo.One", "get": "/v2/{id}"}]}'},
  });
  for (const [i, [directive, method, path, body, pattern]] of DIRECTIVES.entries()) {
    const answer = async (prefix) => {
      const headers = {'content-type': 'application/json'};
      const {status, bytes} = await call(method, prefix + path, {body, headers});
      return `${status} ${bytes}`;
    };
    assert.match(await answer(`/${i}`), pattern, directive);
    assert.doesNotMatch(await answer(''), pattern, directive);
  }
});

test('the manual lists exactly the directives that there are', () => {
  const read = (file) => fs.readFileSync(`${__dirname}/../../${file}`, 'utf8');
  const source = read('src/nginx/directives.h') + read('src/nginx/directives.cc');
  assert.deepEqual(new Set(read('docs/nginx.md').match(/(?<=`)dynpb\w*(?= )/g)),
                   new Set(source.match(/(?<=")dynpb\w*(?=")/g)));
});

test('settings are inherited by grpc_pass alone, and through blocks', async (t) => {
  const {call} = await start(t, {
    http: `${ECHO} dynpb_use_proto_names on; dynpb_max_timeout 100ms;`,
    server: `location /page { return 404; }
      location / {
        dynpb_unquoted_int64 on;
        if ($dynpb_method = echo.Echo.Many) { return 403; }
        if ($uri = /v1/one) { set $any 1; }
        limit_except POST { allow all; }
        grpc_pass grpc://backend;
      }`,
  });
  assert.match(String((await call('GET', '/page')).bytes), /<html>/);
  assert.deepEqual((await call('POST', '/v1/one', {body: {wordCount: 1}})).json(), {word_count: 1});
  assert.deepEqual((await call('GET', '/v1/notes/a')).json(), {id: 'a'});
  assert.equal((await call('POST', '/v1/many')).json().code, 7);
  assert.equal((await call('GET', '/v1/notes/a', {headers: {'x-act': 'wait'}})).json().code, 4);
});

test('a variable may choose the back end by method, and that may speak TLS', async (t) => {
  const pem = execFileSync('openssl', [
    'req', '-x509', '-newkey', 'ed25519', '-nodes', '-subj', '/CN=localhost', '-keyout', '-',
  ], {stdio: 'pipe'});
  const [port] = await freePorts(1);
  const {call} = await start(t, {
    files: {'both.pem': pem},
    http: `map $dynpb_method $target { echo.Echo.Many grpcs://127.0.0.1:${port}; default backend; }
      server {
        listen 127.0.0.1:${port} ssl http2;
        ssl_protocols TLSv1.2 TLSv1.3;
        ssl_certificate both.pem;
        ssl_certificate_key both.pem;
        add_header x-scheme $scheme;
        ${location('')}
      }`,
    server: `location / { ${ECHO} grpc_pass $target; }`,
  });
  const body = Array(50).fill({text: 'x'.repeat(10000)});
  const many = await call('POST', '/v1/many', {body});
  assert.deepEqual([many.headers['x-scheme'], many.lines()], ['https', body]);
  const one = await call('GET', '/v1/notes/a');
  assert.deepEqual([one.headers['x-scheme'], one.json()], [undefined, {id: 'a'}]);
});

test('a reload takes a new schema, and a bad one leaves the old one serving', async (t) => {
  const {backend, nginx, call} =
      await start(t, {server: location(OWN), files: {'own.proto': ownSchema('before')}});
  const get = async (body, headers) => (await call('POST', '/Own/Get', {body, headers})).json();

  const arrived = once(backend, 'call');
  const underWay = get({before: 'a'}, {'x-act': 'wait'});
  const [stream, headers] = await arrived;
  nginx.write('own.proto', ownSchema('after'));
  assert.ok(await nginx.reload());
  assert.deepEqual(await get({after: 'b'}), {after: 'b'});
  echo(stream, headers);
  assert.deepEqual(await underWay, {before: 'a'});

  nginx.write('own.proto', ownSchema('not a name'));
  assert.ok(!await nginx.reload());
  assert.deepEqual(await get({after: 'c'}), {after: 'c'});
});

test('workers need no access to the schema, which the master has loaded', async (t) => {
  const {nginx, call} =
      await start(t, {server: location(OWN), files: {'own.proto': ownSchema('id')}});
  fs.rmSync(`${nginx.folder}/own.proto`);
  assert.deepEqual((await call('POST', '/Own/Get', {body: {id: 'a'}})).json(), {id: 'a'});
});
