// A gRPC server for library.proto and echo.proto on @grpc/grpc-js, which shares
// no code with dynpb. To run it alone: node backend.js [PORT]

'use strict';

const crypto = require('node:crypto');
const {once} = require('node:events');
const path = require('node:path');
const grpc = require('@grpc/grpc-js');
const protoLoader = require('@grpc/proto-loader');
const {ReflectionService} = require('@grpc/reflection');
const protobuf = require('protobufjs');

// protobufjs comes with google/api/annotations.proto, but not httpbody.proto.
const includeDirs = [
  __dirname,
  path.join(__dirname, '..'),
  path.join(__dirname, 'imports'),
  path.dirname(require.resolve('protobufjs')),
];

const types = protobuf.parse(`
  syntax = "proto3";
  message Status { int32 code = 1; string message = 2; repeated Any details = 3; }
  message Any { string url = 1; bytes value = 2; }
  message ErrorInfo { string reason = 1; }
  message FileSet { repeated bytes files = 1; }
  message File { string name = 1; }
  message Wrapper { bytes message = 1; }
`).root;

const encode = (type, fields) => types.lookup(type).encode(fields).finish();
const shelfOf = (name) => name.split('/')[1];

function failure(code, metadata = new grpc.Metadata(), details = 'as "asked"') {
  const detail = {
    url: 'type.googleapis.com/google.rpc.ErrorInfo',
    value: encode('ErrorInfo', {reason: 'ASKED'}),
  };
  metadata.set('grpc-status-details-bin',
               encode('Status', {code, message: details, details: [detail]}));
  return {code, details, metadata};
}

// The shelf in a request's name says how the call goes.
function libraryHandlers(events) {
  return {
    getBook({request: {name}, metadata}, respond) {
      const shelf = shelfOf(name);
      if (shelf === 'slow') return;
      if (shelf === 'fail') return respond(failure(Number(name.split('/')[3])));
      if (shelf === 'unprintable') {
        return respond(null, {publishTime: {nanos: -1}});
      }
      const [title] = metadata.get('authorization');
      respond(null, {name, title, tags: ['a', 'b'], isbn: '978'});
    },
    listBooks(call) {
      const {parent, pageSize = 0, like} = call.request;
      const shelf = shelfOf(parent);
      for (let i = 0; i < pageSize; ++i) {
        call.write({...like, name: `${parent}/books/${i}`});
      }
      if (shelf === 'fail') return call.emit('error', failure(10));
      if (shelf === 'unprintable') call.write({publishTime: {nanos: -1}});
      if (shelf !== 'slow') return call.end();
      events.emit('waiting', call);
    },
    createBook: ({request}, respond) => respond(null, request),
    updateBook: ({request}, respond) => respond(null, request),
    setCover: ({request}, respond) => respond(null, request.image),
  };
}

// Each call sends "x-head" metadata back in its headers, and "x-tail" metadata
// in its trailers. A failure's message is the note's text.
function echoHandlers(events) {
  const echoed = (call, name) => {
    const metadata = new grpc.Metadata();
    for (const key of [name, `${name}-bin`]) {
      for (const value of call.metadata.get(key)) metadata.add(key, value);
    }
    return metadata;
  };
  const begin = (call) => {
    events?.emit('call', call);
    if (call.metadata.get('x-head').length) call.sendMetadata(echoed(call, 'x-head'));
  };
  // `respond` is for a method with one response.
  const end = (call, note, respond) => {
    if (note.hang) return events.emit('waiting', call);
    const trailers = echoed(call, 'x-tail');
    const error = note.fail ? failure(note.fail, trailers, note.text ?? '') : null;
    if (respond) return respond(error, note, trailers);
    return error ? call.emit('error', error) : call.end(trailers);
  };
  const repeat = (make) => async (call) => {
    begin(call);
    for (let count = 0; count < (call.request.count ?? 0) && !call.cancelled; ++count) {
      if (!call.write(make(call.request, count))) await once(call, 'drain').catch(() => {});
    }
    end(call, call.request);
  };
  const collect = (join) => (call, respond) => {
    begin(call);
    const requests = [];
    call.on('data', (request) => requests.push(request));
    call.on('end', () => end(call, {...join(requests), count: requests.length}, respond));
  };
  return {
    say(call, respond) {
      begin(call);
      end(call, call.request, respond);
    },
    repeat: repeat(({text}, count) => ({text, count})),
    download: repeat(({text}) => ({contentType: 'text/csv', data: Buffer.from(text)})),
    join: collect((notes) => ({...notes.at(-1), text: notes.map((note) => note.text).join('')})),
    upload: collect((pieces) => {
      const hash = crypto.createHash('sha256');
      for (const {data = ''} of pieces) hash.update(data);
      return {text: `${pieces[0]?.contentType} ${hash.digest('hex')}`};
    }),
    chat(call) {
      begin(call);
      call.on('data', (note) => call.write(note)).on('end', () => end(call, {}));
    },
  };
}

