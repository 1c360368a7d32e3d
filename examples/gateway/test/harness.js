// Runs the gateway as a child process, and sends it HTTP requests.

'use strict';

const {spawn} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const readline = require('node:readline');

class Gateway {
  // The test `t` stops it when it ends.
  constructor(t, flags) {
    this.process = spawn(process.env.GATEWAY, ['--port=0', ...flags],
                         {stdio: ['ignore', 'inherit', 'pipe']});
    this.exited = once(this.process, 'exit');
    this.log = readline.createInterface(this.process.stderr)[Symbol.asyncIterator]();
    this.agent = new http.Agent({keepAlive: true});
    t.after(() => {
      this.agent.destroy();
      this.process.kill('SIGKILL');
    });
  }

  static async start(t, flags) {
    const gateway = new Gateway(t, flags);
    const [, port] = await gateway.logged(/listening on http:..127.0.0.1:(\d+)/);
    gateway.port = Number(port);
    return gateway;
  }

  // Waits for a line of the log that matches.
  async logged(pattern) {
    let skipped = '';
    for (let line; !(line = await this.log.next()).done;) {
      const match = pattern.exec(line.value);
      if (match) return match;
      skipped += `\n${line.value}`;
    }
    throw new Error(`the gateway ended without saying ${pattern}:${skipped}`);
  }

  // Returns what the gateway says of the reload.
  async reload() {
    this.process.kill('SIGHUP');
    return (await this.logged(/^(loaded|cannot load).*/))[0];
  }

  residentKib() {
    const status = fs.readFileSync(`/proc/${this.process.pid}/status`, 'utf8');
    return Number(/VmRSS:\s*(\d+)/.exec(status)[1]);
  }

  // Resolves once the response's headers are in.
  async open(method, path, {body, headers} = {}) {
    const {port, agent} = this;
    const request = http.request({host: '127.0.0.1', port, agent, method, path, headers});
    request.end(body);
    return (await once(request, 'response'))[0];
  }

  // `complete` says whether the response ended as HTTP requires.
  async send(method, path, options) {
    const response = await this.open(method, path, options);
    const chunks = [];
    response.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
    await new Promise((resolve) => response.on('close', resolve));
    const bytes = Buffer.concat(chunks);
    return {
      status: response.statusCode,
      headers: response.headers,
      complete: response.complete,
      bytes,
      json: () => JSON.parse(bytes),
      lines: () => String(bytes).split('\n').slice(0, -1).map((line) => JSON.parse(line)),
    };
  }

  get(path, headers) {
    return this.send('GET', path, {headers});
  }
}

module.exports = {Gateway};
