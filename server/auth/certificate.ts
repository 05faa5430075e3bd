import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { createSecureContext, type SecureContext, type SecureContextOptions, TLSSocket } from 'node:tls';
import type { ServerOptions } from '../server-options.js';

/**
 * The hash that channel binding uses (RFC 5929), by the object identifiers that may occur in a certificate's signature
 * algorithm: with RSA, with ECDSA, and as a parameter of RSA-PSS. For MD5 and SHA-1 it is SHA-256.
 */
const BINDING_HASHES = {
  sha256: ['2a864886f70d01010b', '2a8648ce3d040302', '608648016503040201', '2a864886f70d010104', '2a864886f70d010105', '2a8648ce3d0401'],
  sha384: ['2a864886f70d01010c', '2a8648ce3d040303', '608648016503040202'],
  sha512: ['2a864886f70d01010d', '2a8648ce3d040304', '608648016503040203'],
}; // prettier-ignore

/** The server's certificate and key, for both ports. */
export class Certificate {
  /** For SCRAM's channel binding. Absent if the signature has no hash of its own, as with Ed25519. */
  readonly hash: Buffer | undefined;
  private readonly context: SecureContext;

  private constructor(readonly options: SecureContextOptions & { cert: Buffer }) {
    this.context = createSecureContext(options);
    const { raw } = new X509Certificate(options.cert);
    const signed = contentsAt(raw, contentsAt(raw, 0).start);
    const { start, end } = contentsAt(raw, signed.end);
    const algorithm = raw.subarray(start, end);
    const [name] =
      Object.entries(BINDING_HASHES).find(([, ids]) => ids.some((id) => algorithm.includes(id, 'hex'))) ?? [];
    this.hash = name === undefined ? undefined : createHash(name).update(raw).digest();
  }

  /** From two PEM files. The message of a failure is fit to print. */
  static async load({ tlsCert: certificatePath, tlsKey: keyPath }: ServerOptions): Promise<Certificate | undefined> {
    if (certificatePath === undefined && keyPath === undefined) return undefined;
    if (certificatePath === undefined || keyPath === undefined)
      throw new Error('TLS needs both a certificate and a key');
    try {
      const [cert, key] = await Promise.all([readFile(certificatePath), readFile(keyPath)]);
      const certificate = new Certificate({ cert, key, minVersion: 'TLSv1.2' });
      if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey(key)))
        throw new Error('they do not belong together');
      return certificate;
    } catch (error) {
      const problem = (error as Error).message;
      throw new Error(`cannot use the certificate ${certificatePath} with the key ${keyPath}: ${problem}`, {
        cause: error,
      });
    }
  }

  /** Starts the server's side of a handshake. From now on the plain socket must not be used. */
  secure(plain: Socket): TLSSocket {
    const socket = new TLSSocket(plain, { isServer: true, secureContext: this.context });
    socket.disableRenegotiation();
    // Outside a tls.Server, this is all that a damaged record causes, and the socket would stay open.
    return socket.on('_tlsError', () => socket.destroy());
  }
}

/** Of the DER element at this offset. */
function contentsAt(bytes: Buffer, at: number): { start: number; end: number } {
  const lengthBytes = bytes[at + 1] < 0x80 ? 0 : bytes[at + 1] - 0x80;
  const start = at + 2 + lengthBytes;
  return { start, end: start + (lengthBytes === 0 ? bytes[at + 1] : bytes.readUIntBE(at + 2, lengthBytes)) };
}