// Answers each of these gRPC paths with a message whose field 1 is the request.
function addMirrors(server, paths) {
  const asIs = (bytes) => bytes;
  const mirror = ({request}, respond) => respond(null, encode('Wrapper', {message: request}));
  for (const path of paths) server.register(path, mirror, asIs, asIs, 'unary');
}

// Answers with one file at a time, so that the gateway must ask for imports.
function addReflection(server, version, descriptorSet) {
  const files = new Map(types.lookup('FileSet').decode(descriptorSet).files.map(
      (bytes) => [types.lookup('File').decode(bytes).name, bytes]));
  const name = `grpc.reflection.${version}.ServerReflection`;
  const answer = (request) => {
    if (request.listServices !== undefined) {
      const service = [{name}, {name: 'library.Library'}, {name: 'no.Descriptor'}];
      return {listServicesResponse: {service}};
    }
    if (request.fileContainingSymbol === 'no.Descriptor') {
      return {errorResponse: {errorCode: grpc.status.NOT_FOUND}};
    }
    const file = files.get(request.fileByFilename ?? 'library.proto');
    return {fileDescriptorResponse: {fileDescriptorProto: [file]}};
  };
  const protocol = protoLoader.loadSync(require.resolve(
      `@grpc/reflection/build/proto/grpc/reflection/${version}/reflection.proto`));
  server.addService(protocol[name], {
    serverReflectionInfo(call) {
      call.on('data', (request) => call.write(answer(request)));
      call.on('end', () => call.end());
    },
  });
}

// Serves on loopback. `events` is told of each 'call' of echo.proto, and of each
// that is left 'waiting'. `reflection` is 'grpc-js' for that library's own, or a
// version of the protocol in which to serve `descriptorSet`.
async function startBackend({port = 0, events, reflection, descriptorSet, mirrors = []} = {}) {
  const server = new grpc.Server();
  const schema = protoLoader.loadSync(['library.proto', 'echo.proto'], {includeDirs});
  server.addService(schema['library.Library'], libraryHandlers(events));
  server.addService(schema['echo.Echo'], echoHandlers(events));
  server.addService(schema['echo.Hidden'], {say: echoHandlers(events).say});
  addMirrors(server, mirrors);
  if (reflection === 'grpc-js') {
    new ReflectionService(schema).addToServer(server);
  } else if (reflection) {
    addReflection(server, reflection, descriptorSet);
  }
  const bound = await new Promise((resolve, reject) => {
    server.bindAsync(`127.0.0.1:${port}`, grpc.ServerCredentials.createInsecure(),
                     (error, port) => error ? reject(error) : resolve(port));
  });
  return {port: bound, stop: () => server.forceShutdown()};
}

module.exports = {startBackend};

if (require.main === module) {
  startBackend({port: Number(process.argv[2] ?? 50051), events: process});
}
