#!/usr/bin/env bash
# Deploys or updates TofCloud: infrastructure, then code, then the event subscription, and then proves it.
# See docs/deployment.md.
set -euo pipefail

if [[ $# -lt 2 || $1 == -* ]]; then
  echo "Usage: infra/deploy.sh RESOURCE_GROUP REGION [PARAMETER=VALUE | @parameters.json]..." >&2
  exit 2
fi
group=$1
region=$2
shift 2

for program in az dotnet openssl zip curl; do
  command -v "$program" >/dev/null || { echo "'$program' was not found. Install it and try again." >&2; exit 1; }
done

infra=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

# Roles take minutes to take effect, and the trigger's key appears only after the host has started.
patiently() {
  for _ in {1..9}; do
    "$@" && return
    echo "Not ready yet; trying again in a minute." >&2
    sleep 60
  done
  "$@"
}

output() {
  az deployment group show --resource-group "$group" --name tofcloud --query "properties.outputs.$1.value" --output tsv
}

# Only the token's hash leaves this machine. An update keeps the token.
token_file=${TOFCLOUD_TOKEN_FILE:-$HOME/.config/tofcloud/$group.token}
if [[ ! -s $token_file ]]; then
  (umask 077 && mkdir -p "$(dirname "$token_file")" && echo "tof_$(openssl rand -hex 32)" >"$token_file")
fi
token_hash=$(tr -d '\r\n' <"$token_file" | openssl dgst -sha256 -r | cut -c1-64)

bash "$infra/publish.sh" "$build/app"
(cd "$build/app" && zip -qr ../app.zip .)

echo "1/4 Infrastructure" >&2
az group create --name "$group" --location "$region" --output none
az deployment group create --resource-group "$group" --name tofcloud --template-file "$infra/main.bicep" \
  --parameters firstTokenHash="$token_hash" "$@" --output none
app=$(output appName)
url=$(output url)

echo "2/4 Code" >&2
patiently az functionapp deployment source config-zip --resource-group "$group" --name "$app" --src "$build/app.zip" --output none
patiently curl --fail --silent --show-error --output /dev/null "$url/api/health"

echo "3/4 Event subscription" >&2
patiently az deployment group create --resource-group "$group" --name tofcloud-events --template-file "$infra/events.bicep" \
  --parameters appName="$app" storageAccountName="$(output storageAccountName)" eventTopicName="$(output eventTopicName)" --output none

echo "TofCloud is deployed. To use it as its administrator:"
printf '  export TOFCLOUD_URL=%q TOFCLOUD_TOKEN_FILE=%q\n' "$url" "$token_file"

echo "4/4 Checks" >&2
dotnet run --project "$infra/../cli" --configuration Release --verbosity quiet -- doctor --url "$url" --token-file "$token_file" --wait-seconds 300
