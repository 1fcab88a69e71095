// What the page needs from openapi.json.

/** Everything that has a `solve` route, in the spec's order. Its other routes are under the same `path`. */
export function solvables(spec) {
  const routes = Object.entries(spec.paths).filter(([path]) => path.endsWith("/solve"));
  return routes.map(([solvePath, { post }]) => {
    const { schema, example } = post.requestBody.content["application/json"];
    const path = solvePath.slice(1, -"/solve".length);
    return { name: post.tags[0], summary: post.description, path, schema: resolved(spec, schema), example };
  });
}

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
