// Runs nginx on loopback, in a folder of its own. The environment names the
// module in NGINX_MODULE, and for a build with ASan its runtime in NGINX_PRELOAD.

'use strict';

const assert = require('node:assert/strict');
const {spawn, spawnSync} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const {setTimeout: sleep} = require('node:timers/promises');

const ECHO = `dynpb_import_path ${__dirname}; dynpb_schema echo.proto; dynpb_services echo.Echo;`;

// What nginx or a sanitizer says of a fault. nginx leaves memory of its own at
// its exit, so only a leak from the module counts.
const FAULT = /.*(\[(alert|crit)\]|AddressSanitizer: [a-zA-Z]|runtime error|#1 .*dynpb).*/;

// The ports are held together, so that they differ.
async function freePorts(count) {
  const servers = Array.from({length: count}, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

// Polls until `condition` returns something, and returns that.
async function eventually(condition, explain = () => String(condition)) {
  for (const end = Date.now() + 30000; Date.now() < end; await sleep(10)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`timed out: ${explain()}`);
}

class Nginx {
  // `http` and `server` go into those blocks. `files` are written beside
  // the configuration. The upstream "backend" is `backendPort`.
  static async create({http = '', server, backendPort, files = {}}) {
    const nginx = new Nginx();
    const [port, http2Port] = await freePorts(2);
    nginx.over = {'1.1': {version: '1.1', port}, '2': {version: '2', port: http2Port}};
    for (const [name, text] of Object.entries(files)) nginx.write(name, text);
    const backend = backendPort ? `127.0.0.1:${backendPort}` : `unix:${nginx.folder}/none`;
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
    nginx.write('nginx.conf', `
      load_module ${process.env.NGINX_MODULE};
      daemon off;
      pid nginx.pid;
      error_log stderr notice;
      ${process.getuid() === 0 ? 'user root;' : ''}
      events {}
      http {
        ${temporary.map((name) => `${name}_temp_path ${name};`).join(' ')}
        log_format calls '$request_method $uri $status $dynpb_protocol $dynpb_method '
                         '$dynpb_grpc_status $dynpb_error';
        access_log off;
        upstream backend { server ${backend} max_fails=0; keepalive 16; }
        ${http}
        server {
          listen 127.0.0.1:${port};
          listen 127.0.0.1:${http2Port} http2;
          ${server}
        }
      }`);
    return nginx;
  }

  static async start(options) {
    return (await Nginx.create(options)).run();
  }

  // Runs the folder's nginx.conf, whose other paths start at `prefix`.
  async run(prefix = this.folder) {
    this.process = spawn(...this.#command(prefix));
    this.exited = once(this.process, 'close');
    // Workers that outlive their master would keep the pipe open.
    this.process.on('exit', () => setTimeout(() => this.process.stderr.destroy(), 1000).unref());
    this.process.stderr.on('data', (text) => this.#record(String(text)));
    process.on('exit', this.#terminate);
    await eventually(() => this.process.exitCode !== null || this.log.includes('start worker process '));
    assert.equal(this.process.exitCode, null, this.log);
    return this;
  }

  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dynpb-nginx-'));
  log = '';
  fault = null;
  #terminate = () => this.process.kill();

  #record(text) {
    this.log = this.log.slice(-100000) + text;
    const recent = this.log.slice(-text.length - 200);
    const match = FAULT.exec(recent);
    if (match) this.fault ??= recent.slice(match.index);
  }

  #command(prefix, ...flags) {
    const env = {...process.env, PATH: `${process.env.PATH}:/usr/sbin`};
    if (env.NGINX_PRELOAD) {
      env.LD_PRELOAD = env.NGINX_PRELOAD;
      env.ASAN_OPTIONS = 'symbolize=0:exitcode=0:quarantine_size_mb=16';
    }
    return ['nginx', ['-p', `${prefix}/`, '-c', `${this.folder}/nginx.conf`, '-e', 'stderr', ...flags],
            {env, stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8'}];
  }

  // What `nginx -t` makes of a configuration.
  static async check(options) {
    const nginx = await Nginx.create(options);
    const {status, stderr} = spawnSync(...nginx.#command(nginx.folder, '-t'));
    fs.rmSync(nginx.folder, {recursive: true});
    return {ok: status === 0, said: stderr};
  }

  write(name, text) {
    fs.writeFileSync(path.join(this.folder, name), text);
  }

  // Waits for a line of a file, such as an access log, that matches.
  logged(name, pattern) {
    const text = () => fs.readFileSync(path.join(this.folder, name), 'utf8');
    return eventually(() => pattern.exec(text()), () => `${pattern} in:\n${text()}`);
  }

  // Returns whether nginx took the configuration, once the old workers accept no
  // more connections.
  async reload() {
    this.log = '';
    this.process.kill('SIGHUP');
    const [result] = await eventually(() => /gracefully shutting down|\[emerg\]/.exec(this.log));
    return result !== '[emerg]';
  }

  workers() {
    const {pid} = this.process;
    return fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g);
  }

  // Stops it gracefully, so that a request that never ends shows.
  async stop() {
    this.process.kill('SIGQUIT');
    const stuck = setTimeout(() => {
      this.fault ??= 'a worker did not exit';
      this.#terminate();
    }, 20000);
    await this.exited;
    clearTimeout(stuck);
    process.off('exit', this.#terminate);
    fs.rmSync(this.folder, {recursive: true});
    assert.equal(this.fault, null);
  }
}

function residentKib(pid) {
  return Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
}

module.exports = {ECHO, Nginx, eventually, freePorts, residentKib};
