import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Folders, lowest first. Each imports only from the layers before its own: see docs/architecture.md. */
const LAYERS = {
  lib: [['core'], ['backends'], ['io', 'simulate'], ['present'], ['plot', 'estimators', 'bullmq'], ['cli', 'page']],
  'lib/core': [['support'], ['numerics'], ['statistics', 'input'], ['options'], ['runtime'], ['methods']],
};

/** A pattern for each folder, which matches the imports that it may not make. */
const forbidden = Object.entries(LAYERS).flatMap(([parent, layers]) =>
  layers.flatMap((layer, level) =>
    layer.map((name) => {
      const beyond = layers.slice(level).flat();
      const regex = `^(\\.\\./)+(${beyond.filter((other) => other !== name).join('|')})/`;
      const folder = `${parent}/${name}`;
      return { folder, pattern: { regex, message: `${folder} may import only from the layers below it.` } };
    }),
  ),
);

// A later entry replaces an earlier one for the same files, so a folder repeats its parents' patterns.
const layerRules = forbidden.map(({ folder }) => {
  const patterns = forbidden.filter((own) => `${folder}/`.startsWith(`${own.folder}/`)).map((own) => own.pattern);
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  globalIgnores(['dist', 'build', 'build-*', '.deps', '.cache']),
  js.configs.recommended,
  tseslint.configs.recommended,
  // The type checker knows the globals.
  { rules: { 'no-undef': 'off' } },
  {
    files: ['lib/**/*.ts', 'types/**/*.ts'],
    ignores: ['lib/backends/pure/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  ...layerRules,
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
