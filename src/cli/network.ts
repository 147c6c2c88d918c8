import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';

function readProxy(env: Environment, name: string): string {
  const variable = env[name.toLowerCase()]?.trim() ? name.toLowerCase() : name;
  const value = env[variable]?.trim();
  if (!value) return '';
  const url = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(url) && /^https?:/i.test(url)) return url;
  // The value is not shown, since it may hold a password.
  throw new UserError(`${variable} must be the address of an HTTP proxy, such as http://proxy.example.com:8080.`);
}

/** Node's fetch ignores the proxy variables unless it is given an agent that reads them. */
export async function useProxyFromEnvironment(env: Environment): Promise<void> {
  const httpProxy = readProxy(env, 'HTTP_PROXY');
  const httpsProxy = readProxy(env, 'HTTPS_PROXY');
  if (!httpProxy && !httpsProxy) return;
  const { EnvHttpProxyAgent, setGlobalDispatcher } = await import('undici');
  setGlobalDispatcher(new EnvHttpProxyAgent({ httpProxy, httpsProxy, noProxy: env.no_proxy ?? env.NO_PROXY ?? '' }));
}
