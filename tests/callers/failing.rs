//! Calls that must not compile, one a line. The schemas are those of `tests/schemas/errors`.

wahook::types!("schemas/missing.json");
wahook::types!("schemas/lop.json");
wahook::types!("schemas/bad-json.txt");
wahook::types!("schemas/references.json");
wahook::types!("schemas/loop.json");
wahook::types!("schemas/keywords.json");
wahook::types!("schemas/draft-3.json");
wahook::types!("schemas/bad.yaml");
wahook::types!("schemas/contradictions.json#/$defs/value");
wahook::types!("schemas/example/webhook.json", root = Option);
wahook::types!(order);
wahook::types!("order.json", rot = Order);
wahook::types!("order.json", root = A, root = B);
wahook::types!("order.json", draft = "3");
wahook::provider!("schemas/example", root = Hook);
wahook::provider!("schemas/missing");
wahook::provider!("schemas/manifest");
wahook::provider!("schemas/strict");
wahook::provider!("schemas/example");
wahook::provider!("schemas/mappings");
