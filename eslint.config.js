import js from '@eslint/js';

export default [
  { ignores: ['**/bin/', '**/obj/'] },
  {
    files: ['core/TofCloud.Pipeline/Report/Assets/**/*.js', 'functions/TofCloud.Functions/Portal/Assets/**/*.js'],
    languageOptions: { sourceType: 'script' },
    rules: {
      ...js.configs.recommended.rules,
      // The files share one scope, of which ESLint sees one file at a time. The type checker finds undefined names.
      'no-undef': 'off',
      'no-unused-vars': ['error', { vars: 'local', argsIgnorePattern: '^_' }],
      curly: 'error',
      eqeqeq: 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      'max-len': ['error', 140],
      'no-restricted-properties': ['error', { property: 'innerHTML', message: 'Names from files must stay text.' }],
    },
  },
];
