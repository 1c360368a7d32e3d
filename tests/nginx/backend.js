// A gRPC server that sends back the bytes that it gets, with back pressure. It
// is written on plain HTTP/2, so that it can also misbehave. A request's "x-act"
// header says how. `node backend.js PORT` runs it alone.

'use strict';

const {EventEmitter, once} = require('node:events');
const http2 = require('node:http2');
const {Readable} = require('node:stream');
const {buffer} = require('node:stream/consumers');

function respond(stream, headers, trailers = {}) {
  stream.respond({
    'content-type': 'application/grpc',
    'x-token': headers['x-token'],
  }, {waitForTrailers: true});
  stream.on('wantTrailers', () => stream.sendTrailers({'grpc-status': 0, ...trailers}));
}

// Sends the request back, and calls `next` when it has left.
function echoThen(next) {
  return async (stream, headers) => {
    const body = await buffer(stream.iterator({destroyOnReturn: false}));
    respond(stream, headers, {'grpc-status': 5, 'grpc-message': 'too late'});
    stream.write(body, () => setTimeout(next, 20, stream));
  };
}

const acts = {
  echo(stream, headers) {
    respond(stream, headers, {'x-last': 'word'});
    stream.pipe(stream);
  },
  refuse(stream) {
    stream.respond({'content-type': 'application/grpc', 'grpc-status': 7,
                    'grpc-message': 'keep%0Aout'}, {endStream: true});
  },
  html(stream) {
    stream.respond({':status': 401, 'content-type': 'text/html'});
    stream.end('<html>');
  },
  verbose(stream) {
    stream.respond({'content-type': 'application/grpc', 'grpc-status': 3,
                    'grpc-message': '~'.repeat(12000)}, {endStream: true});
  },
  // Reads nothing, until the test calls `echo` itself.
  wait() {},
  // Sends the request back again and again, as fast as it is taken.
  async flood(stream, headers) {
    const body = await buffer(stream.iterator({destroyOnReturn: false}));
    respond(stream, headers);
    stream.flooded = 0;
    Readable.from((function*() {
      while (stream.flooded < Number(headers['x-count'])) {
        ++stream.flooded;
        yield body;
      }
    })()).pipe(stream);
  },
  fail: echoThen((stream) => stream.end()),
  hang: echoThen(() => {}),
  reset: echoThen((stream) => stream.destroy(new Error('reset'))),
  drop: echoThen((stream) => stream.session?.destroy()),
};

// Emits 'call' with each stream and its headers.
class Backend extends EventEmitter {
  static async start(port = 0) {
    const backend = new Backend();
    await once(backend.server.listen(port, '127.0.0.1'), 'listening');
    backend.port = backend.server.address().port;
    return backend;
  }

  calls = 0;
  connections = 0;
  #sockets = new Set();
  server = http2.createServer()
      .on('connection', (socket) => {
        ++this.connections;
        this.#sockets.add(socket.on('close', () => this.#sockets.delete(socket)));
      })
      .on('stream', (stream, headers) => this.#serve(stream, headers));

  async #serve(stream, headers) {
    ++this.calls;
    stream.on('error', () => {});
    this.emit('call', stream, headers);
    try {
      await acts[headers['x-act'] ?? 'echo'](stream, headers);
    } catch (error) {
      if (!stream.destroyed) throw error;
    }
  }

  stop() {
    this.server.close();
    for (const socket of this.#sockets) socket.destroy();
  }
}

module.exports = {Backend, echo: acts.echo};

if (require.main === module) {
  Backend.start(Number(process.argv[2])).then(() => console.log('listening'));
}
