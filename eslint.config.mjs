import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

// A layer imports only the layers before it. An adapter imports any layer, and no other adapter.
const layers = ['schema', 'attributes', 'compel', 'use-case', 'executor'];
const adapters = ['nestjs', 'dbos', 'opentelemetry', 'testing'];

const importDirection = [...layers, ...adapters].map((folder) => {
  const allowed = layers.includes(folder) ? layers.slice(0, layers.indexOf(folder)) : layers;
  const refused = [...layers, ...adapters].filter((other) => other !== folder && !allowed.includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${[...refused, 'index'].join('|')})(/|$)|^casework`,
    message: 'Imports run one way: see docs/architecture.md.',
  };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

export default defineConfig(
  { ignores: ['dist', 'build', 'coverage', '**/node_modules', 'bench/build'] },
  js.configs.recommended,
  {
    files: ['**/*.mjs', '**/*.cjs', '**/*.js'],
    rules: { 'no-undef': 'off' }, // Node's globals
  },
  { files: ['**/*.ts', '**/*.mts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Whatever a hook throws is passed on as it is, be it an Error or not.
      '@typescript-eslint/only-throw-error': 'off',
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
    },
  },
  {
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off', // tests hand over what the types forbid
      '@typescript-eslint/no-unused-expressions': 'off', // chai's property assertions
    },
  },
  importDirection,
);
