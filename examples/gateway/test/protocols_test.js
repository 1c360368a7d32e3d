// Drives a host of dynpb::Call in every protocol, with clients that share no
// code with dynpb. The environment says:
//
//   DYNPB         The dynpb command.
//   GATEWAY_HOST  A module with `start` as in harness.js, which is the default.
//                 The host has the gateway's default options.
//   GATEWAY_HTTP  1.1 by default, or 2 for HTTP/2 without TLS.
//   BUF           The buf command.
//   SHOWCASE      The folder of gapic-showcase's compliance.proto and
//                 compliance_suite.json.
//
// The tests that need the last two are skipped without them.

'use strict';

const {after, before, describe, test: unboundedTest} = require('node:test');
const {Fixture} = require('./fixture.js');

const test = (name, body, options) => unboundedTest(name, {timeout: 60_000, ...options}, body);

for (const name of ['rest', 'rpc', 'showcase']) {
  const {setup, define} = require(`./${name}_cases.js`);
  describe(name, {skip: setup.skip}, () => {
    const fixture = new Fixture();
    before(() => fixture.start(setup));
    after(() => fixture.stop());
    define(test, fixture);
  });
}
