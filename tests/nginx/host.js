// nginx as the GATEWAY_HOST of the example gateway's protocols_test.js. The
// location has nothing but what the manual's first example has.

'use strict';

const {Nginx} = require('./nginx');

async function start({backendPort, importPaths, schemas, services}) {
  const nginx = await Nginx.start({
    server: `location / {
      ${importPaths.map((folder) => `dynpb_import_path ${folder};`).join(' ')}
      dynpb_schema ${schemas.join(' ')};
      dynpb_services ${services.join(' ')};
      grpc_pass grpc://127.0.0.1:${backendPort};
    }`,
  });
  return {port: nginx.over[process.env.GATEWAY_HTTP].port, stop: () => nginx.stop()};
}

module.exports = {start};
