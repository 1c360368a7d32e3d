// A gRPC server for library.proto on @grpc/grpc-js, which shares no code with
// dynpb. The shelf in a request's name says how the call goes.

'use strict';

const path = require('node:path');
const grpc = require('@grpc/grpc-js');
const protoLoader = require('@grpc/proto-loader');
const protobuf = require('protobufjs');

// protobufjs comes with google/api/annotations.proto, but not httpbody.proto.
const includeDirs = [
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
`).root;

const encode = (type, fields) => types.lookup(type).encode(fields).finish();
const shelfOf = (name) => name.split('/')[1];

function failure(code) {
  const metadata = new grpc.Metadata();
  const detail = {
    url: 'type.googleapis.com/google.rpc.ErrorInfo',
    value: encode('ErrorInfo', {reason: 'ASKED'}),
  };
  metadata.set('grpc-status-details-bin',
               encode('Status', {code, details: [detail]}));
  return {code, details: 'as "asked"', metadata};
}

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

// Answers with one file at a time, so that the gateway must ask for imports.
function addReflection(server, version, descriptorSet) {
  const files = new Map(types.lookup('FileSet').decode(descriptorSet).files.map(
      (bytes) => [types.lookup('File').decode(bytes).name, bytes]));
  const name = `grpc.reflection.${version}.ServerReflection`;
  const answer = (request) => {
    if (request.listServices !== undefined) {
      const service = [{name}, {name: 'library.Library'}];
      return {listServicesResponse: {service}};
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

// Serves on loopback. `events` is told of each stream that is left waiting.
async function startBackend({port = 0, events, reflection, descriptorSet} = {}) {
  const server = new grpc.Server();
  const schema = protoLoader.loadSync('library.proto', {includeDirs});
  server.addService(schema['library.Library'], libraryHandlers(events));
  if (reflection) addReflection(server, reflection, descriptorSet);
  const bound = await new Promise((resolve, reject) => {
    server.bindAsync(`127.0.0.1:${port}`, grpc.ServerCredentials.createInsecure(),
                     (error, port) => error ? reject(error) : resolve(port));
  });
  return {port: bound, stop: () => server.forceShutdown()};
}

module.exports = {startBackend};

if (require.main === module) {
  startBackend({port: 50051, events: process});
}
