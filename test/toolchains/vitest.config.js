import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Most of these tools use every core by themselves.
  test: { include: ['*.test.ts'], fileParallelism: false, testTimeout: 240_000, hookTimeout: 240_000 },
});
