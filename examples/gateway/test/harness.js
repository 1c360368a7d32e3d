// Runs the gateway as a child process, and sends it HTTP requests.

'use strict';

const {spawn} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const readline = require('node:readline');
const {Http1Client} = require('./http_client.js');

class Gateway extends Http1Client {
  // The test `t` stops it when it ends.
  constructor(t, flags) {
    super();
    this.process = spawn(process.env.GATEWAY, ['--port=0', ...flags],
                         {stdio: ['ignore', 'inherit', 'pipe']});
    this.exited = once(this.process, 'exit');
    this.log = readline.createInterface(this.process.stderr)[Symbol.asyncIterator]();
    t.after(() => {
      this.close();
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
}

// What protocols_test.js asks of a host.
async function start({backendPort, importPaths, schemas, services}) {
  let stop;
  const {port} = await Gateway.start({after: (action) => stop = action}, [
    `--backend=127.0.0.1:${backendPort}`, `--import_path=${importPaths}`,
    `--schema=${schemas}`, `--services=${services}`]);
  return {port, stop};
}

module.exports = {Gateway, start};
