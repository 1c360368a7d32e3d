// Sends plain HTTP requests to a port on loopback, in either version.

'use strict';

const {once} = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');

class Client {
  constructor(port) {
    this.port = port;
  }

  // `complete` says whether the response ended as HTTP requires.
  async send(method, path, options) {
    const {status, headers, body, isComplete} = await this.open(method, path, options);
    const chunks = [];
    body.on('data', (chunk) => chunks.push(chunk));
    if (!body.destroyed) await new Promise((resolve) => body.on('close', resolve));
    const bytes = Buffer.concat(chunks);
    return {
      status,
      headers,
      complete: isComplete(),
      bytes,
      json: () => JSON.parse(bytes),
      lines: () => String(bytes).split('\n').slice(0, -1).map((line) => JSON.parse(line)),
    };
  }

  get(path, headers) {
    return this.send('GET', path, {headers});
  }

  // Resolves once the response's headers are in.
  open(method, path, {body, headers} = {}) {
    const {request, response} = this.start(method, path, headers);
    request.end(body);
    return response;
  }
}

// Each `start` returns the request to write to, a promise of the response, and
// how to leave.

class Http1Client extends Client {
  agent = new http.Agent({keepAlive: true});

  start(method, path, headers) {
    const {port, agent} = this;
    const request = http.request({host: '127.0.0.1', port, agent, method, path, headers});
    const response = once(request.on('error', () => {}), 'response').then(([body]) => ({
      status: body.statusCode,
      headers: body.headers,
      body: body.on('error', () => {}),
      isComplete: () => body.complete,
    }));
    return {request, response, leave: () => request.destroy()};
  }

  close() {
    this.agent.destroy();
  }
}

class Http2Client extends Client {
  start(method, path, headers) {
    if (!this.session || this.session.closed || this.session.destroyed) {
      this.session = http2.connect(`http://127.0.0.1:${this.port}`).on('error', () => {});
    }
    const request = this.session.request({':method': method, ':path': path, ...headers},
                                         {endStream: false});
    const response = once(request.on('error', () => {}), 'response').then(([headers]) => ({
      status: headers[':status'],
      headers,
      body: request,
      isComplete: () => request.rstCode === http2.constants.NGHTTP2_NO_ERROR,
    }));
    return {request, response, leave: () => request.close(http2.constants.NGHTTP2_CANCEL)};
  }

  close() {
    this.session?.destroy();
  }
}

module.exports = {Http1Client, Http2Client};
