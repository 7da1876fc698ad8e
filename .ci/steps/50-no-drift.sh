# Each provider's own page and payloads, and YCloud's OpenAPI files, hold nothing that the schemas lack.
for folder in ../shared/providers/*/; do
  cargo xtask sync "$(basename "$folder")" "$folder"reference.* "$folder"examples
done
for file in ../shared/providers/ycloud/openapi-*.yaml; do
  cargo xtask sync ycloud "$file#/components/schemas/Event"
done

# Schemas that the generator takes are read alike by `sync`: anchors, `$id`, tuples, tags and conditional fields.
for folder in ../shared/faults/folders/*/; do
  cargo xtask sync acme "$folder"payload.json --schemas "$folder"
done
