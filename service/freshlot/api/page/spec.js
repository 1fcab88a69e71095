// What the page needs from openapi.json.

const bodyOf = (spec, path) => spec.paths[`/${path}`].post.requestBody.content;

export const modelPath = (model, operation) => `v1/models/${model}/${operation}`;

export const requestSchema = (spec, model) =>
  resolved(spec, bodyOf(spec, modelPath(model, "solve"))["application/json"].schema);

export const sheetTemplate = (spec, model) => bodyOf(spec, modelPath(model, "batch"))["text/csv"].example;

/** A schema with every $ref replaced by what it names. */
function resolved(spec, { $ref, ...own }) {
  const schema = { ...($ref && spec.components.schemas[$ref.split("/").pop()]), ...own };
  if (schema.items) schema.items = resolved(spec, schema.items);
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, field]) => [name, resolved(spec, field)]);
    schema.properties = Object.fromEntries(fields);
  }
  return schema;
}
