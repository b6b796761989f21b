export class Product {
  constructor(
    readonly sku: string,
    readonly name: string,
    /** In cents. */
    readonly price: number,
  ) {}
}
