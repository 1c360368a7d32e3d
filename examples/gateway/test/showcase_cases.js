// Google's compliance suite for HTTP transcoding. Each case is a message, which
// is sent as its method's rule says, and must come back whole.

'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const {fromJson, getOption, toJson} = require('@bufbuild/protobuf');

const FOLDER = process.env.SHOWCASE;
const VARIABLE = /\{([\w.]+)(?:=([^}]*))?\}/g;

// Removes the value at a dotted path from `json`, and returns it.
function take(json, fieldPath) {
  const names = fieldPath.split('.');
  const last = names.pop();
  const holder = names.reduce((object, name) => object?.[name], json) ?? {};
  const value = holder[last];
  delete holder[last];
  return value;
}

// A float has more than one right spelling.
const parse = (text) =>
    JSON.parse(text, (key, value) => key.endsWith('Float') ? Math.fround(value) : value);

function flatten(json, prefix = '') {
  return Object.entries(json).flatMap(([name, value]) => [value].flat().flatMap(
      (element) => typeof element === 'object' ? flatten(element, `${prefix}${name}.`) :
                                                 [[prefix + name, element]]));
}

// The arguments of `send`. `full` is the message with its default values too.
function toHttp({pattern, body: bodyField}, json, full, parameters) {
  const target = pattern.value.replace(VARIABLE, (_, fieldPath, segments) => {
    take(json, fieldPath);
    const escaped = encodeURIComponent(take(full, fieldPath));
    return segments ? escaped.replaceAll('%2F', '/') : escaped;
  });
  const body = bodyField === '*' ? json : bodyField ? take(json, bodyField) : undefined;
  const query = new URLSearchParams([...flatten(bodyField === '*' ? {} : json), ...parameters]);
  return [pattern.case.toUpperCase(), `${target}?${query}`,
          {body: JSON.stringify(body), headers: {'content-type': 'application/json'}}];
}

async function runSuite({service, registry, http}, parameters, options) {
  const suite = JSON.parse(fs.readFileSync(path.join(FOLDER, 'compliance_suite.json')));
  let count = 0;
  for (const {rpcs, requests} of suite.group) {
    for (const method of service.methods.filter(({name}) => rpcs.includes(`Compliance.${name}`))) {
      const rule = getOption(method, registry.getExtension('google.api.http'));
      for (const request of requests) {
        const message = fromJson(method.input, request);
        const print = (more) => toJson(method.input, message, {...options, ...more});
        const binding = rule.additionalBindings.find(
            ({pattern}) => pattern.value === message.intendedBindingUri) ?? rule;
        const response = await http.send(...toHttp(
            binding, print({useProtoFieldName: true}),
            print({useProtoFieldName: true, alwaysEmitImplicit: true}), parameters));
        assert.deepEqual(parse(response.bytes), parse(JSON.stringify({request: print()})),
                         `${method.name}: ${request.name}`);
        ++count;
      }
    }
  }
  assert.equal(count, 53);
}

function define(test, fixture) {
  test('the compliance suite passes', () => runSuite(fixture, [], {}));
  test('the compliance suite passes with $alt', () => runSuite(
      fixture, [['$alt', 'json;enum-encoding=int']], {enumAsInteger: true}));
}

const setup = {
  skip: !FOLDER && 'SHOWCASE is not set',
  importPaths: [path.resolve(FOLDER ?? '.'), path.join(__dirname, 'imports')],
  schema: 'compliance.proto',
  service: 'google.showcase.v1beta1.Compliance',
  mirror: true,
};

module.exports = {setup, define};
