// Calls the service through the types that openapi-typescript made. Usage: node call.js URL KEY
import { setTimeout as sleep } from "node:timers/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./freshlot.js";

type Schemas = components["schemas"];

const [baseUrl, key] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { "X-API-Key": key } });

async function answer<T>(call: Promise<{ data?: T | string; error?: Schemas["Problem"] }>): Promise<T> {
  const { data, error } = await call;
  if (data === undefined || typeof data === "string") throw new Error(error?.detail ?? "No JSON answer");
  return data;
}

const item: Schemas["General"] = {
  demand: { rate: 40 },
  lifetime: { type: "weibull", scale: 20, shape: 2 },
  ordering_cost: 50,
  unit_cost: 2,
  holding_cost: 0.01,
  order_multiple: 12,
};
const solution = await answer(client.POST("/v1/models/general/solve", { body: item }));

const catalogue: Schemas["GeneralBatch"] = {
  defaults: { ordering_cost: 50, holding_cost: 4 },
  items: [
    { id: "007", demand: { rate: 100 } },
    { id: "Crème", demand: { rate: -1 } },
  ],
};
const [solved, failed] = (await answer(client.POST("/v1/models/general/batch", { body: catalogue }))).results;

const vary = [{ parameter: "lifetime.scale", values: [10, 30] }];
const study = await answer(client.POST("/v1/models/general/sensitivity", { body: { base: item, vary } }));

async function finishedJob(model: "general" | "plan", body: Schemas["GeneralBatch"] | Schemas["PlanBatch"]) {
  let job = await answer(client.POST("/v1/jobs", { params: { query: { model, operation: "batch" } }, body }));
  const params = { path: { id: job.id } };
  while (job.status === "queued" || job.status === "running") {
    await sleep(50);
    job = await answer(client.GET("/v1/jobs/{id}", { params }));
  }
  return { params };
}

const stored = await answer(client.GET("/v1/jobs/{id}/result", await finishedJob("general", catalogue)));

const dated: Schemas["Plan"] = {
  today: "2027-03-01",
  demand: { rate: 40, sd: 12 },
  lots: [{ quantity: 200, expiry_date: "2027-03-03" }],
  shelf_life: 7,
  lead_time: 2,
  delivery_days: ["mon", "wed", "fri"],
  unit_cost: 2,
  price: 3.5,
};
const plan = await answer(client.POST("/v1/plan/solve", { body: dated }));
const shop: Schemas["PlanBatch"] = { defaults: dated, items: [{ shelf_life: 4 }] };
const plans = [
  await answer(client.POST("/v1/plan/batch", { body: shop })),
  await answer(client.GET("/v1/plan/jobs/{id}/result", await finishedJob("plan", shop))),
];
const shorter = { base: dated, vary: [{ parameter: "shelf_life", values: [4] }] };
const planStudy = await answer(client.POST("/v1/plan/sensitivity", { body: shorter }));

const sales = Array.from({ length: 21 }, (_, index) => ({
  date: `2027-02-${String(index + 1).padStart(2, "0")}`,
  quantity: 20 + ((index + 1) % 7),
}));
const past = { items: [{ sales, shelf_life: 2, lead_time: 1, unit_cost: 2, price: 3.5 }], from: "2027-02-18" };
const backtest = await answer(client.POST("/v1/plan/backtest", { body: past }));

const body = { ...item, holding_cost: -1 };
const { error: problem } = await client.POST("/v1/models/general/solve", { body });
const stranger = await client.POST("/v1/models/general/solve", { body, headers: { "X-API-Key": "wrong" } });

console.log(
  JSON.stringify({
    solve: [solution.policy.order_quantity, solution.objective.value],
    batch: [solved.id, solved.solution?.policy.order_quantity, failed.id, failed.error?.errors[0].field],
    sensitivity: study.scenarios.map((scenario) => scenario.solution?.objective.value),
    job: stored.results?.[0].solution?.policy.order_quantity,
    plan: [plan.order_today, plan.orders[0].arrival_date, plan.at_risk[0].quantity, plan.days?.length],
    "plan batch and job": plans.map((batch) => batch.results?.[0].solution?.order_today),
    "plan sensitivity": planStudy.scenarios[0].solution?.costs.total,
    backtest: [backtest.results[0].solution?.from, backtest.totals?.policies.freshlot.total_cost],
    error: [problem?.status, problem?.code, problem?.errors[0].field],
    "wrong key": stranger.error?.code,
  }),
);
