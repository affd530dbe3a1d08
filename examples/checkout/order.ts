import { Attribute, integer, required, string } from 'casework';

export class CartItem {
  @Attribute(string({ min: 1, max: 40 }), required) sku!: string;
  @Attribute(integer({ min: 1, max: 100 }), required) quantity!: number;
}

export interface OrderLine {
  sku: string;
  quantity: number;
  cents: number;
}

export class Order {
  constructor(
    readonly id: string,
    readonly email: string,
    readonly lines: readonly OrderLine[],
  ) {}

  get totalCents(): number {
    return this.lines.reduce((sum, { quantity, cents }) => sum + quantity * cents, 0);
  }
}
