# yaml-language-server: $schema=../../node_modules/wirefile/schemas/wirefile.schema.json
imports: ['@acme/catalog/services.yaml', '@acme/billing/services.yaml']
envSchema: ./src/settings.js#Env

services:
  migrate:
    description: Brings every database up to date
    target: '@platform.migrator#run'

  app:
    target: ./src/app.js#createApp
    autowire: true
    calls: [ready]
  server:
    target: wirefile/http#HttpServer
    args: ['@app#server', { port: '${env:PORT}', host: '${env:HOST}' }]
    start: listen
    stop: close
