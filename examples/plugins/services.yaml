# yaml-language-server: $schema=../../schemas/wirefile.schema.json
autoload:
  - from: ./validators
    service: { tags: [validator] }

services:
  # A service that autoload found can be patched like any other.
  password:
    args: { shortest: 12 }

  signupForm:
    target: ./signup-form.js#SignupForm
    args: [{ $taggedMap: validator }]
