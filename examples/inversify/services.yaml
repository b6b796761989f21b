# yaml-language-server: $schema=../../schemas/wirefile.schema.json
services:
  # A plain class. The module's Ledger injects it by this id.
  database:
    target: ./src/database.js#Database.open
    args: ['${env:DATABASE_NAME:-shop}']
    dispose: close

  # Moved over from the module. It has no args, so its decorators wire it.
  checkout:
    target: ./src/checkout.js#Checkout

  # Joins the module's binding in Checkout's @multiInject list.
  bulkDiscount:
    target: ./src/discounts.js#BulkDiscount
    args: [{ from: 10, percent: 20 }]
    tags: [discount]
