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

const query = { model: "general", operation: "batch" } as const;
let job = await answer(client.POST("/v1/jobs", { params: { query }, body: catalogue }));
const params = { path: { id: job.id } };
while (job.status === "queued" || job.status === "running") {
  await sleep(50);
  job = await answer(client.GET("/v1/jobs/{id}", { params }));
}
const stored = await answer(client.GET("/v1/jobs/{id}/result", { params }));

const body = { ...item, holding_cost: -1 };
const { error: problem } = await client.POST("/v1/models/general/solve", { body });
const stranger = await client.POST("/v1/models/general/solve", { body, headers: { "X-API-Key": "wrong" } });

console.log(
  JSON.stringify({
    solve: [solution.policy.order_quantity, solution.objective.value],
    batch: [solved.id, solved.solution?.policy.order_quantity, failed.id, failed.error?.errors[0].field],
    sensitivity: study.scenarios.map((scenario) => scenario.solution?.objective.value),
    job: stored.results?.[0].solution?.policy.order_quantity,
    error: [problem?.status, problem?.code, problem?.errors[0].field],
    "wrong key": stranger.error?.code,
  }),
);
