// A back end, the host under test before it, and a client of that host.

'use strict';

const {execFileSync} = require('node:child_process');
const {EventEmitter, once} = require('node:events');
const {createFileRegistry, fromBinary} = require('@bufbuild/protobuf');
const {FileDescriptorSetSchema} = require('@bufbuild/protobuf/wkt');
const {startBackend} = require('./backend.js');
const {Http1Client, Http2Client} = require('./http_client.js');

const HTTP_VERSION = process.env.GATEWAY_HTTP ?? '1.1';
const ECHO = {importPaths: [__dirname], schema: 'echo.proto', service: 'echo.Echo'};

class Fixture {
  events = new EventEmitter();

  // With `mirror`, the back end answers each method with its request.
  async start({importPaths, schema, service, mirror}) {
    this.descriptorSet = execFileSync(process.env.DYNPB, [
      'compile', ...importPaths.flatMap((folder) => ['-I', folder]),
      '--include-imports', '-o', '-', schema]);
    this.registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, this.descriptorSet));
    this.service = this.registry.getService(service);
    const mirrors = mirror ? this.service.methods.map(({name}) => `/${service}/${name}`) : [];
    this.backend = await startBackend({events: this.events, mirrors});
    this.host = await require(process.env.GATEWAY_HOST ?? './harness.js').start({
      backendPort: this.backend.port, importPaths, schemas: [schema], services: [service],
    });
    this.url = `http://127.0.0.1:${this.host.port}`;
    this.http = new (HTTP_VERSION === '2' ? Http2Client : Http1Client)(this.host.port);
  }

  async stop() {
    this.http?.close();
    await this.host?.stop();
    this.backend?.stop();
  }

  // The back end's next call for which it tells of this event.
  async next(event) {
    return (await once(this.events, event))[0];
  }
}

// Resolves once the back end has seen the call cancelled. The wait is far
// shorter than any host's timeout.
async function cancelled(call) {
  if (!call.cancelled) await once(call, 'cancelled', {signal: AbortSignal.timeout(10_000)});
}

module.exports = {ECHO, Fixture, HTTP_VERSION, cancelled};
