# Each further provider's cases, signatures and folders of payloads, against the built command.
.ci/build wahook xtask
wahook="${CARGO_TARGET_DIR:-target}/debug/wahook"
shopt -s nullglob
folders=(../shared/more-providers/*/)
test "${#folders[@]}" -gt 0
for folder in "${folders[@]}"; do
  echo "-- $(basename "$folder")"
  # Only some have signatures, or payloads that were put together from their source.
  python3 ../shared/check --provider "$(basename "$folder")" "$wahook" \
    "$folder"cases.json "$folder"corpus "$folder"signatures*.json "$folder"reconstructed*/
done
