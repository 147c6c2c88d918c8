import { posix } from 'node:path';

// What a file is, going by its path.

const PROSE =
  /\.(?:md|mdx|markdown|rst|adoc|asciidoc)$|(?:^|\/)(?:docs?\/.*\.txt|(?:readme|news|changes|changelog|history)(?:\.txt)?)$/i;
const VENDORED = /(?:^|\/)(?:vendor|vendored|third[_-]?party|node_modules|bower_components|\.yarn|Pods)\//i;
const GENERATED =
  /\.min\.(?:js|css)$|\.(?:map|snap|lock|lockb)$|\.pb\.(?:go|cc|h)$|_pb2(?:_grpc)?\.pyi?$|[._]generated\.\w+$|(?:^|\/)(?:__generated__\/|(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum)$)/;
const SECRETS =
  /(?:^|\/)(?:\.env(?:rc|\..*)?|.*\.env|\.(?:npmrc|pypirc|netrc|pgpass|htpasswd|git-credentials|dev\.vars)|id_(?:rsa|dsa|ecdsa|ed25519)\w*|kubeconfig|credentials|[^/]*(?:secret|credential|password|token|service.?account)s?[^/]*\.(?:json|ya?ml|toml|ini|cfg|conf|txt|properties|xml|csv))$|\.(?:pem|key|p12|pfx|jks|keystore|ppk|tfvars|tfstate|kdbx)$/i;

export const isProse = (path: string): boolean => PROSE.test(path);

/** Vendored, generated and lock files, which nobody here writes by hand. */
export const isForeign = (path: string): boolean => VENDORED.test(path) || GENERATED.test(path);

export const mayHoldSecrets = (path: string): boolean => SECRETS.test(path);

/** Where instructions for agents are, in any folder of the repository. */
export interface AgentPaths {
  filenames: readonly string[];
  folders: readonly string[];
}

export function isAgentPath({ filenames, folders }: AgentPaths): (path: string) => boolean {
  return (path) =>
    filenames.includes(posix.basename(path)) || folders.some((folder) => `/${path}`.includes(`/${folder}/`));
}
