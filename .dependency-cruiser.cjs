// Imports point down this list. Folders on one line do not import each other.
const layers = [
  ['cli'],
  ['report', 'review'],
  ['pipeline'],
  ['plan'],
  ['engines', 'agent-files'],
  ['history', 'rulebook'],
  ['llm'],
  ['checkout', 'trace'],
  ['workspace'],
  ['text'],
];

const importDirection = layers.flatMap((layer, depth) =>
  layer.map((folder) => ({
    name: `${folder}-imports-downwards`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: { path: '^src/[^/]+/', pathNot: `^src/(${[folder, ...layers.slice(depth + 1).flat()].join('|')})/` },
  })),
);

module.exports = {
  forbidden: [
    ...importDirection,
    {
      name: 'the-plan-is-pure',
      severity: 'error',
      from: { path: '^src/plan/' },
      to: { pathNot: '^(src/(plan|rulebook)/|src/workspace/paths|src/group-by|(node:)?path$)' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
