// Node's own types are declared in @types/node, which production does not install. So what wiring needs to know of
// them is written here, and test/autowire/built-ins.test.ts checks it against that package.
import { getOwn } from '../../data/plain-data.js';
import type { ResolvedName } from './names.js';

/** Each type, and the types that extend it. */
const SUBTYPES: Readonly<Record<string, string>> = {
  'events#EventEmitter': `stream#Stream net#Server http#Agent worker_threads#Worker child_process#ChildProcess
    cluster#Worker dgram#Socket domain#Domain events#EventEmitterAsyncResource inspector#Session
    inspector/promises#Session readline#Interface fs#FSWatcher http2#Http2Session`,
  'stream#Stream': 'stream#Readable stream#Writable',
  'stream#Readable': 'stream#Duplex fs#ReadStream http#IncomingMessage http2#Http2ServerRequest',
  'stream#Writable':
    'stream#Duplex fs#WriteStream http#OutgoingMessage http2#Http2ServerResponse crypto#Sign crypto#Verify',
  'stream#Duplex': 'stream#Transform net#Socket',
  'stream#Transform': `stream#PassThrough crypto#Hash crypto#Hmac crypto#Cipher crypto#Decipher zlib#Gzip zlib#Gunzip
    zlib#Unzip zlib#Deflate zlib#DeflateRaw zlib#Inflate zlib#InflateRaw zlib#BrotliCompress zlib#BrotliDecompress`,
  'net#Socket': 'tls#TLSSocket tty#ReadStream tty#WriteStream',
  'net#Server': 'tls#Server http#Server http2#Http2Server',
  'tls#Server': 'https#Server http2#Http2SecureServer',
  'http#Server': 'https#Server',
  'http#Agent': 'https#Agent',
  'http#OutgoingMessage': 'http#ServerResponse http#ClientRequest',
  'http2#Http2Session': 'http2#ClientHttp2Session',
  'readline#Interface': 'readline/promises#Interface repl#REPLServer',
  'buffer#Blob': 'buffer#File',
  'perf_hooks#Histogram': 'perf_hooks#RecordableHistogram',
  'v8#Serializer': 'v8#DefaultSerializer',
  'v8#Deserializer': 'v8#DefaultDeserializer',
};

/** Each factory, and the type that it returns, which is in the same module. */
const FACTORIES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  child_process: { fork: 'ChildProcess', spawn: 'ChildProcess' },
  crypto: {
    createHash: 'Hash',
    createHmac: 'Hmac',
    createPrivateKey: 'KeyObject',
    createPublicKey: 'KeyObject',
    createSecretKey: 'KeyObject',
  },
  dgram: { createSocket: 'Socket' },
  fs: { createReadStream: 'ReadStream', createWriteStream: 'WriteStream', watch: 'FSWatcher' },
  http: { createServer: 'Server' },
  http2: {
    createServer: 'Http2Server',
    createSecureServer: 'Http2SecureServer',
    connect: 'ClientHttp2Session',
  },
  https: { createServer: 'Server' },
  net: { createServer: 'Server', connect: 'Socket', createConnection: 'Socket' },
  perf_hooks: { createHistogram: 'RecordableHistogram' },
  readline: { createInterface: 'Interface' },
  'readline/promises': { createInterface: 'Interface' },
  tls: { createServer: 'Server', connect: 'TLSSocket', createSecureContext: 'SecureContext' },
  zlib: {
    createGzip: 'Gzip',
    createGunzip: 'Gunzip',
    createUnzip: 'Unzip',
    createDeflate: 'Deflate',
    createDeflateRaw: 'DeflateRaw',
    createInflate: 'Inflate',
    createInflateRaw: 'InflateRaw',
    createBrotliCompress: 'BrotliCompress',
    createBrotliDecompress: 'BrotliDecompress',
  },
};

const PREFIX = 'node:';

/** What the built-in type with this id extends. */
export function builtInParents(id: string): ResolvedName[] {
  if (!id.startsWith(PREFIX)) return [];
  return Object.entries(SUBTYPES).flatMap(([parent, subtypes]): ResolvedName[] => {
    const [module = '', ...path] = parent.split('#');
    const isParent = subtypes.split(/\s+/).includes(id.slice(PREFIX.length));
    return isParent ? [{ kind: 'outside', from: PREFIX + module, path }] : [];
  });
}

/** The type that a built-in factory such as `node:http#createServer` returns. */
export function builtInResult(factory: ResolvedName): ResolvedName | undefined {
  if (factory.kind !== 'outside' || !factory.from.startsWith(PREFIX)) return undefined;
  const name = getOwn(FACTORIES[factory.from.slice(PREFIX.length)], factory.path.join('.'));
  return name === undefined ? undefined : { ...factory, path: [name] };
}
