import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts', 'examples/{notes-api,shop}/test/**/*.test.ts'],
    // These have their own command and tools.
    exclude: ['**/node_modules', 'test/toolchains'],
    // On two cores Vitest would use one, and most tests only wait for a child process.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 300_000,
    // Tests import the built package by name. Node must load it, as it does for users, and not Vite.
    server: { deps: { external: [/\/dist\/[^/]+\.c?js$/] } },
  },
});
