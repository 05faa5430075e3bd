// The container's health check: exits with 0 if the server is ready. It finds the server by its variables.
import { once } from 'node:events';

const { ALLUVIUM_HOST, ALLUVIUM_HTTP_PORT, ALLUVIUM_TLS_CERT } = process.env;
const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[ALLUVIUM_HOST] ?? (ALLUVIUM_HOST || '127.0.0.1');
const { get } = await import(ALLUVIUM_TLS_CERT ? 'node:https' : 'node:http');
try {
  // The certificate is for the name that clients use, and nothing secret is sent.
  const request = get({
    host,
    port: ALLUVIUM_HTTP_PORT || 5441,
    path: '/readyz',
    agent: false,
    rejectUnauthorized: false,
  });
  const [response] = await once(request, 'response');
  response.pipe(process.stdout);
  process.exitCode = response.statusCode === 200 ? 0 : 1;
} catch (error) {
  console.log(error.message);
  process.exitCode = 1;
}
