// An OpenID provider for the tests: node provider.mjs PACKAGES PORT REDIRECT_URI
// Its login page takes the claims as JSON. The package's own would fetch a font from the web.
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";

const [packages, port, redirect] = process.argv.slice(2);
const { default: Provider } = await import(pathToFileURL(`${packages}/oidc-provider/lib/index.js`));
const people = new Map();
const provider = new Provider(`http://localhost:${port}`, {
  clients: [{ client_id: "pagehound", client_secret: "shared secret", redirect_uris: [redirect] }],
  claims: { openid: ["sub"], profile: ["preferred_username", "groups"], email: ["email"] },
  features: { devInteractions: { enabled: false } },
  pkce: { required: () => true },
  findAccount: (_, accountId) => ({ accountId, claims: () => people.get(accountId) }),
});
const handle = provider.callback();

createServer(async (request, response) => {
  const url = new URL(request.url, "http://localhost");
  if (!url.pathname.startsWith("/interaction/")) return handle(request, response);
  if (url.searchParams.has("refuse")) {
    return provider.interactionFinished(request, response, { error: "access_denied" });
  }
  if (!url.searchParams.has("claims")) {
    response.setHeader("Content-Type", "text/html");
    return response.end('<form><input name="claims"><button>Go on</button><button name="refuse">Refuse</button></form>');
  }
  const claims = JSON.parse(url.searchParams.get("claims"));
  people.set(claims.sub, claims);
  const grant = new provider.Grant({ accountId: claims.sub, clientId: "pagehound" });
  grant.addOIDCScope("openid profile email");
  const result = { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}).listen(port, "127.0.0.1", () => console.log("ready"));
