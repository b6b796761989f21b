# yaml-language-server: $schema=../../../schemas/wirefile.schema.json
# A service with a target is a new implementation: the real one's args and hooks do not carry over.
services:
  noteRepository:
    target: ./doubles.js#MemoryRepository
  mailer:
    target: ./doubles.js#RecordingMailer
