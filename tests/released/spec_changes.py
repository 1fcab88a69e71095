"""What a caller who was written against one OpenAPI spec would lose under another."""

import math

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength")


def losses(old_spec, new_spec):
    """A sentence for each thing that is gone, narrowed or newly required."""
    return sorted(set(_Comparison(old_spec, new_spec).specs()))


def _resolved(spec, part):
    while "$ref" in part:
        _, _, kind, name = part["$ref"].split("/")
        part = spec["components"][kind][name]
    return part


def _branches(schema):
    return schema.get("anyOf") or schema.get("oneOf")


def _gone(where, old_names, new_names):
    return [f"{where}: {name} is gone" for name in old_names if name not in new_names]


def _in_both(old, new):
    return [(name, old[name], new[name]) for name in old if name in new]


def _operations(spec):
    return {
        f"{method.upper()} {path}": operation
        for path, methods in spec["paths"].items()
        for method, operation in methods.items()
    }


def _parameters(operation):
    return {f"{one['in']} parameter {one['name']}": one for one in operation.get("parameters", [])}


def _narrowed_input(where, old, new):
    for bound in LOWER_BOUNDS:
        if new.get(bound, -math.inf) > old.get(bound, -math.inf):
            yield f"{where}: {bound} rose to {new[bound]}"
    for bound in UPPER_BOUNDS:
        if new.get(bound, math.inf) < old.get(bound, math.inf):
            yield f"{where}: {bound} fell to {new[bound]}"
    for keyword in ("enum", "const", "pattern", "multipleOf"):
        if keyword in new and keyword not in old:
            yield f"{where}: {keyword} is new"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield f"{where}: other fields are now refused"
    if "default" in old and new.get("default") != old["default"]:
        yield f"{where}: the default is no longer {old['default']}"
    for name in set(new.get("required", ())) - set(old.get("required", ())):
        yield f"{where}: {name} is now required"


class _Comparison:
    def __init__(self, old_spec, new_spec):
        self.old_spec, self.new_spec = old_spec, new_spec

    def specs(self):
        # Generated clients name their classes after the schemas.
        for kind in ("schemas", "securitySchemes"):
            yield from _gone(kind, self.old_spec["components"][kind], self.new_spec["components"][kind])
        old, new = _operations(self.old_spec), _operations(self.new_spec)
        yield from _gone("routes", old, new)
        for route in _in_both(old, new):
            yield from self.operations(*route)

    def operations(self, where, old, new):
        if new["operationId"] != old["operationId"]:
            yield f"{where}: the operation id {old['operationId']} is gone"
        yield from self.parameters(where, _parameters(old), _parameters(new))
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield f"{where}: a body is now required"
        yield from self.bodies(f"{where} body", old_body, new_body, is_input=True)
        yield from _gone(f"{where} responses", old["responses"], new["responses"])
        for status, before, after in _in_both(old["responses"], new["responses"]):
            yield from self.bodies(f"{where} {status}", before, after, is_input=False)

    def parameters(self, where, old, new):
        yield from _gone(where, old, new)
        for name, parameter in new.items():
            if parameter.get("required") and not old.get(name, {}).get("required"):
                yield f"{where}: {name} is now required"
        for name, before, after in _in_both(old, new):
            yield from self.schemas(f"{where} {name}", before["schema"], after["schema"], is_input=True)

    def bodies(self, where, old, new, is_input):
        old = _resolved(self.old_spec, old).get("content", {})
        new = _resolved(self.new_spec, new).get("content", {})
        yield from _gone(where, old, new)
        for media_type, before, after in _in_both(old, new):
            yield from self.schemas(
                f"{where} {media_type}", before.get("schema", {}), after.get("schema", {}), is_input
            )

    def schemas(self, where, old, new, is_input):
        old, new = _resolved(self.old_spec, old), _resolved(self.new_spec, new)
        if _branches(old):
            for branch in _branches(old):
                yield from self.schemas(where, branch, new, is_input)
        elif _branches(new):
            yield from min((list(self.schemas(where, old, one, is_input)) for one in _branches(new)), key=len)
        else:
            yield from self.plain_schemas(where, old, new, is_input)

    def plain_schemas(self, where, old, new, is_input):
        if new.get("type") != old.get("type"):
            yield f"{where}: the type is no longer {old.get('type')}"
        if "enum" in old and "enum" in new:
            yield from _gone(where, old["enum"], new["enum"])
        if is_input:
            yield from _narrowed_input(where, old, new)
        else:
            for name in set(old.get("required", ())) - set(new.get("required", ())):
                yield f"{where}: {name} may now be missing"
        old_fields, new_fields = old.get("properties", {}), new.get("properties", {})
        yield from _gone(where, old_fields, new_fields)
        for name, before, after in _in_both(old_fields, new_fields):
            yield from self.schemas(f"{where}.{name}", before, after, is_input)
        for keyword in ("items", "additionalProperties"):
            if isinstance(old.get(keyword), dict) and isinstance(new.get(keyword), dict):
                yield from self.schemas(f"{where}[]", old[keyword], new[keyword], is_input)
