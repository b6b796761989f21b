export interface Repository<Item> {
  find(key: string): Promise<Item | undefined>;
  save(item: Item): Promise<void>;
}

export interface Stock {
  countOf(sku: string): Promise<number>;
  add(sku: string, quantity: number): Promise<void>;
}

export interface Cache {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string): Promise<void>;
}
