# yaml-language-server: $schema=../../schemas/wirefile.schema.json
services:
  # Each worker passes its own through the `values` option.
  range: { provided: true }

  counter:
    target: ./prime-counter.js#PrimeCounter
    args: ['@range']
