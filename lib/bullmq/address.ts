import { isIP } from 'node:net';
import { describe, invalidOption } from '../core/errors.js';
import { integerOption, knownOptions } from '../core/options/check.js';
import { option, text } from '../core/support/message.js';
import type { Unchecked } from '../core/support/unchecked.js';

/** The longest delay that a timer can hold. */
export const MAX_MILLISECONDS = 2 ** 31 - 1;

/** Checked connection options. */
export interface Address {
  server: { host: string; port: number; db: number; username?: string; password?: string; tls?: object };
  /** The server as messages name it: without credentials. */
  label: string;
  queue: string;
  timeout: number;
}

/** Like `knownOptions`, with the connection's own options added to `names`. */
export function knownConnectionOptions(given: unknown, names: readonly string[] = []): Unchecked {
  // The general message would quote the URL, password and all.
  if (typeof given === 'string') throw invalidOption('The options must be an object: pass the URL as { redis: url }.');
  return knownOptions(given, ['redis', 'queue', 'timeout', ...names]);
}

function parseUrl(given: unknown): Pick<Address, 'server' | 'label'> {
  // No part of a bad URL is quoted: there is no telling which part is the password.
  const refuse = (fault: string): never => {
    throw invalidOption(
      text`${option('redis')} ${fault}. Give a URL of the form redis://[user:password@]host[:port][/database],
        or rediss:// for TLS, with the password percent-encoded.`,
    );
  };
  if (given === undefined) return refuse('is required');
  if (typeof given !== 'string' || !URL.canParse(given)) return refuse('is not a URL');
  const url = new URL(given);
  if (url.protocol !== 'redis:' && url.protocol !== 'rediss:') return refuse('has another scheme');
  if (!url.hostname) return refuse('has no host');
  if (!/^\/?\d*$/.test(url.pathname) || url.search || url.hash) return refuse('has more than a number after its host');
  const decode = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      return refuse('has a stray % in its user or password');
    }
  };
  const port = Number(url.port || 6379);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // Hosted services route by the server name, which TLS does not allow to be an IP address (RFC 6066, section 3).
  const tls = isIP(host) ? {} : { servername: host };
  return {
    label: `${url.hostname}:${port}`,
    server: {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: decode(url.username),
      password: decode(url.password),
      tls: url.protocol === 'rediss:' ? tls : undefined,
    },
  };
}

export function resolveAddress(options: Unchecked): Address {
  const { queue = 'flippa' } = options;
  if (typeof queue !== 'string' || !/^[^:]+$/.test(queue)) {
    const found = typeof queue === 'string' && queue ? 'one with a colon' : describe(queue);
    throw invalidOption(text`${option('queue')} must be a name without a colon, such as "flippa"; got ${found}.`);
  }
  const timeout = integerOption(options, 'timeout', 1, MAX_MILLISECONDS) ?? 10_000;
  return { ...parseUrl(options.redis), queue, timeout };
}
