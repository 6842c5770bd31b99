import Ajv from 'ajv';
import addFormats from 'ajv-formats';

import type { Exchange } from '../../simulator';
import { json, names } from './data';

const ajv = new Ajv({
  strict: false,
  allErrors: true,
  unicodeRegExp: false,
  logger: false,
  validateSchema: false,
  inlineRefs: false,
  // Some of PayPal's patterns are Java's, with the case flag inside.
  code: {
    regExp: Object.assign(
      (source: string) =>
        new RegExp(source.replace('(?i)', ''), source.includes('(?i)') ? 'i' : ''),
      { code: '' },
    ),
  },
});
addFormats(ajv);

const specs = names('paypal/openapi')
  .filter((name) => name.endsWith('.json'))
  .map((name) => ({ name, spec: json(`paypal/openapi/${name}`) }));
const added = new Set<string>();

const escape = (key: string) => encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'));

/** A place in a specification, with references followed. */
function at(spec: any, keys: string[]): { node: any; keys: string[] } {
  const node = keys.reduce((parent, key) => parent?.[key], spec);
  return node?.$ref ? at(spec, node.$ref.slice(2).split('/')) : { node, keys };
}

function alternatives(spec: any, schema: any): any[] {
  if (schema?.$ref) return alternatives(spec, at(spec, schema.$ref.slice(2).split('/')).node);
  const parts = [schema?.allOf, schema?.oneOf, schema?.anyOf].flat().filter(Boolean);
  return schema ? [schema, ...parts.flatMap((part) => alternatives(spec, part))] : [];
}

/** The schemas allow unknown properties, so a misspelt name has to be looked for separately. */
function undeclared(spec: any, schemas: any[], value: any, where = ''): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const all = schemas.flatMap((schema) => alternatives(spec, schema));
  if (Array.isArray(value)) {
    return value.flatMap((item) =>
      undeclared(
        spec,
        all.map((s) => s.items),
        item,
        `${where}[]`,
      ),
    );
  }
  if (!all.some((schema) => schema.properties)) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    const declared = all.map((schema) => schema.properties?.[key]).filter(Boolean);
    if (!declared.length) return [`${where}/${key} is not in the specification`];
    return undeclared(spec, declared, child, `${where}/${key}`);
  });
}

function findOperation({ method, path }: Exchange) {
  for (const { name, spec } of specs) {
    const base = new URL(spec.servers[0].url).pathname.replace(/\/$/, '');
    const templates = Object.keys(spec.paths).sort((a, b) => +a.includes('{') - +b.includes('{'));
    const template = templates.find(
      (t) =>
        new RegExp(`^(${base})?${t.replace(/{\w+}/g, '[^/]+')}$`).test(path) &&
        spec.paths[t][method.toLowerCase()],
    );
    if (!template) continue;
    if (!added.has(name)) ajv.addSchema(spec, name);
    added.add(name);
    return { name, spec, keys: ['paths', template, method.toLowerCase()] };
  }
  throw new Error(`${method} ${path} is in none of PayPal's specifications.`);
}

export const operationOf = (exchange: Exchange) => {
  const [, template, method] = findOperation(exchange).keys;
  return `${method.toUpperCase()} ${template}`;
};

/** Everything in a call and its answer that does not fit PayPal's specification. */
export function misfits(exchange: Exchange): string[] {
  const { name, spec, keys } = findOperation(exchange);
  const problems: string[] = [];

  function check(what: string, place: string[], value: unknown) {
    const { node } = at(spec, place);
    if (!node) return void problems.push(`${what}: the specification has none`);
    const validate = ajv.getSchema(`${name}#/${place.map(escape).join('/')}`)!;
    if (!validate(value)) problems.push(`${what}: ${ajv.errorsText(validate.errors)}`);
    problems.push(...undeclared(spec, [node], value).map((problem) => `${what}: ${problem}`));
  }
  const jsonSchema = (place: string[]) => [
    ...at(spec, place).keys,
    'content',
    'application/json',
    'schema',
  ];

  const operation = at(spec, keys).node;
  const unused = new Set(Object.keys(exchange.query));
  for (const index of (operation.parameters ?? []).keys()) {
    const { node, keys: place } = at(spec, [...keys, 'parameters', String(index)]);
    const raw =
      node.in === 'query' ? exchange.query[node.name] : exchange.headers[node.name.toLowerCase()];
    unused.delete(node.name);
    const isText = (at(spec, [...place, 'schema']).node.type ?? 'string') === 'string';
    if (raw !== undefined)
      check(node.name, [...place, 'schema'], isText ? raw : JSON.parse(String(raw)));
    else if (node.required && node.in !== 'path') problems.push(`${node.name} is missing`);
  }
  problems.push(...[...unused].map((parameter) => `?${parameter} is not in the specification`));
  if (exchange.text)
    check('request', jsonSchema([...keys, 'requestBody']), JSON.parse(exchange.text));

  const { status, body } = exchange.reply!;
  const listed = String(status) in operation.responses;
  if (!listed && status < 300) problems.push(`status ${status} is not in the specification`);
  else if (body !== undefined) {
    const place = jsonSchema([...keys, 'responses', listed ? String(status) : 'default']);
    check(`answer ${status}`, place, JSON.parse(JSON.stringify(body)));
  }
  return problems.map((problem) => `${operationOf(exchange)} ${problem}`);
}
