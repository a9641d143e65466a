#!/usr/bin/env bash
# Checks all that can be checked without Azure: the Bicep compiles with no warning, the Functions app
# publishes, and the two agree on names. Needs the .NET SDK and Node.js.
# TOFCLOUD_APP may name an app that publish.sh has made already.
set -euo pipefail

infra=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

dotnet restore "$infra/Bicep.csproj" --verbosity quiet
bicep=$(dotnet msbuild "$infra/Bicep.csproj" -getProperty:BicepPath)
chmod +x "$bicep"

for template in main events; do
  if ! said=$("$bicep" build "$infra/$template.bicep" --no-restore --outfile "$build/$template.json" 2>&1) || [[ -n $said ]]; then
    echo "$said" >&2
    exit 1
  fi
done

"$bicep" build-params "$infra/uploaders.check.bicepparam" --no-restore --outfile "$build/uploaders.json"

if [[ -n ${TOFCLOUD_APP:-} ]]; then
  ln -s "$(realpath "$TOFCLOUD_APP")" "$build/app"
else
  bash "$infra/publish.sh" "$build/app"
fi
node "$infra/check-names.mjs" "$build"
