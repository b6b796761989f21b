# yaml-language-server: $schema=../../schemas/wirefile.schema.json
params:
  http:
    host: 127.0.0.1
    port: ${env.int:PORT:-3000}
  log:
    level: ${env:LOG_LEVEL:-info}
  mail:
    editor: editor@example.com

services:
  logger:
    target: pino
    args: { level: '${log.level}' }

  db:
    description: Embedded PostgreSQL, kept in memory
    target: '@electric-sql/pglite#PGlite.create'
    type: ./src/database.js#Database
    dispose: close

  # The embedded database has one connection, so each write stands alone. Production has transactions.
  transaction: '@db'

  repository:
    target: ./src/note-repository.js#NoteRepository
    args: ['@db', { $lazyAsync: transaction }]
    calls: [createTable]

  mailer:
    target: ./src/mailer.js#LogMailer
    type: ./src/mailer.js#Mailer
    args: ['@logger']

  # One of each for every request.

  requestId:
    provided: true
    type: string
    scope: request

  requestLogger:
    description: The logger, with the request's id on every line
    target: ./src/request-logger.js#createRequestLogger
    scope: request
    args: ['@logger', '@requestId']

  outbox:
    target: ./src/outbox.js#Outbox
    scope: request
    args: ['@mailer', '@requestLogger']
    onSuccess: send

  notes:
    target: ./src/note-service.js#NoteService
    scope: request
    args: ['@repository', '@outbox', '@requestLogger', '${mail.editor}']

  # HTTP

  app:
    target: ./src/app.js#createApp
    args: ['@container', { $lazy: notes }, { $lazy: requestLogger }]
    calls: [ready]

  server:
    target: wirefile/http#HttpServer
    args: ['@app#server', '${http}']
    # The table exists before the port opens.
    dependsOn: [repository]
    start: listen
    stop: close
