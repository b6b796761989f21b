# yaml-language-server: $schema=../../schemas/wirefile.schema.json
params:
  http:
    host: 127.0.0.1
    port: ${env.int:PORT:-3000}
  log:
    level: ${env:LOG_LEVEL:-info}
  mail:
    editor: editor@example.com

# Each class in src is a service, and its parameters' types say what it gets.
autoload:
  - { from: ./src, scan: true }
defaults:
  autowire: true
  bind:
    pino#Logger: { $lazy: requestLogger, as: proxy }

services:
  logger:
    target: pino
    args: { level: '${log.level}' }
  requestId: { provided: true, type: string, scope: request }
  requestLogger:
    description: The logger, with the request's id on every line
    target: ./src/request-logger.js#createRequestLogger
    args: ['@logger', '@requestId']
    scope: request
    outsideScope: '@logger'

  db:
    description: Embedded PostgreSQL, kept in memory
    target: '@electric-sql/pglite#PGlite.create'
    type: ./src/database.js#Database
    dispose: close
  mailer:
    target: ./src/mailer.js#LogMailer

  noteRepository: { calls: [createTable] }
  noteService: { scope: request, bind: { editor: '${mail.editor}' } }
  outbox: { scope: request, onSuccess: send }

  app:
    target: ./src/app.js#createApp
    calls: [ready]
  server:
    target: wirefile/http#HttpServer
    args: ['@app#server', '${http}']
    # The table exists before the port opens.
    dependsOn: [noteRepository]
    start: listen
    stop: close
