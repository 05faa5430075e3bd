import { generateKeyPairSync, sign } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ECDSA_WITH = { sha256: '2a8648ce3d040302', sha384: '2a8648ce3d040303' };

/** A DER element. Strings are hexadecimal. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'hex') : part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);

/** A new self-signed certificate for localhost and 127.0.0.1, in files that `remove` deletes. `ca` is its text. */
export function makeCertificate(hash = 'sha256') {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const algorithm = sequence(der(6, ECDSA_WITH[hash]));
  const localhost = Buffer.from('localhost');
  const name = sequence(der(0x31, sequence(der(6, '550403'), der(12, localhost))));
  const validity = sequence(der(0x17, Buffer.from('200101000000Z')), der(0x18, Buffer.from('99991231235959Z')));
  const names = sequence(der(6, '551d11'), der(4, sequence(der(0x82, localhost), der(0x87, '7f000001'))));
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const signed = sequence('a003020102', '020101', algorithm, name, validity, name, key, der(0xa3, sequence(names)));
  const whole = sequence(signed, algorithm, der(3, '00', sign(hash, signed, privateKey)));
  const lines = whole.toString('base64').match(/.{1,64}/g);
  const ca = ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----', ''].join('\n');
  const folder = mkdtempSync(join(tmpdir(), 'alluvium-tls-'));
  const files = { tlsCert: join(folder, 'cert.pem'), tlsKey: join(folder, 'key.pem') };
  writeFileSync(files.tlsCert, ca);
  writeFileSync(files.tlsKey, privateKey.export({ type: 'pkcs8', format: 'pem' }));
  return { ca, files, remove: () => rmSync(folder, { recursive: true }) };
}
