// The tables that a file can hold, as a buyer knows them.

/** `usual` fields head the lists. Each of `needed` must have a column, unless the layout stands for it. */
export const TABLES = {
  items: {
    title: "Item list",
    usual: [
      ...["id", "description", "supplier", "location", "shelf_life", "lead_time", "delivery_days", "order_multiple"],
      ...["min_order_quantity", "unit_cost", "price", "on_hand", "demand.rate", "fill_rate"],
    ],
    needed: ["id"],
  },
  sales: { title: "Past sales", needed: ["id", "date", "quantity"], mayBeWide: true },
  lots: { title: "Stock", needed: ["id", "quantity"] },
  open_orders: { title: "Open orders", needed: ["id", "quantity"] },
  suppliers: {
    title: "Suppliers",
    usual: ["supplier", "lead_time", "order_days", "delivery_days", "no_delivery_dates", "ordering_cost"],
    needed: ["supplier"],
  },
  forecast: { title: "Your own forecast", needed: ["id", "date", "quantity"], mayBeWide: true },
  price_breaks: { title: "Quantity discounts", needed: ["id", "quantity", "unit_cost"] },
};

/** In a wide table, the columns that are not matched hold the quantities. `implied` fields have no column. */
export const LAYOUTS = {
  long: { title: "A row for each item and day", implied: [] },
  column_per_item: {
    title: "A column for each item",
    implied: ["id", "quantity"],
    rest: "An item, if your list has it",
  },
  column_per_day: { title: "A column for each day", implied: ["date", "quantity"], rest: "A day, if it is a date" },
};
