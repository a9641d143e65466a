// Holds the published app, its source and the compiled templates to the same names. Run by check.sh.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const text = (...path) => readFileSync(join(...path), 'utf8').replace(/^\uFEFF/, '');
const built = name => text(process.argv[2], name);
const source = name => text(fileURLToPath(new URL('..', import.meta.url)), name);
const found = (content, pattern) => [...content.matchAll(pattern)].map(match => match[1]).sort();

const functions = JSON.parse(built('app/functions.metadata'));
const host = JSON.parse(built('app/host.json')).extensions;
const [main, events] = [built('main.json'), built('events.json')];
const bindings = functions.flatMap(({ name, bindings }) => bindings.map(binding => ({ ...binding, function: name })));
const settings = found(main, /"name": "(\w+__\w+|APPLICATIONINSIGHTS_\w+)"/g);

// The event subscription calls the one blob trigger, for that trigger's container.
const blobTriggers = bindings.filter(binding => binding.type === 'blobTrigger');
assert.equal(blobTriggers.length, 1);
assert.equal(blobTriggers[0].source, 'EventGrid', 'Flex Consumption has no polling trigger');
assert.deepEqual(found(events, /functionName=Host\.Functions\.(\w+)/g), [blobTriggers[0].function]);
assert.deepEqual(found(events, /\/containers\/([\w-]+)\/blobs\//g), [blobTriggers[0].path.split('/')[0]]);

// The template makes every container that the code or the subscription uses.
const storage = source('functions/TofCloud.Functions/Storage/StorageAccount.cs');
const containers = [...found(storage, /(?:GetBlobContainerClient\(|Container = )"([\w-]+)"/g), ...found(events, /"blobContainerName": "([\w-]+)"/g)];
assert.ok(containers.length >= 6);
for (const container of containers) {
  assert.ok(main.includes(`'${container}'`), `main.bicep makes no container '${container}'`);
}

// Each connection that a trigger or Durable Task names has the settings of an identity, and no key.
const connections = new Set([...bindings.map(binding => binding.connection).filter(Boolean), host.durableTask.storageProvider.connectionName]);
for (const connection of connections) {
  assert.deepEqual(
    settings.filter(setting => setting.startsWith(`${connection}__`)),
    ['blobServiceUri', 'clientId', 'credential', 'queueServiceUri', 'tableServiceUri'].map(part => `${connection}__${part}`));
}

for (const part of found(source('functions/Program.cs'), /Required\("(\w+)"\)/g)) {
  assert.ok(settings.includes(`AzureWebJobsStorage__${part}`), `main.bicep does not set ${part}`);
}

assert.match(main, /"allowSharedKeyAccess": false/);
assert.match(main, /"allowBlobPublicAccess": false/);

// The service's own settings are the properties of ServiceOptions, but for the limit that only an emulator needs.
assert.deepEqual(
  [...settings.filter(setting => setting.startsWith('TofCloud__')), 'TofCloud__MostTableRows'].sort(),
  found(source('functions/TofCloud.Functions/Common/ServiceOptions.cs'), /(\w+) \{ get; init; \}/g).map(option => `TofCloud__${option}`));

// One principal of two laboratories gets one role assignment, which covers both and no other.
const { principals, condition } = JSON.parse(built('uploaders.json')).parameters;
assert.deepEqual(principals.value.map(({ principalId, labs }) => [principalId, labs]), [['aa', ['oslo', 'lyon']], ['bb', ['bern']]]);
assert.deepEqual(found(condition.value, /:(\w+\] StringStartsWith '\w+)\/'/g).map(test => test.replace(/\].*'/, ' ')),
  ['path lyon', 'path oslo', 'prefix lyon', 'prefix oslo']);

// The alert looks for the entry that the app writes.
assert.match(source('functions/TofCloud.Functions/Common/Log.cs'), /has ended: \{State\}\./);
assert.ok(main.includes('has ended: failed.'));

// The portal answers at the root, and only its pages may use storage. The clients and the script expect all else below api/.
assert.equal(host.http.routePrefix, '');
assert.deepEqual(bindings.map(binding => binding.route).filter(route => route && !route.startsWith('api/')), ['{file?}']);
assert.deepEqual(found(main, /"allowedOrigins": \[\s*("[^"]*")\s*\]/g), [`"[parameters('portalOrigin')]"`]);

// The script passes on what the templates give and take.
const script = source('infra/deploy.sh');
for (const output of found(script, /\$\(output (\w+)\)/g)) {
  assert.ok(output in JSON.parse(main).outputs, `main.bicep has no output '${output}'`);
}

for (const [name, parameter] of [main, events].flatMap(template => Object.entries(JSON.parse(template).parameters))) {
  assert.ok('defaultValue' in parameter || script.includes(` ${name}=`), `deploy.sh does not pass '${name}'`);
}

// The host has an extension for each kind of trigger that it does not bring itself.
assert.deepEqual(
  JSON.parse(built('app/extensions.json')).extensions.map(extension => extension.name).filter(name => name !== 'Startup').sort(),
  ['AzureStorageBlobs', 'AzureStorageQueues', 'DurableTask']);

console.log(`The templates compile, and agree with the app's ${functions.length} functions, ${containers.length} containers and ${settings.length} settings.`);
